//! The labels of declared vertices, for the formats whose edges refer to them by an id.

use super::backlog::Backlog;
use super::emitter::{Direction, Emitter};
use super::text_set::TextSet;
use crate::error::Result;
use crate::input::job::filter::{self, Kept};
use crate::input::job::{ReadJob, shown};

/// A small value for each of some names that a file declares.
pub struct TextMap<T> {
    names: TextSet,
    values: Vec<T>,
}

impl<T> Default for TextMap<T> {
    fn default() -> Self {
        Self { names: TextSet::default(), values: Vec::new() }
    }
}

impl<T: Copy> TextMap<T> {
    pub fn get(&self, name: &[u8]) -> Option<T> {
        self.names.find(name).map(|place| self.values[place])
    }

    /// A name keeps its first value.
    pub fn insert(&mut self, name: &[u8], value: T, job: &ReadJob<'_>) -> Result<()> {
        if self.names.find(name).is_none() {
            self.names.push(name);
            self.values.push(value);
        }
        job.check_held("the table of its names", self.names.bytes() + size_of_val(&self.values[..]))
    }
}

/// Edges that came before what explains their ends, each with its line and its direction.
pub struct WaitingEdges<'a> {
    backlog: Backlog<'a>,
    count: u64,
}

impl<'a> WaitingEdges<'a> {
    pub fn new(job: &ReadJob<'a>) -> Self {
        Self { backlog: Backlog::new(job), count: 0 }
    }

    pub fn len(&self) -> u64 {
        self.count
    }

    pub fn push(&mut self, ends: [&[u8]; 2], kept: Kept, out: &Emitter<'_>) -> Result<()> {
        let state = out.line << 1 | u64::from(out.direction == Direction::Directed);
        self.count += 1;
        self.backlog.push_numbers(&[
            state,
            filter::to_word(kept),
            (ends[0].len() as u64) << 32 | ends[1].len() as u64,
        ])?;
        ends.iter().try_for_each(|end| self.backlog.push(end))
    }

    /// Gives `take` the ends of each edge, and whether it is kept.
    pub fn for_each<'o>(
        &mut self,
        out: &mut Emitter<'o>,
        mut take: impl FnMut([&[u8]; 2], Kept, &mut Emitter<'o>) -> Result<()>,
    ) -> Result<()> {
        let mut replay = self.backlog.replay()?;
        let mut ids = Vec::new();
        for _ in 0..self.count {
            let [state, kept, lengths] = replay.numbers()?;
            let first = (lengths >> 32) as usize;
            let second = lengths as u32 as usize;
            ids.resize(first + second, 0);
            replay.fill(&mut ids)?;
            out.line = state >> 1;
            out.direction = Direction::of(state & 1 != 0);
            take(ids.split_at(first).into(), filter::from_word(kept), out)?;
        }
        Ok(())
    }
}

/// A vertex's place in it is the number of vertices declared before.
pub struct NodeTable<'a> {
    job: &'a ReadJob<'a>,
    ids: TextSet,
    labels: TextSet,
    renamed: u64,
    early_edges: WaitingEdges<'a>,
}

impl<'a> NodeTable<'a> {
    pub fn new(job: &'a ReadJob<'a>) -> Self {
        Self {
            job,
            ids: TextSet::default(),
            labels: TextSet::default(),
            renamed: 0,
            early_edges: WaitingEdges::new(job),
        }
    }

    pub fn len(&self) -> usize {
        self.ids.len()
    }

    pub fn contains(&self, id: &[u8]) -> bool {
        self.ids.find(id).is_some()
    }

    pub fn bytes(&self) -> usize {
        self.ids.bytes() + self.labels.bytes()
    }

    pub fn declare(&mut self, id: &[u8], label: &[u8], suffix: &[u8], out: &mut Emitter<'_>) -> Result<()> {
        self.add_id(id, out)?;
        self.add_label(label, suffix, out)
    }

    /// The place of a new vertex, which needs its label before any edge.
    pub fn add_id(&mut self, id: &[u8], out: &Emitter<'_>) -> Result<usize> {
        out.check_length(id)?;
        if self.contains(id) {
            return Err(
                out.fault(format_args!("the vertex {} is declared twice; give each its own id", shown(id)))
            );
        }
        self.ids.push(id);
        self.job.check_vertices(self.len() as u64).map(|()| self.len() - 1)
    }

    /// Labels the first vertex that has no label yet. Two vertices stay two when they share a label: the later
    /// one gets `[suffix]` added to it.
    pub fn add_label(&mut self, label: &[u8], suffix: &[u8], out: &mut Emitter<'_>) -> Result<()> {
        let mut label = label.to_vec();
        self.renamed += u64::from(self.labels.find(&label).is_some());
        while self.labels.find(&label).is_some() {
            label.extend([b" [", suffix, b"]"].concat());
        }
        out.vertex(&label)?;
        self.labels.push(&label);
        self.job.check_held("the table of its vertices", self.bytes())
    }

    pub fn find(&self, id: &[u8]) -> Option<usize> {
        self.ids.find(id)
    }

    pub fn id(&self, place: usize) -> &[u8] {
        self.ids.get(place)
    }

    /// The place of a vertex, which is declared now if it is new.
    pub fn place(&mut self, id: &[u8], label: Option<&[u8]>, out: &mut Emitter<'_>) -> Result<usize> {
        match self.ids.find(id) {
            Some(place) => Ok(place),
            None => self.declare(id, label.unwrap_or(id), id, out).map(|()| self.len() - 1),
        }
    }

    /// The places of two vertices that must have been declared.
    pub fn declared_ends(&self, ends: [&[u8]; 2], out: &Emitter<'_>) -> Result<[usize; 2]> {
        let [from, to] = ends.map(|id| {
            self.ids.find(id).ok_or_else(|| {
                out.fault(format_args!(
                    "the edge has an end, {}, that is no declared vertex; declare it",
                    shown(id)
                ))
            })
        });
        Ok([from?, to?])
    }

    pub fn edge_between(&self, [from, to]: [usize; 2], kept: Kept, out: &mut Emitter<'_>) -> Result<()> {
        out.edge(self.labels.get(from), self.labels.get(to), kept)
    }

    pub fn edge(&mut self, ends: [&[u8]; 2], kept: Kept, out: &mut Emitter<'_>) -> Result<()> {
        match ends.map(|id| self.ids.find(id)) {
            [Some(from), Some(to)] => self.edge_between([from, to], kept, out),
            _ => self.early_edges.push(ends, kept, out),
        }
    }

    /// Emits the edges that waited. Every vertex must have been declared by now.
    pub fn finish(self, out: &mut Emitter<'_>) -> Result<()> {
        self.finish_with(out, |nodes, ends, out| nodes.declared_ends(ends, out))
    }

    /// Emits the edges that waited. NetworkX and Gephi accept an edge to a node that was never declared,
    /// so the files that they read have them.
    pub fn finish_declaring_ends(self, out: &mut Emitter<'_>) -> Result<()> {
        self.finish_with(out, |nodes, [from, to], out| {
            Ok([nodes.place(from, None, out)?, nodes.place(to, None, out)?])
        })
    }

    fn finish_with(
        mut self,
        out: &mut Emitter<'_>,
        places: impl Fn(&mut Self, [&[u8]; 2], &mut Emitter<'_>) -> Result<[usize; 2]>,
    ) -> Result<()> {
        let mut early_edges = std::mem::replace(&mut self.early_edges, WaitingEdges::new(self.job));
        early_edges.for_each(out, |ends, kept, out| {
            let places = places(&mut self, ends, out)?;
            self.edge_between(places, kept, out)
        })?;
        if self.renamed > 0 {
            let renamed = self.renamed;
            self.job.warn(format_args!(
                "vertices that repeat an earlier label have their id added in brackets: {renamed}"
            ));
        }
        Ok(())
    }
}
