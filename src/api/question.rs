//! A search for cliques, resolved: the graph that is searched, the filters and the limits. Every answer starts here.

use std::time::Duration;

use super::enumerator::Enumerator;
use crate::engine::{Gate, Needs, Part, Selection};
use crate::error::{Error, ErrorKind, MIB, Message, Result, Setting, message};
use crate::graph::{Graph, Labels};
use crate::output::{
    Compressor, Drain, LineWriter, PARQUET_WRITER_BYTES, PackedWriter, ParquetWriter, WRITER_BYTES,
};
use crate::problems::k_cliques::KCliqueSearch;
use crate::problems::maximal::{Algorithm, MaximalSearch};
use crate::problems::{BoxedWriter, SizeRange};
use crate::runtime::Runtime;
use crate::store::{Contents, MOST_PARTS, Query};

#[derive(Clone, Debug)]
pub(super) struct Question<'a> {
    pub graph: &'a Graph,
    pub runtime: &'a Runtime,
    pub algorithm: Algorithm,
    pub query: Query,
    /// Counted from 1, and not checked yet.
    pub part: (u32, u32),
    pub overwrite: bool,
    pub checkpoint_interval: Option<Duration>,
}

impl<'a> Question<'a> {
    /// All the maximal cliques.
    pub fn new(graph: &'a Graph, runtime: &'a Runtime) -> Self {
        Self {
            graph,
            runtime,
            algorithm: Algorithm::Auto,
            query: Query { sizes: SizeRange::ALL, containing: Vec::new(), limit: None, all_cliques: false },
            part: (1, 1),
            overwrite: false,
            checkpoint_interval: None,
        }
    }

    pub fn checked_part(&self) -> Result<Part> {
        let usage = |message: Message| Err(Error::new(ErrorKind::Usage, message));
        match self.part {
            (index, count) if !(1..=count).contains(&index) || count > MOST_PARTS => usage(message![
                "there is no part {index}/{count}; parts count from 1, and there are at most {MOST_PARTS}"
            ]),
            (_, 2..) if self.query.limit.is_some() => usage(message![
                "parts cannot share a limit; leave out ",
                Setting::Part,
                " or ",
                Setting::Limit
            ]),
            (index, count) => Ok(Part { index: index - 1, count }),
        }
    }

    pub fn enumerator(&self, needs: Needs) -> Result<Enumerator<'a>> {
        let Query { sizes, all_cliques, .. } = self.query;
        let selection = self.selection()?;
        match all_cliques {
            true => {
                KCliqueSearch::new(self.graph, self.runtime, selection, sizes, needs).map(Enumerator::All)
            }
            false => MaximalSearch::new(self.graph, self.runtime, self.algorithm, selection, sizes, needs)
                .map(Enumerator::Maximal),
        }
    }

    pub fn selection(&self) -> Result<Selection> {
        let Query { sizes, ref containing, limit, .. } = self.query;
        let required = containing.iter().map(|label| self.graph.find_label(label)).collect::<Result<_>>()?;
        let mut selection = Selection::new(self.graph, sizes.min, required, self.checked_part()?)?;
        if sizes.min > sizes.max || limit == Some(0) {
            selection.ranks = 0..0;
        }
        Ok(selection)
    }

    /// For `what`, which is one answer about all the maximal cliques.
    pub fn require_whole(&self, what: &str) -> Result<()> {
        let refusal = match self.part {
            _ if self.query.all_cliques => message!["{what} is only for maximal cliques"],
            (_, 2..) => message!["{what} cannot be done in parts; leave out ", Setting::Part],
            _ => return Ok(()),
        };
        Err(Error::new(ErrorKind::Usage, refusal))
    }

    /// With all the labels mapped, beside what the writers need.
    pub fn labelled_enumerator(&self, writers: Needs) -> Result<(Enumerator<'a>, Labels)> {
        let shape = self.graph.shape();
        let engine = self.enumerator(Needs { shared: writers.shared + shape.label_bytes(), ..writers })?;
        let labels = engine.engine().map_labels()?;
        Ok((engine, labels))
    }

    pub fn enumerator_for(&self, contents: Contents) -> Result<(Enumerator<'a>, Option<Labels>)> {
        if !contents.has_shards() {
            return Ok((self.enumerator(Needs { shared: MIB, each_thread: 0 })?, None));
        }
        let buffers = if contents == Contents::Parquet { PARQUET_WRITER_BYTES } else { WRITER_BYTES };
        let (engine, labels) = self.labelled_enumerator(writer_needs(self.graph, buffers)?)?;
        Ok((engine, Some(labels)))
    }

    pub fn gate(&self, found: u64) -> Gate {
        Gate::new(self.runtime, self.query.limit.map(|limit| limit.saturating_sub(found)))
    }
}

/// Each writer has its `buffers`, and holds one subproblem's labels a few times over.
pub(super) fn writer_needs(graph: &Graph, buffers: u64) -> Result<Needs> {
    let largest = graph.degeneracy() + 1;
    Ok(Needs {
        shared: MIB,
        each_thread: buffers + 8 * (16 * largest + graph.longest_labels_bytes(largest)?),
    })
}

/// `labels` must be there when `contents` has shards.
pub(super) fn writer<'w>(
    engine: &Enumerator<'_>,
    contents: Contents,
    labels: Option<&'w Labels>,
    drain: impl Drain + 'w,
) -> Result<BoxedWriter<'w>> {
    Ok(match (contents, labels) {
        (Contents::Count, _) => None,
        // A writer that keeps nothing still has the cliques counted by size.
        (Contents::Histogram, _) | (_, None) => Some(Box::new(())),
        (Contents::Tsv, Some(labels)) => {
            let lines = LineWriter::compressed(engine.level(), labels, drain)?;
            Some(Box::new(if matches!(engine, Enumerator::All(_)) { lines.without_search() } else { lines }))
        }
        (Contents::Packed, Some(labels)) => {
            Some(Box::new(PackedWriter::new(engine.level(), labels, Compressor::new(drain)?)))
        }
        (Contents::Parquet, Some(labels)) => {
            let label_type = engine.engine().graph.label_type()?;
            Some(Box::new(ParquetWriter::new(engine.level(), labels, label_type, drain)?))
        }
    })
}
