//! Finds an edge's weight among its attributes, in the formats that have no columns.

use crate::error::{Result, Setting, message};
use crate::input::Column;
use crate::input::job::ReadJob;

/// Attributes are named in any letter case.
pub fn is_same_name(name: &[u8], wanted: &str) -> bool {
    name.eq_ignore_ascii_case(wanted.as_bytes())
        || !wanted.is_ascii() && String::from_utf8_lossy(name).to_lowercase() == wanted.to_lowercase()
}

/// Holds the attribute that the user names, or else `weight`, or else `value`.
#[derive(Clone)]
pub struct WeightAttribute<'a> {
    wanted: Option<&'a str>,
    /// The best so far, with its rank.
    found: Option<(usize, Vec<u8>)>,
}

impl<'a> WeightAttribute<'a> {
    pub fn new(job: &ReadJob<'a>, format: &str) -> Result<Self> {
        let wanted = match &job.options.weight_column {
            Some(Column::Name(name)) => Some(name.as_str()),
            Some(Column::Number(_)) => {
                let remedy = message!["give ", Setting::WeightColumn, " an attribute's name"];
                return Err(job.fault(message!["{format} has no columns; ", remedy]));
            }
            None => None,
        };
        Ok(Self { wanted, found: None })
    }

    /// Whether an attribute of this name may be the weight. The lowest rank wins.
    pub fn rank(&self, name: &[u8]) -> Option<usize> {
        let names = if self.wanted.is_some() { self.wanted.as_slice() } else { &["weight", "value"] };
        names.iter().position(|wanted| is_same_name(name, wanted))
    }

    pub fn offer(&mut self, name: &[u8], value: &[u8]) {
        if let Some(rank) = self.rank(name) {
            self.offer_ranked(rank, value);
        }
    }

    pub fn offer_ranked(&mut self, rank: usize, value: &[u8]) {
        let value = value.trim_ascii();
        if !value.is_empty() && self.found.as_ref().is_none_or(|&(best, _)| rank < best) {
            self.found = Some((rank, value.to_vec()));
        }
    }

    /// As [`Self::offer_ranked`], for a value that overrides an earlier one of the same attribute.
    pub fn replace(&mut self, rank: usize, value: &[u8]) {
        if !value.trim_ascii().is_empty() {
            self.found.take_if(|(best, _)| *best == rank);
        }
        self.offer_ranked(rank, value);
    }

    /// Takes the weight in `defaults`, unless it has as good a one.
    pub fn inherit(&mut self, defaults: &Self) {
        if let Some((rank, value)) = &defaults.found {
            self.offer_ranked(*rank, value);
        }
    }

    pub fn clear(&mut self) {
        self.found = None;
    }

    pub fn get(&self) -> Option<&[u8]> {
        self.found.as_ref().map(|(_, value)| &value[..])
    }

    /// For the formats in which an edge weighs 1 unless it says otherwise.
    pub fn get_or_one(&self) -> Option<&[u8]> {
        self.get().or(self.rank(b"weight").map(|_| &b"1"[..]))
    }
}
