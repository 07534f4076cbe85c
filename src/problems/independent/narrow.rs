//! Counts the maximal independent sets of a graph that is close to a tree, such as a path, a pedigree or a molecule.
//!
//! Those are the independent sets that have a neighbour of every other vertex. Vertices are eliminated, the least degree
//! first, and each one's remaining neighbours become a clique: its scope. The eliminated part then matters to the rest
//! only by which vertices of the scope are in the set, and which it has given a neighbour in the set.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use crate::bits::bits;
use crate::count::SizeCounts;
use crate::error::Result;
use crate::runtime::Runtime;

/// A table has up to three states for each vertex of its scope.
const WIDEST_SCOPE: usize = 16;
/// What the order takes for a vertex, and for each member of its scope.
const VERTEX_BYTES: usize = 256;
const MEMBER_BYTES: usize = 48;

/// By the vertices of a scope that are in the set, and then by the others that have a neighbour in it.
type Table = HashMap<u32, BTreeMap<u32, SizeCounts>>;

/// The graph is connected. Without `by_size`, every set counts as of size zero. `None` where a search of the
/// complement is the better way, or where this would take more than `bytes`.
pub(crate) fn count_narrow(
    vertices: usize,
    edges: &[[u32; 2]],
    by_size: bool,
    bytes: u64,
    runtime: &Runtime,
) -> Result<Option<SizeCounts>> {
    let widest = WIDEST_SCOPE.min(1 + vertices / 6);
    let order_bytes = vertices * (VERTEX_BYTES + MEMBER_BYTES * widest);
    let Some(table_bytes) =
        (bytes as usize).checked_sub(order_bytes).filter(|_| edges.len() <= widest * vertices)
    else {
        return Ok(None);
    };
    let mut neighbours = vec![BTreeSet::new(); vertices];
    for &[a, b] in edges {
        neighbours[a as usize].insert(b);
        neighbours[b as usize].insert(a);
    }
    let Some(order) = eliminate(neighbours.clone(), widest) else { return Ok(None) };
    let mut turns = vec![0; vertices];
    order.iter().enumerate().for_each(|(turn, bag)| turns[bag[0] as usize] = turn);
    // For each turn, the scopes and the tables that wait for it.
    let mut waiting: Vec<Vec<(&[u32], Table)>> = vec![Vec::new(); vertices];
    let mut held = 0;
    for (turn, bag) in order.iter().enumerate() {
        let row = |vertex: u32| {
            (0..)
                .zip(bag)
                .filter(|(_, other)| neighbours[vertex as usize].contains(other))
                .map(|(bit, _)| 1 << bit)
                .sum()
        };
        let rows: Vec<u32> = bag.iter().map(|&vertex| row(vertex)).collect();
        let children = std::mem::take(&mut waiting[turn]);
        let mut table = Table::new();
        for chosen in independent_subsets(&rows) {
            runtime.check_stop()?;
            for (covered, counts) in ways(chosen, bag, &children) {
                let is_chosen = chosen & 1 == 1;
                if is_chosen || covered & 1 == 1 || chosen & rows[0] != 0 {
                    let covered = if is_chosen { covered | rows[0] } else { covered };
                    let states = table.entry(chosen >> 1).or_default();
                    add(states, covered >> 1, counts.shifted(u32::from(is_chosen && by_size)), &mut held);
                }
            }
            if held > table_bytes / 2 {
                return Ok(None);
            }
        }
        held -= children
            .iter()
            .flat_map(|(_, table)| table.values().flat_map(BTreeMap::values))
            .map(state_bytes)
            .sum::<usize>();
        match bag[1..].iter().map(|&vertex| turns[vertex as usize]).min() {
            Some(parent) => waiting[parent].push((&bag[1..], table)),
            None => return Ok(table.remove(&0).and_then(|mut states| states.remove(&0))),
        }
    }
    Ok(None)
}

/// Each vertex in turn, followed by its scope. `None` if a scope would be wider than `widest`.
fn eliminate(mut neighbours: Vec<BTreeSet<u32>>, widest: usize) -> Option<Vec<Vec<u32>>> {
    let mut by_degree: BTreeSet<(usize, u32)> = neighbours.iter().map(BTreeSet::len).zip(0..).collect();
    let mut order = Vec::new();
    while let Some((degree, vertex)) = by_degree.pop_first() {
        if degree > widest {
            return None;
        }
        let scope = std::mem::take(&mut neighbours[vertex as usize]);
        for &member in &scope {
            let theirs = &mut neighbours[member as usize];
            by_degree.remove(&(theirs.len(), member));
            theirs.remove(&vertex);
            theirs.extend(scope.iter().filter(|&&other| other != member));
            by_degree.insert((theirs.len(), member));
        }
        order.push([vertex].into_iter().chain(scope).collect());
    }
    Some(order)
}

fn independent_subsets(rows: &[u32]) -> Vec<u32> {
    let mut subsets = vec![0];
    for (bit, row) in rows.iter().enumerate() {
        let larger: Vec<u32> =
            subsets.iter().filter(|&subset| subset & row == 0).map(|subset| subset | 1 << bit).collect();
        subsets.extend(larger);
    }
    subsets
}

/// The ways to choose among all that `children` have eliminated, when just `chosen` of the bag are in the set.
fn ways(chosen: u32, bag: &[u32], children: &[(&[u32], Table)]) -> BTreeMap<u32, SizeCounts> {
    let mut ways = BTreeMap::from([(0, SizeCounts::one())]);
    for (scope, table) in children {
        let in_bag = |at: usize| bag.iter().position(|&vertex| vertex == scope[at]).unwrap_or(0);
        let own_chosen = (0..scope.len()).map(|at| (chosen >> in_bag(at) & 1) << at).sum();
        let mut joined = BTreeMap::new();
        for (&own_covered, own_counts) in table.get(&own_chosen).into_iter().flatten() {
            let more: u32 = bits(own_covered.into()).map(|at| 1 << in_bag(at)).sum();
            ways.iter().for_each(|(covered, counts)| {
                add(&mut joined, covered | more, counts.times(own_counts), &mut 0)
            });
        }
        ways = joined;
    }
    ways
}

/// `held` follows what the states take.
fn add(states: &mut BTreeMap<u32, SizeCounts>, covered: u32, counts: SizeCounts, held: &mut usize) {
    let before = states.remove(&covered);
    let freed = before.as_ref().map_or(0, state_bytes);
    let sum = before.unwrap_or_default().plus(counts);
    *held += state_bytes(&sum) - freed;
    states.insert(covered, sum);
}

fn state_bytes(counts: &SizeCounts) -> usize {
    256 + counts.iter().map(|(_, count)| count.bytes()).sum::<usize>()
}
