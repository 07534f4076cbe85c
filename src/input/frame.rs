//! The columns of a data frame that hold its edges, by the rule for a table in a file.

use crate::error::Result;
use crate::input::bytes::text::Sample;
use crate::input::job::ReadJob;
use crate::input::job::batch::NoSink;
use crate::input::job::limits::InputLimits;
use crate::input::job::settings::ReadSettings;
use crate::input::table::{self, EdgeColumns, cells};
use crate::input::{InputFormat, ReadOptions};
use crate::runtime::{MIB, Runtime};

/// `rows` are the names and then the first rows, as text. `is_whole` says that there are no more.
pub fn frame_columns(rows: &[Vec<String>], is_whole: bool, options: &ReadOptions) -> Result<EdgeColumns> {
    let mut settings = cells::options(&ReadSettings::resolve(options)?, InputFormat::Parquet);
    (settings.header, settings.comment) = (Some(true), None);
    let mut text = Vec::new();
    for row in rows {
        for cell in row {
            cells::push(cell.as_bytes(), &settings, &mut text);
            text.push(b'\t');
        }
        text.pop();
        text.push(b'\n');
    }
    let runtime = Runtime::default();
    let job = ReadJob::new("the table".into(), InputLimits::new(16 * MIB), &settings, &runtime, &NoSink);
    table::edge_columns(&job, Sample { text: &text, is_whole })
}
