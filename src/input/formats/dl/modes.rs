//! Whether the rows and the columns of a DL file are the same vertices, judged by their labels.

use std::collections::{HashMap, HashSet};

use super::header::DlHeader;
use crate::error::Result;
use crate::input::job::ReadJob;
use crate::input::job::batch::Texts;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Modes {
    /// Both have the same labels, in any order and letter case.
    OneByLabel,
    /// Column `i` is row `i`, and has no label, a short one or a number.
    OneByPlace,
    Two,
}

impl Modes {
    pub fn of(job: &ReadJob<'_>, header: &DlHeader, [rows, columns]: [&Texts; 2]) -> Result<Self> {
        if header.states_two_modes {
            return Ok(Self::Two);
        } else if rows.len() == 0 || columns.len() == 0 {
            return Ok(Self::OneByPlace);
        } else if permutation(rows, columns).is_some() {
            return Ok(Self::OneByLabel);
        }
        let stands_for_its_row = |&(number, (row, column)): &(u64, (&[u8], &[u8]))| {
            row.iter().zip(column).all(|(one, other)| one.eq_ignore_ascii_case(other))
                && column.len() <= row.len()
                || header.has_one_size && column == number.to_string().as_bytes()
        };
        let alike = (1..).zip(rows.iter().zip(columns.iter())).filter(stands_for_its_row).count();
        if alike == columns.len() || header.has_one_size && 2 * alike >= columns.len() {
            return Ok(Self::OneByPlace);
        } else if !header.has_one_size {
            return Ok(Self::Two);
        }
        let remedy = "give the columns the rows' labels if they are the same vertices, and write `nr=` and `nc=` if not";
        let row_labels: HashSet<&[u8]> = rows.iter().collect();
        if columns.iter().any(|label| row_labels.contains(label)) {
            return Err(job.fault(format_args!("the rows and the columns share only some labels; {remedy}")));
        }
        job.warn(format_args!("`n=` declares one mode, but the columns have labels of their own, so they were read as other vertices; {remedy}"));
        Ok(Self::Two)
    }
}

/// The index among `names` of each of `labels`, if the two differ only in order and letter case.
pub fn permutation(names: &Texts, labels: &Texts) -> Option<Vec<usize>> {
    if names.len() != labels.len() {
        return None;
    } else if names.iter().eq(labels.iter()) {
        return Some((0..names.len()).collect());
    }
    // UCINET ignores letter case and other programs do not, so exact matches come first.
    [<[u8]>::to_vec, <[u8]>::to_ascii_lowercase].into_iter().find_map(|key| {
        let mut unmatched: HashMap<Vec<u8>, usize> = names.iter().map(key).zip(0..).collect();
        labels.iter().map(|label| unmatched.remove(&key(label))).collect()
    })
}
