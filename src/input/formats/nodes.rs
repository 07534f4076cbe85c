//! The labels of declared vertices, for the formats whose edges refer to them by an id.

use std::fs::File;
use std::io::{self, BufReader, BufWriter, Read, Seek, Write};

use crate::error::{IoContext, Result};
use crate::input::emitter::{Direction, Emitter};
use crate::input::job::{Job, shown};
use crate::input::text_set::TextSet;

pub struct NodeTable<'a> {
    job: &'a Job<'a>,
    ids: TextSet,
    labels: TextSet,
    renamed: u64,
    /// Edges that came before one of their vertices wait on disk, so that they take no memory.
    early_edges: Option<(BufWriter<File>, u64)>,
}

impl<'a> NodeTable<'a> {
    pub fn new(job: &'a Job<'a>) -> Self {
        Self { job, ids: TextSet::default(), labels: TextSet::default(), renamed: 0, early_edges: None }
    }

    pub fn len(&self) -> usize {
        self.ids.len()
    }

    pub fn contains(&self, id: &[u8]) -> bool {
        self.ids.find(id).is_some()
    }

    /// Two vertices stay two when they share a label: the later one gets `[suffix]` added to it.
    pub fn declare(&mut self, id: &[u8], label: &[u8], suffix: &[u8], out: &mut Emitter<'_>) -> Result<()> {
        if self.contains(id) {
            return Err(
                out.fault(format_args!("the vertex {} is declared twice; give each its own id", shown(id)))
            );
        }
        let mut label = label.to_vec();
        self.renamed += u64::from(self.labels.find(&label).is_some());
        while self.labels.find(&label).is_some() {
            label.extend([b" [", suffix, b"]"].concat());
        }
        out.vertex(&label)?;
        self.ids.push(id);
        self.labels.push(&label);
        self.job.check_vertices(self.len() as u64)?;
        self.job.check_held("the table of its vertices", self.ids.bytes() + self.labels.bytes())
    }

    pub fn edge(&mut self, ends: [&[u8]; 2], kept: bool, out: &mut Emitter<'_>) -> Result<()> {
        if let [Some(from), Some(to)] = ends.map(|id| self.ids.find(id)) {
            return out.edge(self.labels.get(from), self.labels.get(to), kept);
        }
        let folder = &self.job.runtime.temp_dir;
        let (file, count) = match &mut self.early_edges {
            Some(early) => early,
            none => none.insert((
                BufWriter::new(tempfile::tempfile_in(folder).context(folder, "make a temporary file")?),
                0,
            )),
        };
        *count += 1;
        let is_directed = out.direction == Direction::Directed;
        let head = [
            out.line,
            ends[0].len() as u64,
            ends[1].len() as u64,
            u64::from(kept) | u64::from(is_directed) << 1,
        ];
        [bytemuck::bytes_of(&head), ends[0], ends[1]]
            .iter()
            .try_for_each(|bytes| file.write_all(bytes))
            .context(folder, "write a temporary file")
    }

    /// Emits the edges that waited. Every vertex must have been declared by now.
    pub fn finish(self, out: &mut Emitter<'_>) -> Result<()> {
        self.finish_with(out, |_, id, out| {
            Err(out.fault(format_args!(
                "the edge has an end, {}, that is no declared vertex; declare it",
                shown(id)
            )))
        })
    }

    /// Emits the edges that waited, calling on `undeclared` to declare any vertex that is still missing.
    pub fn finish_with(
        mut self,
        out: &mut Emitter<'_>,
        undeclared: impl Fn(&mut Self, &[u8], &mut Emitter<'_>) -> Result<()>,
    ) -> Result<()> {
        let folder = &self.job.runtime.temp_dir;
        if let Some((file, count)) = self.early_edges.take() {
            let mut file =
                file.into_inner().map_err(io::Error::from).context(folder, "write a temporary file")?;
            file.rewind().context(folder, "read a temporary file")?;
            let mut file = BufReader::new(file);
            let mut read = |bytes: &mut [u8]| file.read_exact(bytes).context(folder, "read a temporary file");
            let (mut head, mut ids) = ([0u64; 4], Vec::new());
            for _ in 0..count {
                read(bytemuck::bytes_of_mut(&mut head))?;
                let [line, first, second, flags] = head;
                ids.resize((first + second) as usize, 0);
                read(&mut ids)?;
                (out.line, out.direction) = (line, Direction::of(flags & 2 != 0));
                let ends: [&[u8]; 2] = ids.split_at(first as usize).into();
                for id in ends {
                    if !self.contains(id) {
                        undeclared(&mut self, id, out)?;
                    }
                }
                self.edge(ends, flags & 1 != 0, out)?;
            }
        }
        if self.renamed > 0 {
            let renamed = self.renamed;
            self.job.warn(format_args!(
                "vertices that repeat an earlier label have their id added in brackets: {renamed}"
            ));
        }
        Ok(())
    }
}
