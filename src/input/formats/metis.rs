//! METIS: a header `n m [fmt [ncon]]`, and then on line `i` the neighbours of vertex `i`, from 1.

use std::collections::HashSet;

use crate::error::{Message, Result, Setting, message};
use crate::input::bytes::text::{Sample, Text, words};
use crate::input::edges::emitter::Emitter;
use crate::input::job::ReadJob;
use crate::input::numbers::integer;
use crate::random::mix;

#[derive(Clone, Copy)]
pub struct MetisHeader {
    pub vertices: u64,
    edges: u64,
    /// How many numbers on a line come before the neighbours: the vertex's size and weights.
    pub vertex_fields: usize,
    pub vertex_weights: u64,
    has_edge_weights: bool,
    /// Format 100 gives each vertex a size in METIS, and only allows loops and repeats in the tenth DIMACS challenge.
    has_two_meanings: bool,
}

impl MetisHeader {
    fn parse(line: &[u8]) -> Option<Self> {
        let numbers: Vec<u64> = words(line).take(5).map(integer).collect::<Option<_>>()?;
        let (vertices, edges, format, constraints) = match numbers[..] {
            [n, m] => (n, m, 0, 1),
            [n, m, format] => (n, m, format, 1),
            [n, m, format, constraints @ ..1000] => (n, m, format, constraints.max(1)),
            _ => return None,
        };
        let vertex_weights = format / 10 % 10 * constraints;
        let vertex_fields = (format / 100).saturating_add(vertex_weights) as usize;
        let header = Self {
            vertices,
            edges,
            vertex_fields,
            vertex_weights,
            has_edge_weights: format % 10 == 1,
            has_two_meanings: format == 100,
        };
        [0, 1, 10, 11, 100, 101, 110, 111].contains(&format).then_some(header)
    }

    /// Of two meanings, takes the one under which `lines` list their edges from both ends.
    fn settled<'t>(self, lines: impl Iterator<Item = &'t [u8]> + Clone, is_whole: bool) -> Self {
        let agreeing = |header: &Self| {
            let lists: Vec<Vec<u64>> =
                lines.clone().map(|line| header.neighbours(line)).collect::<Option<_>>()?;
            let seen = if is_whole { header.vertices } else { lists.len().saturating_sub(1) as u64 };
            let all = lists.iter().zip(1..).flat_map(|(list, from)| list.iter().map(move |&to| (from, to)));
            let arcs: HashSet<(u64, u64)> =
                all.filter(|&(from, to)| from != to && from.max(to) <= seen).collect();
            arcs.iter().all(|&(from, to)| arcs.contains(&(to, from))).then_some(arcs.len())
        };
        let multigraph = Self { vertex_fields: 0, ..self };
        let has_one_size = || lines.clone().map(|line| words(line).next()).collect::<HashSet<_>>().len() == 1;
        match self.has_two_meanings.then(|| [agreeing(&multigraph), agreeing(&self)]) {
            Some([Some(without), with])
                if Some(without) > with || Some(without) == with && !has_one_size() =>
            {
                multigraph
            }
            _ => self,
        }
    }

    /// The neighbours on a line, if it is well formed.
    fn neighbours(&self, line: &[u8]) -> Option<Vec<u64>> {
        let step = 1 + usize::from(self.has_edge_weights);
        let listed = words(line).skip(self.vertex_fields);
        let in_range = |word| integer(word).filter(|id| (1..=self.vertices).contains(id));
        listed.step_by(step).map(in_range).collect()
    }
}

pub fn is_comment(line: &[u8]) -> bool {
    matches!(line, [b'%' | b'#', ..])
}

pub fn is_named(job: &ReadJob<'_>) -> bool {
    job.is_named(&["graph", "metis", "mgraph", "chaco"])
}

/// METIS has no mark, but it lists every edge from both ends, and no other format does so by chance.
pub fn is_start(job: &ReadJob<'_>, sample: Sample<'_>) -> bool {
    let mut lines = sample.lines().filter(|line| !is_comment(line)).skip_while(|line| line.is_empty());
    let Some(first) = lines.next() else { return false };
    let Some(header) = MetisHeader::parse(first) else { return false };
    let header = header.settled(lines.clone(), sample.is_whole);
    let widths = || lines.clone().map(|line| words(line).count());
    let mut listed = widths().filter(|&width| width > 0);
    let usual = listed.next();
    let is_ragged = usual.is_some_and(|usual| usual == 1 || listed.any(|width| width != usual));
    let is_named = is_named(job);
    let rows = widths().enumerate().filter(|&(_, width)| width > 0).last().map_or(0, |(at, _)| at as u64 + 1);

    let mut arcs = Vec::new();
    for (vertex, line) in (1..).zip(lines.clone()) {
        let Some(neighbours) = header.neighbours(line) else {
            // The reader says what is wrong. An adjacency list would not have a header this large,
            // and an edge list with a bad line would still be nearly all pairs.
            let has_lists = widths().filter(|&width| width != 2).count() > 1;
            let is_credible = header.edges > header.vertices && header.vertices > 3 && has_lists;
            return is_ragged
                && (is_named || is_credible)
                && rows.abs_diff(header.vertices) <= slack(sample, &header, is_named);
        };
        arcs.extend(neighbours.into_iter().map(|neighbour| (vertex, neighbour)));
    }
    arcs.sort_unstable();
    let seen = if sample.is_whole { rows } else { rows.saturating_sub(1) };
    let inner = || arcs.iter().filter(|&&(from, to)| from != to && from.max(to) <= seen);
    let is_symmetric = inner().all(|&(from, to)| arcs.binary_search(&(to, from)).is_ok());
    let adds_up = arcs.len() as u64 / 2 == header.edges;
    match usual {
        None => {
            header.edges == 0
                && header.vertices > 0
                && (is_named || widths().count() as u64 >= header.vertices.max(2))
        }
        Some(_) if is_ragged && is_named => true,
        Some(_) if rows > header.vertices => false,
        Some(_)
            if sample.is_whole
                && adds_up
                && (is_symmetric || is_ragged)
                && widths().count() as u64 + 1 >= header.vertices =>
        {
            is_ragged || rows == header.vertices || inner().count() == arcs.len()
        }
        Some(_) if !is_symmetric => false,
        Some(_) if is_ragged => inner().count() >= 4 || !sample.is_whole,
        // With lines all of one length the graph is regular, and the header must say so.
        Some(_) => {
            let degree = arcs.iter().take_while(|&&(from, _)| from == arcs[0].0).count() as u64;
            let is_regular = header.vertices.checked_mul(degree) == header.edges.checked_mul(2);
            inner().count() >= 16
                || (is_regular && (!sample.is_whole || is_named || degree > 4))
                || rows < 2 && degree > 64
        }
    }
}

/// How far the lines of a faulty file may be from the declared number, for it to still count as METIS.
fn slack(sample: Sample<'_>, header: &MetisHeader, is_named: bool) -> u64 {
    if is_named && !sample.is_whole { u64::MAX } else { header.vertices / 8 + 1 }
}

pub fn read(text: &mut Text<'_>, out: &mut Emitter<'_>) -> Result<String> {
    let job = out.job;
    let header = read_header(text)?;
    let header =
        header.settled(text.sample().lines().filter(|line| !is_comment(line)), text.sample().is_whole);
    job.check_vertices(header.vertices)?;
    if !header.has_edge_weights {
        job.forbid_weights()?;
    }
    let ids = 1..=header.vertices;
    let mut vertex = 0;
    let mut loops = 0;
    // Each edge adds its hash from one end and takes it away from the other.
    let mut imbalance = 0u64;
    while let Some((number, line)) = text.next_line()? {
        out.line = number;
        if is_comment(line) || (line.is_empty() && vertex == header.vertices) {
            continue;
        }
        vertex += 1;
        if vertex > header.vertices {
            let declared = header.vertices;
            return Err(out.fault(message![
                "there are more lines than the {declared} vertices that the METIS header declares; ",
                remedy()
            ]));
        }
        let mut fields = words(line).skip(header.vertex_fields);
        while let Some(field) = fields.next() {
            let neighbour = out.id(Some(field), &ids)?;
            let weight = if header.has_edge_weights { fields.next() } else { None };
            if header.has_edge_weights && weight.is_none() {
                return Err(out.fault(message![
                    "the last neighbour lacks the weight that the METIS header promises; ",
                    remedy()
                ]));
            }
            out.number_edge(vertex, neighbour, out.passes(weight)?)?;
            let hash = mix(vertex.min(neighbour) << 32 | vertex.max(neighbour));
            imbalance = imbalance.wrapping_add(hash.wrapping_mul(vertex.cmp(&neighbour) as u64));
            loops += u64::from(vertex == neighbour);
        }
    }
    // Editors drop the empty lines of isolated vertices from the end, so only the edges show a cut.
    let found = out.tally.entries;
    let is_balanced = imbalance == 0;
    let counts_arcs = found == header.edges && vertex == header.vertices;
    if !counts_arcs {
        job.check_count((found + loops) / 2, header.edges, "edges")?;
    }
    if !is_balanced && (!counts_arcs || header.has_two_meanings) {
        return Err(
            job.fault(message!["some edge is listed from one end only, which METIS forbids; ", remedy()])
        );
    }
    out.number_vertices(ids)?;
    Ok("METIS".to_owned())
}

fn remedy() -> Message {
    message!["correct it, or name another ", Setting::InputFormat]
}

pub fn read_header(text: &mut Text<'_>) -> Result<MetisHeader> {
    text.allow_long_lines();
    let job = text.job;
    let expected = message!["expected a METIS header, `VERTICES EDGES [FORMAT]`; ", remedy()];
    while let Some((number, line)) = text.next_line()? {
        if !line.is_empty() && !is_comment(line) {
            return MetisHeader::parse(line).ok_or_else(|| job.fault_at(number, expected));
        }
    }
    Err(job.fault(expected))
}
