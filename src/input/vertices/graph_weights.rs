//! The weights that a DIMACS or METIS graph holds for its own vertices.

use std::io::Read;

use crate::error::Result;
use crate::input::bytes::text::{Text, words};
use crate::input::edges::emitter::Emitter;
use crate::input::formats::dimacs::{self, ProblemLine};
use crate::input::formats::{dimacs_binary, metis};
use crate::input::job::{ReadJob, shown};

/// Takes the line, the number and the weight of a vertex.
type TakeWeight<'a> = dyn FnMut(u64, u64, &[u8]) -> Result<()> + 'a;

/// Reads the weights if `text` is such a graph, and tells whether it was.
pub fn read(text: &mut Text<'_>, take: &mut TakeWeight<'_>) -> Result<bool> {
    let job = text.job;
    let sample = text.sample();
    // A few pairs of numbers can be METIS by chance, and are far more likely a table of weights.
    let could_be_table = || sample.data_lines().all(|line| words(line).count() == 2) && !metis::is_named(job);
    if dimacs::is_start(sample) {
        let mut weights = DimacsWeights::new(job);
        while let Some((number, line)) = text.next_line()? {
            weights.read_line(number, line, take)?;
        }
        weights.finish(take)?;
    } else if !could_be_table() && metis::is_start(job, sample) {
        read_metis(text, take)?;
    } else {
        return Ok(false);
    }
    Ok(true)
}

/// The weights are in the text that comes before the matrix.
pub fn read_binary_dimacs(job: &ReadJob<'_>, source: &mut dyn Read, take: &mut TakeWeight<'_>) -> Result<()> {
    let preamble = dimacs_binary::read_preamble(job, &mut std::io::BufReader::new(source))?;
    let mut weights = DimacsWeights::new(job);
    (2..)
        .zip(preamble.split(|&byte| byte == b'\n'))
        .try_for_each(|(number, line)| weights.read_line(number, line, take))?;
    weights.finish(take)
}

struct DimacsWeights<'a> {
    out: Emitter<'a>,
    /// As the `p` line declares them.
    vertices: Option<u64>,
    /// A bit for each declared vertex that has a weight.
    weighed: Vec<u64>,
    has_weights: bool,
    /// A `d` line says that `v` lines are coordinates. Benchmarks for vertex cover use them for weights.
    has_coordinates: bool,
}

impl<'a> DimacsWeights<'a> {
    fn new(job: &'a ReadJob<'a>) -> Self {
        Self {
            out: Emitter::new(job),
            vertices: None,
            weighed: Vec::new(),
            has_weights: false,
            has_coordinates: false,
        }
    }

    fn read_line(&mut self, number: u64, line: &[u8], take: &mut TakeWeight<'_>) -> Result<()> {
        self.out.line = number;
        let mut fields = words(line);
        match fields.next() {
            Some(b"p" | b"P") if self.vertices.is_none() => {
                let Some(ProblemLine { vertices, .. }) = ProblemLine::parse(line) else { return Ok(()) };
                self.out.job.check_vertices(vertices)?;
                self.vertices = Some(vertices);
                self.weighed = vec![0; vertices as usize / 64 + 1];
            }
            Some(b"d") => self.has_coordinates = true,
            Some(b"v") if self.has_coordinates || fields.clone().count() != 2 => {}
            Some(b"n" | b"v") => {
                let vertex =
                    self.out.id(fields.next(), &self.vertices.map_or(0..=u64::MAX, |count| 1..=count))?;
                let (Some(weight), None) = (fields.next(), fields.next()) else {
                    return Err(self.out.fault(format_args!(
                        "expected `n VERTEX WEIGHT`, found {}; correct it",
                        shown(line)
                    )));
                };
                if let Some(word) = self.weighed.get_mut(vertex as usize / 64) {
                    *word |= 1 << (vertex % 64);
                }
                self.has_weights = true;
                take(number, vertex, weight)?;
            }
            _ => {}
        }
        Ok(())
    }

    /// The format gives a vertex without an `n` line the weight 1.
    fn finish(self, take: &mut TakeWeight<'_>) -> Result<()> {
        let job = self.out.job;
        if !self.has_weights {
            return Err(job.fault(
                "this DIMACS graph has no `n` lines, so no vertex weights; give a table of label and weight",
            ));
        }
        let is_unweighed = |&vertex: &u64| self.weighed[vertex as usize / 64] >> (vertex % 64) & 1 == 0;
        let mut unweighed = (1..=self.vertices.unwrap_or(0)).filter(is_unweighed);
        if let count @ 1.. = unweighed.clone().count() {
            job.runtime
                .note(format_args!("{}: vertices without an `n` line weigh 1: {count}", job.name.display()));
        }
        unweighed.try_for_each(|vertex| take(self.out.line, vertex, b"1"))
    }
}

fn read_metis(text: &mut Text<'_>, take: &mut TakeWeight<'_>) -> Result<()> {
    let job = text.job;
    let header = metis::read_header(text)?;
    let field = match header.vertex_weights {
        1 => header.vertex_fields - 1,
        0 => {
            return Err(job.fault("this METIS graph has no vertex weights; give a table of label and weight"));
        }
        several => {
            let remedy = "give the one that you want as a table of label and weight";
            return Err(
                job.fault(format_args!("this METIS graph has {several} weights for each vertex; {remedy}"))
            );
        }
    };
    let mut vertex = 0;
    while vertex < header.vertices
        && let Some((number, line)) = text.next_line()?
    {
        if !metis::is_comment(line) {
            vertex += 1;
            take(number, vertex, words(line).nth(field).unwrap_or_default())?;
        }
    }
    job.check_count(vertex, header.vertices, "vertices")
}
