//! One array in NumPy's `.npy` format, read item by item.

use std::io::{BufReader, Read};

use crate::error::{Error, Result};
use crate::input::bytes::container::Zip;
use crate::input::bytes::container::open_member;
use crate::input::job::{ReadJob, shown};
use crate::input::numbers::Number;

const LONGEST_HEADER: u64 = 64 << 10;

pub struct NpyArray<'z> {
    job: &'z ReadJob<'z>,
    name: String,
    source: BufReader<Box<dyn Read + 'z>>,
    /// NumPy's letter for the type.
    kind: u8,
    item_bytes: usize,
    is_big_endian: bool,
    pub is_column_major: bool,
    pub shape: Vec<u64>,
    /// The items not yet read.
    pub left: u64,
}

impl<'z> NpyArray<'z> {
    pub fn open(job: &'z ReadJob<'z>, zip: &'z mut Zip, name: String) -> Result<Self> {
        let source: Box<dyn Read> = Box::new(open_member(job, zip, &name)?);
        let mut source = BufReader::with_capacity(64 << 10, source);
        let mut take = |length: u64| {
            let mut bytes = Vec::new();
            (&mut source)
                .take(length)
                .read_to_end(&mut bytes)
                .map(|_| bytes)
                .map_err(|cause| job.read_fault(cause))
        };
        let width = match take(8)?.strip_prefix(b"\x93NUMPY") {
            Some([1, _]) => 2,
            Some([2 | 3, _]) => 4,
            _ => return Err(damaged(job, &name, "is not a NumPy array")),
        };
        let length = take(width)?.iter().rev().fold(0, |length, &byte| length << 8 | u64::from(byte));
        let header = String::from_utf8_lossy(&take(length.min(LONGEST_HEADER))?).replace('"', "'");
        let after = |key: &str| Some(header.split_once(key)?.1.trim_start_matches([' ', ':']));
        let sizes = after("'shape'").and_then(|rest| rest.strip_prefix('(')?.split_once(')'));
        let shape: Option<Vec<u64>> = sizes.and_then(|(sizes, _)| {
            let sizes = sizes.split(',').map(|size| size.trim().trim_end_matches('L'));
            sizes.filter(|size| !size.is_empty()).map(|size| size.parse().ok()).collect()
        });
        let count = shape.iter().flatten().try_fold(1u64, |count, &size| count.checked_mul(size));
        let descr = after("'descr'").and_then(|rest| rest.strip_prefix('\'')?.split('\'').next());
        let (Some(shape), Some(left), Some(descr), ..=LONGEST_HEADER) = (shape, count, descr, length) else {
            return Err(damaged(job, &name, "has a header that is not NumPy's"));
        };
        let (kind, item_bytes) = match (descr.as_bytes(), descr.get(2..).and_then(|size| size.parse().ok())) {
            (&[_, kind @ (b'b' | b'i' | b'u'), ..], Some(size @ (1 | 2 | 4 | 8)))
            | (&[_, kind @ b'f', ..], Some(size @ (4 | 8)))
            | (&[_, kind @ (b'S' | b'U'), ..], Some(size @ 1..=3)) => (kind, size),
            _ => {
                let kind = shown(descr.as_bytes());
                return Err(job.fault(format_args!(
                    "{name} has the type {kind}, which is not read; save it as integers, float32 or float64"
                )));
            }
        };
        let is_column_major = after("'fortran_order'").is_some_and(|rest| rest.starts_with("True"));
        Ok(Self {
            job,
            name,
            source,
            kind,
            item_bytes,
            is_big_endian: descr.starts_with('>'),
            is_column_major,
            shape,
            left,
        })
    }

    pub fn fault(&self, cause: &str) -> Error {
        damaged(self.job, &self.name, cause)
    }

    pub fn number(&mut self) -> Result<Number> {
        let mut bytes = [0; 8];
        let item = &mut bytes[..self.item_bytes];
        self.left = self.left.checked_sub(1).ok_or_else(|| self.fault("has too few items"))?;
        self.source.read_exact(item).map_err(|cause| match cause.kind() {
            std::io::ErrorKind::UnexpectedEof if cause.get_ref().is_none() => self.fault("is cut short"),
            _ => self.job.read_fault(cause),
        })?;
        if self.is_big_endian {
            item.reverse();
        }
        let bits = u64::from_le_bytes(bytes);
        let spare = 64 - 8 * self.item_bytes;
        Ok(match (self.kind, self.item_bytes) {
            (b'f', 4) => Number::Single(f32::from_bits(bits as u32)),
            (b'f', _) => Number::Double(f64::from_bits(bits)),
            (b'i', _) => Number::Signed((bits << spare) as i64 >> spare),
            _ => Number::Unsigned(bits),
        })
    }

    /// The next item, which must be a whole number below `bound`.
    pub fn index(&mut self, bound: u64) -> Result<u64> {
        self.number()?
            .natural()
            .filter(|&index| index < bound)
            .ok_or_else(|| self.fault("has an index that is out of range"))
    }

    /// The rest as ASCII text.
    pub fn text(mut self) -> Result<Vec<u8>> {
        let mut text = Vec::new();
        (&mut self.source).take(64).read_to_end(&mut text).map_err(|cause| self.job.read_fault(cause))?;
        text.retain(|&byte| byte != 0);
        Ok(text)
    }

    /// Reads to the end, where the archive's checksum is tested.
    pub fn finish(mut self) -> Result<()> {
        std::io::copy(&mut self.source, &mut std::io::sink())
            .map(drop)
            .map_err(|cause| self.job.read_fault(cause))
    }
}

fn damaged(job: &ReadJob<'_>, name: &str, cause: &str) -> Error {
    job.fault(format_args!("{name} {cause}; save the matrix again with scipy.sparse.save_npz"))
}
