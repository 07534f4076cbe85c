//! How large anything in an input may be, and how the memory budget is shared out.

use crate::runtime::MIB;

/// A line of an edge list, or a record that spans lines.
pub const ROW_BYTES: usize = 1 << 20;
/// A line that lists all the neighbours of a vertex, or an XML element's text.
pub const LIST_BYTES: usize = 256 << 20;
pub const LABEL_BYTES: usize = 64 << 10;
/// Lists within lists in GML and JSON, elements within elements in XML, and subgraphs within subgraphs in DOT.
pub const NESTING: usize = 256;
/// The edges that DOT's `{a b} -- {c d}` may add to a file, beyond one for each name.
pub const GROUP_EDGES: u64 = 4_000_000;
/// Structs and lists in a Parquet schema. Each column keeps its whole path in memory.
pub const PARQUET_NESTING: usize = 64;
/// Runs of equal values take no room, so a small file could declare rows without end.
pub const PARQUET_ROWS_A_BYTE: u64 = 16_384;
pub const SHEETS: usize = 1024;
/// Excel's own limits.
pub const SHEET_ROWS: u64 = 1 << 20;
pub const SHEET_COLUMNS: u64 = 1 << 14;
/// A sheet's text over its XML, which shared strings and empty cells can raise.
pub const SHEET_EXPANSION: u64 = 64;
/// Archives and compression, one inside another.
pub const WRAPPINGS: usize = 6;
/// How much is read at a time, and parsed by one task. It fits in a core's second-level cache.
pub const CHUNK_BYTES: usize = 128 << 10;
/// A batch goes to the sink at this size.
pub const BATCH_BYTES: usize = 256 << 10;
/// The most that a task holds: a chunk and a batch, each with room to have grown.
const TASK_BYTES: u64 = MIB;
/// The least budget for one of several inputs that are read at once.
const LEAST_SHARE: u64 = 8 * MIB;

/// The memory that reading may use: 3/16 for tasks, 4/16 for what is held, and 9/16 for windows,
/// which lets the smallest budget open what `xz` and `zstd` write by default.
#[derive(Clone, Copy, Debug)]
pub struct InputLimits {
    total: u64,
    /// What the decompressors that are already open leave to the next.
    windows: u64,
    /// What the list of vertices leaves to anything else that is held.
    held: u64,
    /// The most that may work on one input.
    threads: usize,
}

impl InputLimits {
    pub fn new(total: u64) -> Self {
        Self { total, windows: total / 16 * 9, held: total / 4, threads: usize::MAX }
    }

    /// How many inputs can be read at once, each with a budget that opens ordinary files.
    pub fn most_shares(self) -> usize {
        (self.total / LEAST_SHARE).max(1) as usize
    }

    /// For one of `count` inputs that are read at once, on so many threads.
    pub fn share(self, count: usize, threads: usize) -> Self {
        let part = |bytes: u64| bytes / count as u64;
        Self { total: part(self.total), windows: part(self.windows), held: part(self.held), threads }
    }

    pub fn threads(self) -> usize {
        self.threads
    }

    pub fn tasks(self) -> usize {
        (self.total / 16 * 3 / TASK_BYTES).clamp(1, 1024) as usize
    }

    /// For a long line, or for a table of the vertices.
    pub fn held(self) -> u64 {
        self.held
    }

    /// For the footer and the pages of a Parquet file, which are its windows.
    pub fn pages(self) -> u64 {
        self.total / 16 * 9
    }

    /// Sets `bytes` aside for the whole reading, and always leaves room for a row.
    pub fn after_holding(self, bytes: u64) -> Self {
        Self { held: self.held.saturating_sub(bytes).max(2 * ROW_BYTES as u64), ..self }
    }

    /// The memory cap under which `share` would be `needed`. Reading gets at least a quarter of a cap.
    pub fn cap_that_grows(self, share: u64, needed: u64) -> u64 {
        (4.01 * self.total as f64 * needed as f64 / share.max(1) as f64) as u64
    }

    /// Splits off the window of a decompressor, and leaves a little for one inside it.
    pub fn take_window(&mut self) -> u64 {
        let window = self.windows - self.windows / 16;
        self.windows -= window;
        window
    }
}
