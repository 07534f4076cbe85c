//! Labels one at a time, and labels that are known to come from the unchanged file.

use std::collections::VecDeque;

use super::{Graph, Label, LabelKind, Labels, Page, Rank, Section};
use crate::error::{MIB, Result};
use crate::runtime::{PROCESS_OVERHEAD, Runtime};

/// Finds labels in a mapping if it is given one, and otherwise in the file. Ascending ranks share their reads.
pub(crate) struct LabelReader<'a> {
    pub graph: &'a Graph,
    mapped: Option<&'a Labels>,
    words: Page<u64>,
    text: Page<u8>,
}

impl LabelReader<'_> {
    pub fn is_mapped(&self) -> bool {
        self.mapped.is_some()
    }

    #[inline]
    pub fn of(&mut self, vertex: Rank) -> Result<Label<'_>> {
        if let Some(labels) = self.mapped {
            return Ok(labels.of(vertex));
        }
        let at = u64::from(vertex.0);
        if self.graph.shape.labels == LabelKind::Numbers {
            return Ok(Label::Number(self.words.read(self.graph, Section::Labels, at..at + 1)?[0]));
        }
        let ends = self.words.read(self.graph, Section::Labels, at..at + 2)?;
        self.text.read(self.graph, Section::LabelText, ends[0]..ends[1]).map(Label::Text)
    }
}

/// The labels of `vertices` in turn. They are read ahead, so that one check of the file covers many.
pub(crate) struct CheckedLabels<'a, I> {
    reader: LabelReader<'a>,
    vertices: I,
    checked: VecDeque<String>,
}

impl<I: Iterator<Item = Rank>> CheckedLabels<'_, I> {
    /// Makes the next `count` labels ready, or as many of them as fit in a megabyte.
    pub fn read_ahead(&mut self, count: usize) -> Result<()> {
        if self.checked.len() >= count {
            return Ok(());
        }
        let graph = self.reader.graph;
        graph.unless_changed(|| self.read_more())
    }

    fn read_more(&mut self) -> Result<()> {
        let bytes_of = |label: &String| size_of::<String>() + label.len().next_multiple_of(32);
        let mut bytes: usize = self.checked.iter().map(bytes_of).sum();
        while bytes < MIB as usize
            && let Some(vertex) = self.vertices.next()
        {
            let label = self.reader.of(vertex)?.to_string();
            bytes += bytes_of(&label);
            self.checked.push_back(label);
        }
        Ok(())
    }

    /// There must be a vertex left. After an error, it must not be called again.
    pub fn next_label(&mut self) -> Result<String> {
        self.read_ahead(1)?;
        Ok(self.checked.pop_front().expect("a vertex for each label that is asked for"))
    }
}

impl Graph {
    /// `mapped` must have all the labels.
    pub(crate) fn label_reader<'a>(&'a self, mapped: Option<&'a Labels>) -> LabelReader<'a> {
        LabelReader { graph: self, mapped, words: Page::default(), text: Page::default() }
    }

    pub(crate) fn read_label(&self, vertex: Rank) -> Result<String> {
        Ok(self.label_reader(None).of(vertex)?.to_string())
    }

    pub(crate) fn checked_labels<'a, I>(
        &'a self,
        mapped: Option<&'a Labels>,
        vertices: I,
    ) -> CheckedLabels<'a, I> {
        CheckedLabels { reader: self.label_reader(mapped), vertices, checked: VecDeque::new() }
    }

    /// Maps all the labels, if they take little of what the cap leaves beside `held` bytes.
    pub(crate) fn map_labels_if_small(&self, runtime: &Runtime, held: u64) -> Result<Option<Labels>> {
        let is_small = self.shape.label_bytes() <= runtime.memory.saturating_sub(PROCESS_OVERHEAD + held) / 2;
        is_small.then(|| self.map_labels(0..self.shape.vertices)).transpose()
    }
}
