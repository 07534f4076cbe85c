//! Sparse matrices as `scipy.sparse.save_npz` writes them: a zip archive of NumPy arrays, which are read side by
//! side. The vertices are numbered from 0. As in Matrix Market, a stored zero is an edge, unless it only pads
//! a block or a diagonal.

mod array;

use array::NpyArray;

use crate::error::{Result, Setting, message};
use crate::input::InputFormat;
use crate::input::bytes::container::Zip;
use crate::input::edges::emitter::Emitter;
use crate::input::job::{ReadJob, shown};
use crate::input::numbers::Number;

/// What starts the names of the matrix's arrays. Benchmarks for graph learning keep other arrays beside them.
pub fn prefix(has_member: impl Fn(&str) -> bool) -> Option<&'static str> {
    let has_array = |prefix: &str, name: &str| has_member(&format!("{prefix}{name}.npy"));
    ["", "adj_", "adj_matrix."].into_iter().find(|prefix| {
        has_array(prefix, "shape") && (has_array(prefix, "format") || has_array(prefix, "indptr"))
    })
}

struct SparseReader<'z, 'a> {
    out: Emitter<'a>,
    values: NpyArray<'z>,
    order: u64,
    stored_zeros: u64,
    weight: Vec<u8>,
}

pub fn read(job: &ReadJob<'_>, zip: &Zip, prefix: &str) -> Result<()> {
    job.expect_format(InputFormat::Npz, "a SciPy sparse matrix")?;
    let name = |array: &str| format!("{prefix}{array}.npy");
    let has_array = |array: &str| zip.index_for_name(&name(array)).is_some();
    // An open member has its archive to itself.
    let mut zips = [(); 5].map(|()| zip.clone());
    let mut zips = zips.iter_mut();
    let mut open =
        |array: &str| NpyArray::open(job, zips.next().expect("no layout has more arrays"), name(array));

    let layout = if has_array("format") { open("format")?.text()? } else { b"csr".to_vec() };
    let mut shape = open("shape")?;
    let sizes = (0..shape.left.min(3)).map(|_| shape.index(u64::MAX)).collect::<Result<Vec<_>>>()?;
    let order = match sizes[..] {
        [rows, columns] if rows == columns => rows,
        _ => {
            return Err(job.fault(format_args!(
                "a matrix of shape {sizes:?} is not square, so it is no graph; save the adjacency matrix"
            )));
        }
    };
    job.check_vertices(order)?;
    let mut reader = SparseReader {
        out: Emitter::new(job),
        values: open("data")?,
        order,
        stored_zeros: 0,
        weight: Vec::new(),
    };
    match &layout[..] {
        b"csr" | b"csc" | b"bsr" => reader.read_compressed(open("indptr")?, open("indices")?)?,
        b"coo" if has_array("coords") => {
            let rows = open("coords")?;
            let mut columns = open("coords")?;
            if rows.is_column_major || rows.left / 2 != reader.values.left {
                return Err(rows.fault("is not a row of indices for each axis"));
            }
            (0..reader.values.left).try_for_each(|_| columns.number().map(drop))?;
            reader.read_coordinates(rows, columns)?;
        }
        b"coo" => reader.read_coordinates(open("row")?, open("col")?)?,
        b"dia" => reader.read_diagonals(open("offsets")?)?,
        _ => {
            return Err(
                job.fault(format_args!("the layout {} is not read; save the matrix as CSR", shown(&layout)))
            );
        }
    }
    let SparseReader { mut out, values, stored_zeros, .. } = reader;
    values.finish()?;
    order.checked_sub(1).map_or(Ok(()), |last| out.number_vertices(0..=last))?;
    if stored_zeros > 0 && job.options.filter.is_none() {
        let remedy = message![
            "call eliminate_zeros() before saving, or give ",
            Setting::MinWeight,
            ", if they are none"
        ];
        job.warn(message!["{stored_zeros} stored zeros were read as edges; ", remedy]);
    }
    out.finish(&format!("a SciPy sparse matrix in {}", String::from_utf8_lossy(&layout).to_uppercase()), None)
}

impl SparseReader<'_, '_> {
    /// Takes the next value as that of this cell.
    fn entry(&mut self, row: u64, column: u64, may_be_padding: bool) -> Result<()> {
        let value = self.values.number()?;
        let job = self.out.job;
        if self.values.left.is_multiple_of(1 << 18) {
            let total: u64 = self.values.shape.iter().product();
            job.runtime.progress("reading", "entries", total - self.values.left, Some(total));
        }
        if value.natural() == Some(0) {
            if may_be_padding {
                return Ok(());
            }
            self.stored_zeros += u64::from(row != column);
        }
        self.out.line += 1;
        let weight = job.options.filter.is_some().then(|| value.spelled(&mut self.weight));
        self.out.number_edge(row, column, self.out.passes(weight)?)
    }

    fn read_coordinates(&mut self, mut rows: NpyArray<'_>, mut columns: NpyArray<'_>) -> Result<()> {
        if columns.left != self.values.left {
            return Err(columns.fault("is not as long as the data"));
        }
        while self.values.left > 0 {
            self.entry(rows.index(self.order)?, columns.index(self.order)?, false)?;
        }
        rows.finish().and(columns.finish())
    }

    /// Rows of single cells or of blocks. Columns in their place give the transpose, which is the same graph.
    fn read_compressed(&mut self, mut starts: NpyArray<'_>, mut indices: NpyArray<'_>) -> Result<()> {
        let (count, height, width) = match self.values.shape[..] {
            [count] => (count, 1, 1),
            [count, height @ (1..), width @ (1..)] if !self.values.is_column_major => (count, height, width),
            _ => return Err(self.values.fault("is neither values nor blocks")),
        };
        let mut listed = starts.index(1)?;
        if starts.left.checked_mul(height) != Some(self.order) {
            return Err(starts.fault("does not fit the shape"));
        }
        for row in 0..self.order / height {
            let end = starts.index(count.saturating_add(1))?;
            for _ in 0..end.checked_sub(listed).ok_or_else(|| starts.fault("does not rise"))? {
                let column = indices.index(self.order / width)?;
                for down in 0..height {
                    for across in 0..width {
                        self.entry(row * height + down, column * width + across, height.max(width) > 1)?;
                    }
                }
            }
            listed = end;
        }
        starts.finish().and(indices.finish())
    }

    /// A row of values for each diagonal, each value under its own column.
    fn read_diagonals(&mut self, mut offsets: NpyArray<'_>) -> Result<()> {
        let ([count, length], false) = (&self.values.shape[..], self.values.is_column_major) else {
            return Err(self.values.fault("is not a row for each diagonal"));
        };
        let length = *length;
        for _ in 0..*count {
            let Number::Signed(offset) = offsets.number()? else {
                return Err(offsets.fault("is not integers"));
            };
            for column in 0..length {
                match column.checked_sub_signed(offset).filter(|&row| row.max(column) < self.order) {
                    Some(row) => self.entry(row, column, true)?,
                    None => self.values.number().map(drop)?,
                }
            }
        }
        offsets.finish()
    }
}
