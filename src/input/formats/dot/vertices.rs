//! The vertices of a DOT file. Any statement may label one, so they get their labels at the end.

use super::attributes::DotAttributes;
use crate::error::Result;
use crate::input::edges::emitter::Emitter;
use crate::input::edges::nodes::NodeTable;
use crate::input::formats::labels::LabelAttribute;
use crate::input::job::ReadJob;
use crate::input::job::batch::Texts;
use crate::input::numbers::canonical;

pub struct DotVertices<'a> {
    pub label_attribute: LabelAttribute<'a>,
    nodes: NodeTable<'a>,
    labels: Texts,
    /// For each vertex, where its latest label is among `labels`.
    latest_labels: Vec<Option<u32>>,
}

impl<'a> DotVertices<'a> {
    pub fn new(job: &'a ReadJob<'a>) -> Self {
        Self {
            label_attribute: LabelAttribute::new(job),
            nodes: NodeTable::new(job),
            labels: Texts::default(),
            latest_labels: Vec::new(),
        }
    }

    /// The place of a vertex, which a statement has just given these `attributes`.
    pub fn mention(&mut self, id: &[u8], attributes: &DotAttributes<'_>, out: &Emitter<'_>) -> Result<usize> {
        let known = self.nodes.find(id);
        let place = known.map_or_else(|| self.nodes.add_id(id, out), Ok)?;
        self.latest_labels.resize(self.nodes.len(), None);
        let label = match known {
            _ if self.label_attribute.is_stated() => attributes.label.as_ref(),
            // Most labels are captions for a drawing. Those that come with a new number are names.
            None => {
                attributes.label.as_ref().or(attributes.name.as_ref()).filter(|_| canonical(id).is_some())
            }
            Some(_) => attributes.label.as_ref().filter(|_| self.latest_labels[place].is_some()),
        };
        if let Some(label) = label {
            self.latest_labels[place] = Some(self.labels.len() as u32);
            self.labels.push(label);
        }
        self.check_held(out.job).map(|()| place)
    }

    pub fn finish(mut self, out: &mut Emitter<'_>) -> Result<NodeTable<'a>> {
        for (place, latest) in self.latest_labels.iter().enumerate() {
            let id = self.nodes.id(place).to_vec();
            let stated = latest.and_then(|latest| self.labels.get(latest as usize));
            self.nodes.add_label(self.label_attribute.choose(&id, stated, None), &id, out)?;
            self.check_held(out.job)?;
        }
        self.label_attribute.finish(out).map(|()| self.nodes)
    }

    fn check_held(&self, job: &ReadJob<'_>) -> Result<()> {
        let bytes = self.nodes.bytes() + self.labels.bytes() + size_of_val(&self.latest_labels[..]);
        job.check_held("the table of its vertices", bytes)
    }
}
