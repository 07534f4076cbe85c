//! Matches weights to the vertices of a graph by label, and scales them to whole numbers.

use std::cell::RefCell;
use std::fmt::{self, Display};
use std::path::Path;

use hashbrown::HashTable;
use twox_hash::XxHash3_64;

use super::weight::{MOST_DIGITS, Weight};
use crate::error::{Error, ErrorKind, MIB, Result};
use crate::graph::{Graph, Labels, Rank};
use crate::input::{display_name, read_vertex_weights};
use crate::problems::maximum::Units;
use crate::runtime::{PROCESS_OVERHEAD, Runtime};

/// While they are matched, a vertex has its digits, its exponent and its share of a hash table.
const VERTEX_BYTES: u64 = 30;
const READER_BYTES: u64 = 4 * MIB;
/// The exponent of a vertex that has no weight yet.
const UNSET: i16 = i16::MAX;

/// A weight for each vertex of one graph, for [`MaximumClique::weights`](crate::MaximumClique::weights).
///
/// Weights are whole or decimal numbers, and are added exactly. Only where their sum needs more than
/// 38 digits are they rounded to that many, with a warning. A label that is not in the graph is
/// ignored. A vertex without a weight or with two different ones, and a weight that is negative or
/// not a finite number, are errors.
#[derive(Clone)]
pub struct VertexWeights {
    /// By rank, in units of ten to the power `exponent`.
    pub(super) units: Vec<Units>,
    pub(super) exponent: i16,
    pub(super) fingerprint: String,
    ignored: u64,
}

impl VertexWeights {
    /// Reads a table of label and weight, with or without a header, in any delimiter, encoding and
    /// compression. It may also be a DIMACS or METIS graph that holds vertex weights. `-` is standard input.
    pub fn read(graph: &Graph, path: impl AsRef<Path>, runtime: &Runtime) -> Result<Self> {
        let name = display_name(path.as_ref());
        let name = name.display();
        let matcher = RefCell::new(WeightMatcher::new(graph, runtime)?);
        let read = read_vertex_weights(
            path.as_ref(),
            runtime,
            &|label| matcher.borrow().find(label).is_some(),
            |row| matcher.borrow_mut().take(row.label, row.weight, &format_args!("{name}:{}", row.line)),
        );
        graph.unless_changed(|| read.and_then(|()| matcher.into_inner().finish(&name, runtime)))
    }

    /// Takes each label and weight as the text that it displays as, so the float `0.1` is one tenth.
    pub fn from_pairs(
        graph: &Graph,
        pairs: impl IntoIterator<Item = (impl Display, impl Display)>,
        runtime: &Runtime,
    ) -> Result<Self> {
        let mut matcher = WeightMatcher::new(graph, runtime)?;
        graph.unless_changed(|| {
            for (label, weight) in pairs {
                matcher.take(&label.to_string(), &weight.to_string(), &"the weights")?;
            }
            matcher.finish(&"the weights", runtime)
        })
    }

    /// How many of the rows or pairs had a label that is not in the graph.
    pub fn ignored(&self) -> u64 {
        self.ignored
    }
}

impl fmt::Debug for VertexWeights {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("VertexWeights").field("vertices", &self.units.len()).finish_non_exhaustive()
    }
}

struct WeightMatcher<'a> {
    graph: &'a Graph,
    labels: Labels,
    ranks: HashTable<Rank>,
    digits: Vec<Units>,
    exponents: Vec<i16>,
    is_cut: bool,
    /// Whether each comma so far has had three digits after it. `None` before the first.
    commas_may_group: Option<bool>,
    ignored: u64,
    first_ignored: Option<String>,
}

impl<'a> WeightMatcher<'a> {
    fn new(graph: &'a Graph, runtime: &Runtime) -> Result<Self> {
        let needed =
            PROCESS_OVERHEAD + READER_BYTES + graph.shape().label_bytes() + VERTEX_BYTES * graph.vertices();
        if runtime.memory < needed {
            let what = format_args!("a table of weights for {} vertices", graph.vertices());
            return Err(Error::memory(what, needed, runtime.memory).at_least());
        }
        let all = 0..graph.shape().vertices;
        let count = graph.vertices() as usize;
        let labels = graph.map_labels(all.clone())?;
        let mut ranks = HashTable::with_capacity(count);
        let hash = |rank: &Rank| XxHash3_64::oneshot(labels.of(*rank).text(&mut itoa::Buffer::new()));
        for rank in all.map(Rank) {
            ranks.insert_unique(hash(&rank), rank, hash);
        }
        let digits = vec![0; count];
        let exponents = vec![UNSET; count];
        Ok(Self {
            graph,
            labels,
            ranks,
            digits,
            exponents,
            is_cut: false,
            commas_may_group: None,
            ignored: 0,
            first_ignored: None,
        })
    }

    fn find(&self, label: &[u8]) -> Option<usize> {
        let is_match = |rank: &Rank| self.labels.of(*rank).text(&mut itoa::Buffer::new()) == label;
        self.ranks.find(XxHash3_64::oneshot(label), is_match).map(|rank| rank.index())
    }

    fn take(&mut self, label: &str, text: &str, place: &dyn Display) -> Result<()> {
        let Some(at) = self.find(label.as_bytes()) else {
            self.ignored += 1;
            self.first_ignored.get_or_insert_with(|| label.to_owned());
            return Ok(());
        };
        let fault =
            |cause: fmt::Arguments<'_>| Error::new(ErrorKind::Input, format_args!("{place}: {cause}"));
        let (weight, is_cut) = Weight::parse(text).map_err(|cause| {
            fault(format_args!("the weight of {label:?}, {text:?}, is {cause}; give a number from 0 up"))
        })?;
        if let Some(earlier) = self.weight_at(at).filter(|&earlier| earlier != weight) {
            return Err(fault(format_args!("{label:?} has two weights, {earlier} and {weight}; keep one")));
        }
        if let Some((_, after)) = text.split_once(',') {
            *self.commas_may_group.get_or_insert(true) &= after.len() == 3 && !text.starts_with('0');
        }
        (self.digits[at], self.exponents[at], self.is_cut) =
            (weight.digits, weight.exponent, self.is_cut || is_cut);
        Ok(())
    }

    fn weight_at(&self, at: usize) -> Option<Weight> {
        (self.exponents[at] != UNSET)
            .then(|| Weight { digits: self.digits[at], exponent: self.exponents[at] })
    }

    fn finish(mut self, source: &dyn Display, runtime: &Runtime) -> Result<VertexWeights> {
        let example = self.first_ignored.take().map(|label| format!("{label:?}"));
        let mut missing = (0..self.digits.len()).filter(|&at| self.weight_at(at).is_none());
        if let Some(first) = missing.next() {
            let label = self.labels.of(Rank(first as u32)).to_string();
            let others = Some(missing.count())
                .filter(|&count| count > 0)
                .map(|count| format!(", nor for {count} more"));
            let hint = example.map(|example| format!(", spelled as in the graph, which has no {example}"));
            let others = others.unwrap_or_default();
            let hint = hint.unwrap_or_default();
            let message = format_args!(
                "{source}: there is no weight for the vertex {label:?}{others}; give each vertex one{hint}"
            );
            return Err(Error::new(ErrorKind::Input, message));
        }
        if let Some(example) = example {
            let count = self.ignored;
            let labels = if self.ignored == 1 { "label that is" } else { "labels that are" };
            runtime
                .note(format_args!("{source}: ignored {count} {labels} not in the graph, such as {example}"));
        }
        if self.commas_may_group == Some(true) {
            runtime.warn(format_args!(
                "{source}: commas were read as decimal points; remove any that mark thousands"
            ));
        }
        let (exponent, is_exact) = self.scale();
        if self.is_cut || !is_exact {
            runtime.warn(format_args!(
                "{source}: the weights span more than {MOST_DIGITS} digits, so they are rounded, to multiples \
                 of 1e{exponent}; the answer is proved for the rounded weights"
            ));
        }
        for at in 0..self.digits.len() {
            self.digits[at] =
                self.weight_at(at).and_then(|weight| weight.in_units(exponent)).expect("they all fit");
        }
        Ok(VertexWeights {
            units: self.digits,
            exponent,
            fingerprint: self.graph.fingerprint(),
            ignored: self.ignored,
        })
    }

    /// The exponent of the finest unit that is needed or else fits, and whether it is the one needed.
    fn scale(&self) -> (i16, bool) {
        let weights =
            || (0..self.digits.len()).filter_map(|at| self.weight_at(at)).filter(|weight| weight.digits > 0);
        let finest = weights().map(|weight| weight.exponent).min().unwrap_or(0);
        let leading =
            weights().map(|weight| weight.exponent + weight.digits.ilog10() as i16).max().unwrap_or(0);
        let total = |exponent| {
            weights().try_fold(0, |sum: Units, weight| sum.checked_add(weight.in_units(exponent)?))
        };
        let mut exponent = finest.max(leading - MOST_DIGITS as i16);
        while total(exponent).is_none_or(|total| total >= Units::pow(10, MOST_DIGITS)) {
            exponent += 1;
        }
        (exponent, exponent == finest)
    }
}
