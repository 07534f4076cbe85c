//! `--long`: sets as a table with a row for each member, which Cytoscape, R and spreadsheets import.

use std::io::{self, Write};

use clap::Args;

use super::stdout::stdout;

#[derive(Args, Clone, Copy, Debug)]
pub struct LongFlag {
    /// Print the header "set<TAB>vertex" and a row for each member, instead of a line for each set
    #[arg(long, conflicts_with = "json")]
    pub long: bool,
}

impl LongFlag {
    /// Standard output, for sets that are written a line each.
    pub fn stdout(self) -> Box<dyn Write + Send> {
        if self.long { Box::new(LongRows::new(stdout())) } else { Box::new(stdout()) }
    }
}

/// Turns lines of labels into rows. A label's own tabs and line ends are escaped, so any other is a separator.
struct LongRows<W: Write> {
    out: W,
    rows: Vec<u8>,
    /// The number of the set that is being written.
    set: u64,
    is_in_row: bool,
}

impl<W: Write> LongRows<W> {
    fn new(out: W) -> Self {
        Self { out, rows: b"set\tvertex\n".to_vec(), set: 1, is_in_row: false }
    }
}

impl<W: Write> Write for LongRows<W> {
    fn write(&mut self, lines: &[u8]) -> io::Result<usize> {
        const PIECE_BYTES: usize = 1 << 16;
        let lines = &lines[..lines.len().min(PIECE_BYTES)];
        for piece in lines.split_inclusive(|byte| b"\t\n".contains(byte)) {
            if !self.is_in_row {
                write!(self.rows, "{}\t", self.set)?;
            }
            let label = piece.strip_suffix(b"\t").or(piece.strip_suffix(b"\n"));
            self.rows.extend(label.unwrap_or(piece));
            self.rows.extend(label.map(|_| b'\n'));
            self.is_in_row = label.is_none();
            self.set += u64::from(piece.ends_with(b"\n"));
        }
        self.out.write_all(&std::mem::take(&mut self.rows)).map(|()| lines.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.write_all(&std::mem::take(&mut self.rows)).and_then(|()| self.out.flush())
    }
}

/// A table without sets still has its header.
impl<W: Write> Drop for LongRows<W> {
    fn drop(&mut self) {
        let _ = self.flush();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lines_become_rows_wherever_they_are_cut() {
        let lines = b"a\tb\\tc\n\nd\t\n";
        for length in 1..=lines.len() {
            let mut table = Vec::new();
            let mut rows = LongRows::new(&mut table);
            lines.chunks(length).for_each(|piece| rows.write_all(piece).unwrap());
            drop(rows);
            assert_eq!(table, b"set\tvertex\n1\ta\n1\tb\\tc\n2\t\n3\td\n3\t\n");
        }
    }
}
