//! Generated graphs, streamed as edge lists on the vertices `0..n`.
//!
//! This serves `mce gen`, and is no part of the library's stable interface.

mod copies;
mod families;
mod permutation;

use std::io::{self, Write};

pub use copies::Copies;
pub use families::Family;

/// How much was written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize)]
pub struct Written {
    /// The vertices that some line names.
    pub vertices: u64,
    /// The lines that are not loops.
    pub edges: u64,
}

/// Two 32-bit numbers, a space and a newline.
const LONGEST_LINE: usize = 22;

fn push_line(text: &mut Vec<u8>, [from, to]: [u32; 2]) {
    let mut digits = itoa::Buffer::new();
    text.extend_from_slice(digits.format(from).as_bytes());
    text.push(b' ');
    text.extend_from_slice(digits.format(to).as_bytes());
    text.push(b'\n');
}

/// Writes edges as they come, and remembers in a bit a vertex which vertices have had one.
struct EdgeWriter<'a> {
    out: &'a mut dyn Write,
    text: Vec<u8>,
    vertices: u32,
    named: Vec<u64>,
    edges: u64,
}

impl<'a> EdgeWriter<'a> {
    const BUFFER_BYTES: usize = 1 << 16;

    fn new(out: &'a mut dyn Write, vertices: u32) -> Self {
        let text = Vec::with_capacity(Self::BUFFER_BYTES + LONGEST_LINE);
        Self { out, text, vertices, named: vec![0; vertices.div_ceil(64) as usize], edges: 0 }
    }

    fn line(&mut self, from: u32, to: u32) -> io::Result<()> {
        for vertex in [from, to] {
            self.named[vertex as usize / 64] |= 1 << (vertex % 64);
        }
        self.edges += u64::from(from != to);
        push_line(&mut self.text, [from, to]);
        if self.text.len() >= Self::BUFFER_BYTES {
            self.out.write_all(&self.text)?;
            self.text.clear();
        }
        Ok(())
    }

    /// An edge list can only name a vertex without edges by a loop.
    fn add_isolated(&mut self) -> io::Result<()> {
        for vertex in 0..self.vertices {
            if self.named[vertex as usize / 64] >> (vertex % 64) & 1 == 0 {
                self.line(vertex, vertex)?;
            }
        }
        Ok(())
    }

    fn finish(self) -> io::Result<Written> {
        self.out.write_all(&self.text)?;
        let vertices = self.named.iter().map(|word| u64::from(word.count_ones())).sum();
        Ok(Written { vertices, edges: self.edges })
    }
}
