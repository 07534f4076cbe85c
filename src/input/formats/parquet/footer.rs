//! The footer of a Parquet file. The crate recurses into the schema without a bound, so its depth is checked first.

use parquet::file::metadata::{
    ParquetMetaData, ParquetMetaDataOptions, ParquetMetaDataReader, ParquetStatisticsPolicy,
};
use parquet::file::reader::ChunkReader;

use super::pages::PageFile;
use super::thrift::{LIST, Thrift};
use super::{damaged, guarded};
use crate::error::Result;
use crate::input::bytes::cursor::FileCursor;
use crate::input::job::ReadJob;
use crate::input::job::limits::{PARQUET_NESTING, PARQUET_ROWS_A_BYTE};

/// A footer takes about this many times its length in memory, once it is parsed.
const FOOTER_GROWTH: u64 = 8;

/// Returns the footer, and the memory that it takes.
pub fn read(job: &ReadJob<'_>, file: &FileCursor) -> Result<(ParquetMetaData, u64)> {
    let tail = |length: u64| {
        let start =
            file.length.checked_sub(length).ok_or_else(|| damaged(job, "it is shorter than its footer"))?;
        guarded(job, || PageFile::new(file, u64::MAX).get_bytes(start, length as usize))
    };
    let length = match tail(8)?[..] {
        [a, b, c, d, b'P', b'A', b'R', b'1'] => u64::from(u32::from_le_bytes([a, b, c, d])),
        _ => return Err(damaged(job, "it has no footer")),
    };
    let memory = FOOTER_GROWTH * length.min(file.length);
    let allowed = job.budget.pages() / 2;
    if memory > allowed {
        return Err(job.too_large("its footer", memory, allowed));
    }
    let footer = tail(length + 8)?;
    match schema_depth(&footer) {
        Some(..=PARQUET_NESTING) => {}
        Some(_) => {
            return Err(job.fault(format_args!(
                "its columns nest deeper than the limit of {PARQUET_NESTING}; save the edges on their own"
            )));
        }
        None => return Err(damaged(job, "its footer is malformed")),
    }
    let options = ParquetMetaDataOptions::new()
        .with_column_stats_policy(ParquetStatisticsPolicy::SkipAll)
        .with_size_stats_policy(ParquetStatisticsPolicy::SkipAll);
    let footer =
        guarded(job, || ParquetMetaDataReader::decode_metadata_with_options(&footer, Some(&options)))?;
    let rows = footer.row_groups().iter().map(|group| group.num_rows() as u64).fold(0, u64::saturating_add);
    if rows > PARQUET_ROWS_A_BYTE.saturating_mul(file.length) {
        return Err(job.fault(format_args!(
            "declares {rows} rows, past the limit of {PARQUET_ROWS_A_BYTE} for each of its bytes; save it without repeated rows"
        )));
    }
    Ok((footer, memory))
}

/// The schema is the footer's field 2: a tree in preorder, whose nodes count their children in field 5.
fn schema_depth(footer: &[u8]) -> Option<usize> {
    let mut deepest = 0;
    Thrift(footer).for_each_field(|thrift, number, kind| {
        if number != 2 {
            return thrift.skip(kind, PARQUET_NESTING);
        }
        let mut awaited: Vec<u64> = Vec::new();
        for _ in 0..thrift.list().filter(|_| kind == LIST)?.0 {
            let mut children = 0;
            thrift.for_each_field(|thrift, number, kind| match number {
                5 => thrift.varint().map(|zigzag| children = zigzag / 2),
                _ => thrift.skip(kind, PARQUET_NESTING),
            })?;
            deepest = deepest.max(awaited.len());
            awaited.last_mut().into_iter().for_each(|left| *left -= 1);
            awaited.push(children);
            while awaited.pop_if(|left| *left == 0).is_some() {}
        }
        Some(())
    })?;
    Some(deepest)
}
