//! Finds a vertex's label among its attributes.

use super::attributes::is_same_name;
use crate::error::{Result, Setting, message};
use crate::input::edges::emitter::Emitter;
use crate::input::job::ReadJob;

/// Labels vertices by the attribute that the user names, or else by the format's own rule.
pub struct LabelAttribute<'a> {
    wanted: Option<&'a str>,
    /// How many vertices have had the wanted attribute, and how many have not.
    labelled: u64,
    unlabelled: u64,
    /// An attribute that might name the vertices better than their ids do.
    unused: Option<&'static str>,
}

impl<'a> LabelAttribute<'a> {
    pub fn new(job: &ReadJob<'a>) -> Self {
        Self { wanted: job.options.label.as_deref(), labelled: 0, unlabelled: 0, unused: None }
    }

    pub fn is_stated(&self) -> bool {
        self.wanted.is_some()
    }

    pub fn name(&self) -> &'a str {
        self.wanted.unwrap_or("label")
    }

    pub fn is_named(&self, name: &[u8]) -> bool {
        is_same_name(name, self.name())
    }

    /// `value` is this attribute's. `fallback` is what the format takes next, unless the user has named one.
    pub fn choose<'l>(
        &mut self,
        id: &'l [u8],
        value: Option<&'l [u8]>,
        fallback: Option<&'l [u8]>,
    ) -> &'l [u8] {
        let value = value.filter(|value| !value.is_empty());
        if !self.is_stated() {
            return value.or(fallback.filter(|fallback| !fallback.is_empty())).unwrap_or(id);
        }
        match value.is_some() || self.is_named(b"id") {
            true => self.labelled += 1,
            false => self.unlabelled += 1,
        }
        value.unwrap_or(id)
    }

    /// For a vertex that keeps its id, although its `attribute` holds another name.
    pub fn pass_over(&mut self, attribute: &'static str) {
        self.unused.get_or_insert(attribute);
    }

    pub fn finish(self, out: &mut Emitter<'_>) -> Result<()> {
        out.has_vertex_attributes = true;
        let job = out.job;
        match (self.wanted, self.unused) {
            (Some(wanted), _) if self.unlabelled > 0 && self.labelled == 0 => {
                return Err(job.fault(message![
                    "no vertex has the attribute {wanted:?}; correct or drop ",
                    Setting::Label
                ]));
            }
            (Some(wanted), _) if self.unlabelled > 0 => job.warn(format_args!(
                "vertices that lack the attribute {wanted:?} are labelled by their ids: {}",
                self.unlabelled
            )),
            (None, Some(unused)) => job.runtime.note(message![
                job.name.display(),
                ": the labels are the vertices' ids; for their attribute \"{unused}\", give ",
                Setting::Label.to(unused)
            ]),
            _ => {}
        }
        Ok(())
    }
}
