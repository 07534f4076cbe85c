//! A graph that loses vertices and gains edges, and remembers around which vertices it has changed.

use std::collections::{HashSet, VecDeque};

use super::sparse::{Solution, SparseGraph};
use crate::problems::maximum::Units;

/// A vertex with more neighbours is looked at only once, or a hub would cost its degree at each change.
const MOST_REVISITED_NEIGHBOURS: u32 = 128;

#[derive(Clone, Copy, PartialEq)]
enum Status {
    Settled,
    Waiting,
    Removed,
}

pub(super) struct ShrinkingGraph<'a> {
    original: &'a SparseGraph,
    added: HashSet<[u32; 2]>,
    /// They may still hold removed vertices.
    lists: Vec<Vec<u32>>,
    degrees: Vec<u32>,
    weights: Vec<Units>,
    status: Vec<Status>,
    /// The vertices to look at. Those with at most two neighbours are cheap and sure, so they go first.
    urgent: Vec<u32>,
    waiting: VecDeque<u32>,
}

/// A connected part of a kernel.
pub(super) struct Piece {
    pub graph: SparseGraph,
    /// What each of its vertices is in the graph that was reduced.
    pub origins: Vec<u32>,
}

impl Piece {
    /// Sets the flags of `solution` among those of the graph that was reduced.
    pub fn choose(&self, solution: &Solution, is_chosen: &mut [bool]) {
        solution.vertices.iter().for_each(|&vertex| is_chosen[self.origins[vertex as usize] as usize] = true);
    }
}

impl<'a> ShrinkingGraph<'a> {
    pub fn new(original: &'a SparseGraph) -> Self {
        let lists: Vec<_> = original.vertices().map(|vertex| original.neighbours(vertex).to_vec()).collect();
        Self {
            original,
            added: HashSet::new(),
            degrees: lists.iter().map(|list| list.len() as u32).collect(),
            urgent: original.vertices().filter(|&vertex| lists[vertex as usize].len() <= 2).collect(),
            lists,
            weights: original.weights.clone(),
            status: vec![Status::Waiting; original.order()],
            waiting: original.vertices().collect(),
        }
    }

    pub fn next_changed(&mut self) -> Option<u32> {
        loop {
            let vertex = self.urgent.pop().or_else(|| self.waiting.pop_front())?;
            if self.status[vertex as usize] == Status::Waiting {
                self.status[vertex as usize] = Status::Settled;
                return Some(vertex);
            }
        }
    }

    fn mark_changed(&mut self, vertex: u32) {
        match (self.degree(vertex), self.status[vertex as usize]) {
            (_, Status::Removed) => return,
            (..=2, _) => self.urgent.push(vertex),
            (..=MOST_REVISITED_NEIGHBOURS, Status::Settled) => self.waiting.push_back(vertex),
            _ => return,
        }
        self.status[vertex as usize] = Status::Waiting;
    }

    fn contains(&self, vertex: u32) -> bool {
        self.status[vertex as usize] != Status::Removed
    }

    pub fn degree(&self, vertex: u32) -> u32 {
        self.degrees[vertex as usize]
    }

    pub fn weight(&self, vertex: u32) -> Units {
        self.weights[vertex as usize]
    }

    pub fn set_weight(&mut self, vertex: u32, weight: Units) {
        let is_changed = std::mem::replace(&mut self.weights[vertex as usize], weight) != weight;
        if is_changed && self.degree(vertex) <= MOST_REVISITED_NEIGHBOURS {
            self.mark_changed(vertex);
            (0..self.neighbours(vertex).len())
                .for_each(|at| self.mark_changed(self.lists[vertex as usize][at]));
        }
    }

    pub fn neighbours(&mut self, vertex: u32) -> &[u32] {
        let list = &mut self.lists[vertex as usize];
        if list.len() != self.degrees[vertex as usize] as usize {
            list.retain(|&other| self.status[other as usize] != Status::Removed);
        }
        list
    }

    pub fn has_edge(&self, a: u32, b: u32) -> bool {
        self.original.has_edge(a, b) || self.added.contains(&[a.min(b), a.max(b)])
    }

    /// Makes each neighbour of `from` a neighbour of `to`, which is not one of them.
    pub fn copy_neighbours(&mut self, from: u32, to: u32) {
        for at in 0..self.neighbours(from).len() {
            let other = self.lists[from as usize][at];
            if !self.has_edge(to, other) {
                self.added.insert([to.min(other), to.max(other)]);
                for (end, neighbour) in [(to, other), (other, to)] {
                    self.lists[end as usize].push(neighbour);
                    self.degrees[end as usize] += 1;
                }
            }
            self.mark_changed(other);
        }
        self.mark_changed(to);
    }

    pub fn remove(&mut self, vertex: u32) {
        self.status[vertex as usize] = Status::Removed;
        for other in std::mem::take(&mut self.lists[vertex as usize]) {
            self.degrees[other as usize] -= 1;
            self.mark_changed(other);
        }
    }

    /// What is left, the smallest first.
    pub fn into_pieces(mut self) -> Vec<Piece> {
        let mut places = vec![u32::MAX; self.original.order()];
        let mut pieces = Vec::new();
        for first in self.original.vertices() {
            if !self.contains(first) || places[first as usize] != u32::MAX {
                continue;
            }
            let mut origins = vec![first];
            let mut edges = Vec::new();
            let mut place = 0;
            places[first as usize] = 0;
            while let Some(&vertex) = origins.get(place as usize) {
                for &other in self.neighbours(vertex) {
                    if places[other as usize] == u32::MAX {
                        places[other as usize] = origins.len() as u32;
                        origins.push(other);
                    }
                    edges.extend(Some([place, places[other as usize]]).filter(|[from, to]| from < to));
                }
                place += 1;
            }
            let weights = origins.iter().map(|&vertex| self.weight(vertex)).collect();
            pieces.push(Piece { graph: SparseGraph::new(weights, edges), origins });
        }
        pieces.sort_by_key(|piece| piece.graph.order());
        pieces
    }
}
