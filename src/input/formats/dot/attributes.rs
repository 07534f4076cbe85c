//! The attributes of a DOT statement. Of several values for one attribute, the last holds.

use super::lexer::{DotLexer, DotToken};
use crate::error::Result;
use crate::input::formats::attributes::WeightAttribute;
use crate::input::formats::labels::LabelAttribute;
use crate::input::job::ReadJob;

/// The attributes that matter.
#[derive(Clone)]
pub struct DotAttributes<'a> {
    pub label: Option<Vec<u8>>,
    pub name: Option<Vec<u8>>,
    pub weight: WeightAttribute<'a>,
    /// `dir` may say that an arrow goes both ways, or neither.
    pub is_two_way: Option<bool>,
}

impl<'a> DotAttributes<'a> {
    pub fn none(job: &ReadJob<'a>) -> Result<Self> {
        Ok(Self { label: None, name: None, weight: WeightAttribute::new(job, "DOT")?, is_two_way: None })
    }

    /// These attributes of edges, with the `defaults` for those that are not set.
    pub fn over(&self, defaults: &Self) -> Self {
        let mut weight = self.weight.clone();
        weight.inherit(&defaults.weight);
        Self { label: None, name: None, weight, is_two_way: self.is_two_way.or(defaults.is_two_way) }
    }

    /// Adds any lists in square brackets.
    pub fn read(mut self, lexer: &mut DotLexer<'_, '_>, labels: &LabelAttribute<'_>) -> Result<Self> {
        while lexer.eat_mark(b'[')? {
            while !lexer.eat_mark(b']')? {
                if lexer.eat_mark(b',')? || lexer.eat_mark(b';')? {
                    continue;
                }
                let key = lexer.id()?;
                if !lexer.eat_mark(b'=')? {
                    continue;
                }
                let is_html = lexer.token == DotToken::Html;
                let value = lexer.id()?;
                if let Some(rank) = self.weight.rank(&key) {
                    self.weight.replace(rank, &value);
                }
                // A backslash in a label is an instruction for drawing it.
                let is_plain = !is_html && !value.is_empty() && !value.contains(&b'\\');
                let is_label = if labels.is_stated() { labels.is_named(&key) } else { key == b"label" };
                match &key[..] {
                    _ if is_label && is_plain => self.label = Some(value),
                    b"name" if is_plain => self.name = Some(value),
                    b"dir" => self.is_two_way = Some(value == b"both" || value == b"none"),
                    _ => {}
                }
            }
        }
        Ok(self)
    }
}
