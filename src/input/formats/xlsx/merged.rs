//! Cells that are merged down a column, as pandas writes an index. Only the first of them stores the value.

use std::collections::BTreeMap;
use std::io::Read;

use memchr::memmem;

use crate::error::Result;
use crate::input::job::ReadJob;

const MARK: &[u8] = b"mergeCell ref=";
/// Enough for the mark and the longest range.
const TAG_BYTES: usize = 48;
/// An entry of a map, with its share of a node.
const ENTRY_BYTES: usize = 64;

#[derive(Default)]
pub struct MergedCells {
    /// The last row of each range, by its first row and its column.
    ranges: BTreeMap<[u64; 2], u64>,
    /// The last row and the value of the range that is open in a column.
    open: BTreeMap<u64, (u64, Vec<u8>)>,
}

impl MergedCells {
    /// A sheet lists them after its cells. A search of its bytes finds them far sooner than parsing it twice would.
    pub fn find(job: &ReadJob<'_>, sheet: &mut dyn Read) -> Result<Self> {
        let mut merged = Self::default();
        let mut bytes = Vec::new();
        while sheet.take(1 << 16).read_to_end(&mut bytes).map_err(|cause| job.read_fault(cause))? > 0 {
            job.runtime.check_stop()?;
            for start in
                memmem::find_iter(&bytes, MARK).filter(|&at| at > 0 && b"<:".contains(&bytes[at - 1]))
            {
                merged.ranges.extend(range(&bytes[start + MARK.len()..]));
            }
            job.check_held("the list of its merged cells", ENTRY_BYTES * merged.ranges.len())?;
            bytes.drain(..bytes.len().saturating_sub(TAG_BYTES));
        }
        Ok(merged)
    }

    /// Adds to a row the values that reach it from above.
    pub fn fill(&mut self, number: u64, row: &mut BTreeMap<u64, Vec<u8>>, job: &ReadJob<'_>) -> Result<()> {
        self.open.retain(|_, &mut (last, _)| last >= number);
        for (&[_, column], &last) in self.ranges.range([number, 0]..[number + 1, 0]) {
            self.open.extend(row.get(&column).map(|value| (column, (last, value.clone()))));
        }
        job.check_held("its merged cells", self.open.values().map(|(_, value)| 3 * value.len()).sum())?;
        for (&column, (_, value)) in &self.open {
            row.entry(column).or_insert_with(|| value.clone());
        }
        Ok(())
    }
}

/// The range in one column that starts `text`, such as `"A2:A5"`.
fn range(text: &[u8]) -> Option<([u64; 2], u64)> {
    let (quote, rest) = text.split_first()?;
    let (first, last) = str::from_utf8(&rest[..memchr::memchr(*quote, rest)?]).ok()?.split_once(':')?;
    let row =
        |place: &str| place.trim_start_matches(|letter: char| letter.is_ascii_alphabetic()).parse().ok();
    (column(first) == column(last)).then_some(([row(first)?, column(first)], row(last)?))
}

/// The column of a place such as `AB12`.
pub fn column(place: &str) -> u64 {
    let letters = place.bytes().take_while(u8::is_ascii_alphabetic).take(4);
    letters.fold(0, |column, letter| 26 * column + u64::from(letter.to_ascii_uppercase() - b'A' + 1))
}
