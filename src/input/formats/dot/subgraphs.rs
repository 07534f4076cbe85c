//! Which vertices each subgraph holds, since a subgraph may stand at an end of an edge.

use crate::error::Result;
use crate::input::edges::nodes::TextMap;
use crate::input::job::ReadJob;

#[derive(Clone, Copy)]
pub struct DotSubgraph {
    /// Where its vertices start among the mentions.
    start: usize,
    /// The same each time that it is opened.
    pub serial: usize,
    /// Its place among those with a name.
    named: Option<usize>,
    pub is_reopened: bool,
}

/// A vertex is its place in the table of nodes.
#[derive(Default)]
pub struct Subgraphs {
    open: Vec<DotSubgraph>,
    opened: usize,
    /// The vertices in the subgraphs of the current statement, and for each vertex where it last is among them.
    mentions: Vec<u32>,
    last_mention: Vec<usize>,
    /// From the parent's serial and a name, to the subgraph's serial and its place among the lists.
    names: TextMap<(usize, usize)>,
    /// A subgraph with a name keeps its vertices, for when it is opened again.
    lists: Vec<Vec<u32>>,
    listed: usize,
}

impl Subgraphs {
    pub fn depth(&self) -> usize {
        self.open.len()
    }

    pub fn open(&mut self, name: Option<&[u8]>, job: &ReadJob<'_>) -> Result<DotSubgraph> {
        self.opened += 1;
        let mut subgraph =
            DotSubgraph { start: self.mentions.len(), serial: self.opened, named: None, is_reopened: false };
        if let Some(name) = name {
            let key = [&self.open.last().map_or(0, |parent| parent.serial).to_le_bytes(), name].concat();
            let (serial, list) = self.names.get(&key).unwrap_or((self.opened, self.lists.len()));
            self.names.insert(&key, (serial, list), job)?;
            self.lists.resize(self.lists.len().max(list + 1), Vec::new());
            subgraph =
                DotSubgraph { serial, named: Some(list), is_reopened: serial != self.opened, ..subgraph };
        }
        self.open.push(subgraph);
        Ok(subgraph)
    }

    pub fn close(&mut self, job: &ReadJob<'_>) -> Result<()> {
        if let Some(DotSubgraph { start, named: Some(list), .. }) = self.open.pop() {
            self.lists[list].extend_from_slice(&self.mentions[start..]);
            self.listed += self.mentions.len() - start;
        }
        self.check_held(job)
    }

    pub fn end_statement(&mut self) {
        if self.open.is_empty() {
            self.mentions.clear();
        }
    }

    pub fn mention(&mut self, vertex: usize, job: &ReadJob<'_>) -> Result<()> {
        let Some(innermost) = self.open.last() else { return Ok(()) };
        self.last_mention.resize(self.last_mention.len().max(vertex + 1), usize::MAX);
        let last = &mut self.last_mention[vertex];
        if *last < innermost.start || self.mentions.get(*last) != Some(&(vertex as u32)) {
            *last = self.mentions.len();
            self.mentions.push(vertex as u32);
        }
        self.check_held(job)
    }

    /// The vertices of the subgraph that has just closed.
    pub fn vertices(&mut self, subgraph: DotSubgraph) -> Vec<u32> {
        if let Some(list) = subgraph.named.filter(|_| subgraph.is_reopened).map(|list| &mut self.lists[list])
        {
            list.sort_unstable();
            list.dedup();
            return list.clone();
        }
        let is_last = |&at: &usize| self.last_mention[self.mentions[at] as usize] == at;
        (subgraph.start..self.mentions.len()).filter(is_last).map(|at| self.mentions[at]).collect()
    }

    fn check_held(&self, job: &ReadJob<'_>) -> Result<()> {
        let bytes =
            4 * (self.mentions.len() + self.listed) + 8 * self.last_mention.len() + 24 * self.lists.len();
        job.check_held("its subgraphs", bytes)
    }
}
