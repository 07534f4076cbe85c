//! What an edge list says about itself: in SNAP's or KONECT's comments, or in a first line of sizes.

use super::grid::{self, Grid};
use crate::error::{Result, Setting, message};
use crate::input::bytes::text::words;
use crate::input::edges::emitter::{Direction, Emitter};
use crate::input::job::ReadJob;
use crate::input::job::filter::{Kept, UNWEIGHED};
use crate::input::numbers::canonical;

pub struct Declared {
    pub direction: Direction,
    /// KONECT numbers each side of a bipartite graph from 1, so the same number is two vertices.
    pub is_bipartite: bool,
    /// KONECT's rows add and remove edges.
    pub is_dynamic: bool,
    konect_edges: Option<u64>,
    snap_edges: Option<u64>,
}

/// A first row that may be `n`, `n m` or `n n m`. Whether it is shows only once the rest is counted.
#[derive(Clone)]
pub struct SizeLine {
    line: u64,
    numbers: Vec<u64>,
    /// It cannot be an edge, being of another width than the rest or in a file named `.mtx`.
    is_certain: bool,
}

impl Declared {
    pub fn new(grid: &Grid<'_>) -> Self {
        let line = |at: usize| -> Vec<&[u8]> {
            grid.preamble
                .get(at)
                .into_iter()
                .flat_map(|line| words(line.get(1..).unwrap_or_default()))
                .take(5)
                .collect()
        };
        let structure = line(0).first().copied().filter(|word| matches!(*word, b"sym" | b"asym" | b"bip"));
        let konect_edges = match line(1)[..] {
            [edges, _, _] if structure.is_some() => canonical(edges),
            _ => None,
        };
        let snap_edges = (0..grid.preamble.len()).find_map(|at| match line(at)[..] {
            [b"Nodes:", _, b"Edges:", edges] => canonical(edges),
            _ => None,
        });
        let is_undirected = structure.is_some_and(|word| word != b"asym")
            || line(0).starts_with(&[b"Undirected", b"graph:"])
            || line(0).starts_with(&[b"Undirected", b"graph"]);
        Self {
            direction: Direction::of(!is_undirected),
            is_bipartite: structure == Some(b"bip"),
            is_dynamic: structure.is_some() && line(0).get(1).is_some_and(|weights| weights == b"dynamic"),
            konect_edges,
            snap_edges,
        }
    }

    /// Whether the comments declare nothing.
    pub fn is_silent(&self) -> bool {
        self.direction == Direction::Directed
            && !self.is_dynamic
            && self.konect_edges.or(self.snap_edges).is_none()
    }

    /// Emits an edge, on the two sides of the graph if it has them.
    pub fn emit(&self, [from, to]: [&[u8]; 2], kept: Kept, out: &mut Emitter<'_>) -> Result<()> {
        match self.is_bipartite {
            true => out.edge(&[b"left:", from].concat(), &[b"right:", to].concat(), kept),
            false => out.edge(from, to, kept),
        }
    }

    /// Sets the number of rows against what the comments declare.
    pub fn check_edges(&self, job: &ReadJob<'_>, found: u64) -> Result<()> {
        // Such comments outlive the editing of the rows, so `--input-format edges` sets them aside.
        let is_short =
            |&declared: &u64| job.options.format.is_none() && found < declared && 2 * found != declared;
        if let Some(declared) = self.konect_edges.filter(is_short) {
            return Err(job.fault(message![
                "declares {declared} edges and holds {found}; download it again if it is cut short, or use ",
                Setting::InputFormat.to("edges")
            ]));
        }
        if let Some(declared) = self.snap_edges.filter(is_short) {
            job.warn(format_args!(
                "a comment declares {declared} edges and it holds {found}; it may be cut short"
            ));
        } else if found == 0 {
            job.warn("it holds no edges");
        }
        Ok(())
    }
}

impl SizeLine {
    /// The row at `index`, if its numbers could be the sizes of the rows below.
    pub fn at(job: &ReadJob<'_>, grid: &Grid<'_>, index: usize) -> Option<Self> {
        let options = job.options;
        let [row, body @ ..] = &grid.rows[index..] else { return None };
        if options.columns.is_some() || body.is_empty() || row.width() > 3 {
            return None;
        }
        let numbers: Vec<u64> = row.cells().map(canonical).collect::<Option<_>>()?;
        let ends = body.iter().flat_map(|row| [row.cell(0), row.cell(1)]);
        let largest = ends.map(canonical).try_fold(0, |largest, id| Some(id?.max(largest)))?;
        let is_other_width = grid::is_even(body) && body[0].width() != row.width();
        let is_named = job.is_named(&["mtx"]);
        let vertices = numbers[0];
        let edges = numbers[numbers.len() - 1];
        let fits = match numbers[..] {
            [count] => {
                grid::is_even(body)
                    && body.len() > 1
                    && (largest <= count || !grid.is_whole || count == body.len() as u64)
            }
            [rows, columns, _] if rows != columns => false,
            _ => largest <= vertices && 2 * u128::from(edges) >= body.len() as u128,
        };
        // A path or a star that is listed from its far end starts with two numbers that could be sizes.
        let next = [0, 1].map(|column| canonical(body[0].cell(column)));
        let is_in_step = numbers.len() == 2
            && vertices.checked_sub(1) == Some(edges)
            && next == [Some(edges), edges.checked_sub(1)];
        let is_certain = numbers.len() == 1
            || ((is_other_width || is_named)
                && edges >= body.len() as u64
                && (numbers.len() == 3 || edges > vertices));
        // A row that is held back has no weight to be judged by, and no side of a bipartite graph.
        let can_wait = is_certain || (job.options.filter.is_none() && !Declared::new(grid).is_bipartite);
        (fits && !is_in_step && can_wait && grid::usual_width(body) <= 4).then_some(Self {
            line: row.line,
            numbers,
            is_certain,
        })
    }

    /// Emits the declared vertices if this is a line of sizes, or else the edge that it is.
    pub fn settle(&self, out: &mut Emitter<'_>) -> Result<bool> {
        const TOO_MANY_FOR_CHANCE: u64 = 32;
        let job = out.job;
        let tally = out.tally;
        let vertices = self.numbers[0];
        let edges = self.numbers[self.numbers.len() - 1];
        // Ids from 0 end below the number of vertices, and a row that could be an edge must fit exactly.
        let is_in_range = tally.largest < vertices
            || tally.largest == vertices && (self.is_certain || !tally.has_zero || edges > vertices);
        let is_counted = tally.entries == edges;
        // As an edge, `n m` would lead to a vertex beyond all the others.
        let is_outlandish = edges > vertices || self.numbers.len() == 3;
        let is_doubled = is_outlandish && edges >= TOO_MANY_FOR_CHANCE && tally.entries / 2 == edges;
        let doubt = || {
            job.fault_at(
                self.line,
                message![
                    "this could be a line of sizes or data; say ",
                    Setting::Header.switched(true),
                    " to skip it, or ",
                    Setting::Header.switched(false),
                    " to read it"
                ],
            )
        };
        out.line = self.line;
        match self.numbers.len() {
            1 if is_counted && tally.largest.saturating_add(1) < vertices => return Ok(true),
            1 if is_counted && !is_in_range => return Ok(true),
            1 if is_in_range => {}
            _ if self.is_certain && !is_in_range => return Err(doubt()),
            _ if self.is_certain && !is_doubled => job.check_count(tally.entries, edges, "edges")?,
            _ if is_in_range
                && (is_doubled || is_counted && (is_outlandish || edges >= TOO_MANY_FOR_CHANCE)) => {}
            _ if is_in_range && is_counted && edges + 1 >= tally.largest && edges > 2 => return Err(doubt()),
            _ => {
                if is_in_range
                    && is_outlandish
                    && tally.entries >= TOO_MANY_FOR_CHANCE
                    && tally.entries < edges
                    && tally.largest >= vertices / 2
                {
                    job.warn(format_args!(
                        "line {} was read as an edge; if it gives the sizes, the file is cut short",
                        self.line
                    ));
                }
                return out.number_edge(vertices, self.numbers[1], UNWEIGHED).map(|()| false);
            }
        }
        job.check_vertices(vertices)?;
        if vertices > 0 {
            out.number_vertices(if tally.has_zero { 0..=vertices - 1 } else { 1..=vertices })?;
        }
        Ok(true)
    }
}
