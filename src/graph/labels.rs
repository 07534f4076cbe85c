//! The names that the vertices had in the input.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use serde::{Deserialize, Serialize};
use twox_hash::XxHash3_128;

use super::mapping::Mapping;
use super::{Graph, LabelKind, Rank, Section};
use crate::bits::prefetch;
use crate::error::{Error, ErrorKind, Result};
use crate::random::mix;

/// How many labels a scan keeps resident, and how much of their text.
const SCAN_LABELS: u32 = 1 << 18;
const SCAN_TEXT_BYTES: u64 = 4 << 20;

/// What a graph's labels are in Parquet and in Python.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum LabelType {
    /// Every one is a signed 64-bit integer, in its shortest decimal text.
    Integers,
    /// Some label is not.
    Text,
}

/// A label. `Number` is only a compact form of its shortest decimal text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Label<'a> {
    Number(u64),
    Text(&'a [u8]),
}

impl<'a> Label<'a> {
    /// `Number` when that loses nothing: `7` is one, while `007` and `+7` are text.
    pub fn parse(text: &'a [u8]) -> Self {
        let digit = |number: u64, &byte: &u8| match byte {
            b'0'..=b'9' => number.checked_mul(10)?.checked_add(u64::from(byte - b'0')),
            _ => None,
        };
        match text {
            [] | [b'0', _, ..] => Self::Text(text),
            _ => text.iter().try_fold(0, digit).map_or(Self::Text(text), Self::Number),
        }
    }

    /// The signed number whose shortest decimal text this is.
    #[inline]
    pub fn integer(self) -> Option<i64> {
        let number = |text| match Self::parse(text) {
            Self::Number(number) => Some(number),
            Self::Text(_) => None,
        };
        match self {
            Self::Number(number) => number.try_into().ok(),
            Self::Text([b'-', digits @ ..]) => {
                0i64.checked_sub_unsigned(number(digits).filter(|&size| size > 0)?)
            }
            Self::Text(text) => number(text)?.try_into().ok(),
        }
    }

    /// 96 bits that stand for it. They differ for any two numbers, and for two texts by overwhelming odds.
    pub fn key(self) -> [u32; 3] {
        let (low, high) = match self {
            Self::Text(text) if Self::parse(text) == self => {
                let hash = XxHash3_128::oneshot(text);
                (hash as u64, (hash >> 64) as u32 | 1)
            }
            Self::Text(digits) => return Self::parse(digits).key(),
            Self::Number(number) => (mix(number), 0),
        };
        [low as u32, (low >> 32) as u32, high]
    }

    pub fn text<'b>(self, digits: &'b mut itoa::Buffer) -> &'b [u8]
    where
        'a: 'b,
    {
        match self {
            Self::Number(number) => digits.format(number).as_bytes(),
            Self::Text(text) => text,
        }
    }
}

impl fmt::Display for Label<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&String::from_utf8_lossy(self.text(&mut itoa::Buffer::new())))
    }
}

/// The labels of a range of ranks, resident until dropped.
#[derive(Clone)]
pub(crate) struct Labels {
    first: u32,
    /// The numbers, or the offsets of the texts.
    words: Arc<Mapping<u64>>,
    text: Option<Arc<Mapping<u8>>>,
    /// The bytes of the longest text, or zero for numbers.
    pub longest: usize,
}

/// [`Labels`] as plain slices, for a loop to keep in registers.
#[derive(Clone, Copy)]
pub(crate) struct LabelView<'a> {
    first: u32,
    words: &'a [u64],
    text: Option<&'a [u8]>,
}

impl<'a> LabelView<'a> {
    #[inline(always)]
    pub fn of(self, vertex: Rank) -> Label<'a> {
        let words = self.words;
        let at = self.index(vertex);
        // An `Option` of a label would go through the stack, and stall a loop over many.
        let Some(text) = self.text else {
            let Some(&number) = words.get(at) else { return Label::Text(&[]) };
            return Label::Number(number);
        };
        let place = |end: u64| end.wrapping_sub(words[0]) as usize;
        let label = words.get(at..at + 2).and_then(|ends| text.get(place(ends[0])..place(ends[1])));
        Label::Text(label.unwrap_or_default())
    }

    /// Asks for the first thing that [`Self::of`] reads: the number, or where the text is.
    #[inline(always)]
    pub fn prefetch(self, vertex: Rank) {
        prefetch(self.words.as_ptr().wrapping_add(self.index(vertex)));
    }

    /// Asks for the second, a while after [`Self::prefetch`].
    #[inline(always)]
    pub fn prefetch_text(self, vertex: Rank) {
        if let (Some(text), Some(start)) = (self.text, self.words.get(self.index(vertex))) {
            prefetch(text.as_ptr().wrapping_add(start.wrapping_sub(self.words[0]) as usize));
        }
    }

    #[inline(always)]
    fn index(self, vertex: Rank) -> usize {
        vertex.0.wrapping_sub(self.first) as usize
    }
}

impl Labels {
    #[inline]
    pub fn view(&self) -> LabelView<'_> {
        LabelView { first: self.first, words: &self.words, text: self.text.as_ref().map(|text| &text[..]) }
    }

    #[inline]
    pub fn of(&self, vertex: Rank) -> Label<'_> {
        self.view().of(vertex)
    }

    /// Gives their memory back to the system, or takes it again. They can be read either way.
    pub fn set_resident(&self, is_resident: bool) {
        self.words.set_resident(is_resident);
        self.text.iter().for_each(|text| text.set_resident(is_resident));
    }

    pub(super) fn offsets_ascend(&self) -> bool {
        self.text.is_none() || self.words.is_sorted()
    }

    fn position(&self, ranks: Range<u32>, label: &str) -> Option<Rank> {
        match (&self.text, Label::parse(label.as_bytes())) {
            (None, Label::Number(number)) => {
                self.words.iter().position(|&word| word == number).map(|at| Rank(self.first + at as u32))
            }
            (None, Label::Text(_)) => None,
            (Some(_), _) => ranks.map(Rank).find(|&rank| self.of(rank) == Label::Text(label.as_bytes())),
        }
    }
}

fn lengths(offsets: &[u64]) -> impl Iterator<Item = u64> {
    offsets.windows(2).map(|ends| ends[1].saturating_sub(ends[0]))
}

impl Graph {
    pub(crate) fn map_labels(&self, ranks: Range<u32>) -> Result<Labels> {
        let is_text = self.shape.labels != LabelKind::Numbers;
        let words =
            self.map(Section::Labels, ranks.start.into()..u64::from(ranks.end) + u64::from(is_text))?;
        let text =
            is_text.then(|| self.map(Section::LabelText, words[0]..words[words.len() - 1])).transpose()?;
        let longest = if is_text { lengths(&words).max().unwrap_or(0) as usize } else { 0 };
        Ok(Labels { first: ranks.start, words: words.into(), text: text.map(Arc::new), longest })
    }

    /// The most bytes that any `count` labels take together. A mean would not do: the vertices of one
    /// clique are alike, and may all have long labels.
    pub(crate) fn longest_labels_bytes(&self, count: u64) -> Result<u64> {
        const LONGEST_NUMBER: u64 = 20;
        if self.shape.labels == LabelKind::Numbers {
            return Ok(LONGEST_NUMBER * count);
        }
        let mut longest = BinaryHeap::from(vec![Reverse(0); count as usize]);
        for start in (0..self.vertices()).step_by(SCAN_LABELS as usize) {
            let end = self.vertices().min(start + u64::from(SCAN_LABELS));
            for length in lengths(&self.map(Section::Labels, start..end + 1)?) {
                if let Some(mut shortest) = longest.peek_mut().filter(|shortest| shortest.0 < length) {
                    shortest.0 = length;
                }
            }
        }
        let sum = longest.iter().fold(0, |sum: u64, length| sum.saturating_add(length.0));
        Ok(sum.min(self.shape.section_bytes(Section::LabelText)))
    }

    /// All the labels in rank order, a few megabytes at a time.
    pub(crate) fn label_windows(&self) -> impl Iterator<Item = Result<(Range<u32>, Labels)>> {
        let mut next = 0;
        std::iter::from_fn(move || {
            let start = std::mem::replace(&mut next, self.shape.vertices);
            (start < self.shape.vertices).then(|| {
                let ranks = self.label_window(start)?;
                next = ranks.end;
                Ok((ranks.clone(), self.map_labels(ranks)?))
            })
        })
    }

    fn label_window(&self, start: u32) -> Result<Range<u32>> {
        let mut count = SCAN_LABELS.min(self.shape.vertices - start);
        if self.shape.labels != LabelKind::Numbers {
            let offset = |rank: u32| self.read_one::<u64>(Section::Labels, rank.into());
            while count > 1 && offset(start + count)?.wrapping_sub(offset(start)?) > SCAN_TEXT_BYTES {
                count /= 2;
            }
        }
        Ok(start..start + count)
    }

    /// Whether every label is a signed 64-bit integer in plain decimal, so that vertices can be listed as `i64`.
    /// The first call may read all the labels.
    pub fn has_integer_labels(&self) -> Result<bool> {
        self.unless_changed(|| Ok(self.label_type()? == LabelType::Integers))
    }

    pub(crate) fn label_type(&self) -> Result<LabelType> {
        if let Some(&known) = self.label_type.get() {
            return Ok(known);
        }
        for window in self.label_windows() {
            let (mut ranks, labels) = window?;
            if ranks.any(|rank| labels.of(Rank(rank)).integer().is_none()) {
                return Ok(*self.label_type.get_or_init(|| LabelType::Text.into()));
            }
        }
        Ok(*self.label_type.get_or_init(|| LabelType::Integers.into()))
    }

    /// Whether a vertex has exactly this label. It may read all the labels.
    pub fn has_label(&self, label: &str) -> Result<bool> {
        self.unless_changed(|| Ok(self.rank_of(label)?.is_some()))
    }

    fn rank_of(&self, label: &str) -> Result<Option<Rank>> {
        for window in self.label_windows() {
            let (ranks, labels) = window?;
            if let Some(rank) = labels.position(ranks, label) {
                return Ok(Some(rank));
            }
        }
        Ok(None)
    }

    pub(crate) fn find_label(&self, label: &str) -> Result<Rank> {
        self.rank_of(label)?.ok_or_else(|| {
            let message =
                format_args!("no vertex has the label {label:?}; spell it exactly as the input does");
            Error::at(ErrorKind::Input, &self.path, message)
        })
    }
}
