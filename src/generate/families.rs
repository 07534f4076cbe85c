//! Graphs that a few numbers define.

use std::io::{self, Write};

use super::{EdgeWriter, Written};
use crate::error::{Error, ErrorKind, Result};
use crate::random::Random;

/// Codes keep a table of their words, and are nearly complete graphs.
const MOST_CODE_WORDS: u32 = 1 << 20;
/// From this density on, a coin a pair is cheaper than a logarithm an edge.
const DENSE: f64 = 0.1;

/// A kind of graph and its parameters.
#[derive(Clone, Copy, Debug)]
pub enum Family {
    /// The graph with the most maximal cliques for its size (Moon and Moser, 1965).
    MoonMoser { vertices: u32 },
    /// K(n-d,3,...,3), with the most for its degeneracy (Eppstein, Löffler and Strash, 2010).
    Extremal { vertices: u32, degeneracy: u32 },
    /// Each pair is an edge with this probability.
    Gnp { vertices: u32, probability: f64, seed: u64 },
    /// Each draw descends the adjacency matrix, taking its first three quadrants with these probabilities.
    Rmat { scale: u32, draws_per_vertex: u32, quadrants: [f64; 3], seed: u64 },
    /// All words of `bits` bits, adjacent when they differ in at least `distance` of them.
    Hamming { bits: u32, distance: u32 },
    /// As `Hamming`, on the words with `weight` ones.
    Johnson { bits: u32, weight: u32, distance: u32 },
}

impl Family {
    /// The number of vertices, or why the parameters define no graph.
    pub fn vertices(&self) -> Result<u32> {
        let is_probability = |p: &f64| (0.0..=1.0).contains(p);
        let (vertices, rule) = match *self {
            Self::MoonMoser { vertices } => ((vertices > 0).then_some(vertices), "N must be at least 1"),
            Self::Extremal { vertices, degeneracy } => (
                (degeneracy % 3 == 0 && vertices >= degeneracy.saturating_add(3)).then_some(vertices),
                "D must be a multiple of 3, and N at least D + 3",
            ),
            Self::Gnp { vertices, probability, .. } => (
                (vertices > 0 && is_probability(&probability)).then_some(vertices),
                "N must be at least 1, and P between 0 and 1",
            ),
            Self::Rmat { scale, quadrants, .. } => (
                1u32.checked_shl(scale).filter(|_| {
                    quadrants.iter().all(is_probability) && quadrants.iter().sum::<f64>() <= 1.0 + 1e-9
                }),
                "SCALE must be at most 31, and A, B and C probabilities that add up to at most 1",
            ),
            Self::Hamming { bits, distance } => (
                1u32.checked_shl(bits).filter(|&words| words <= MOST_CODE_WORDS && distance > 0),
                "BITS must be at most 20, and DISTANCE at least 1",
            ),
            Self::Johnson { bits, weight, distance } => (
                (bits <= 64 && weight <= bits && distance > 0)
                    .then(|| binomial(bits, weight))
                    .and_then(|words| u32::try_from(words).ok())
                    .filter(|&words| words <= MOST_CODE_WORDS),
                "BITS must be at most 64, WEIGHT at most BITS and DISTANCE at least 1, with at most 2^20 words",
            ),
        };
        vertices.ok_or_else(|| Error::new(ErrorKind::Usage, rule))
    }

    /// Writes the edges and then, if `keep_isolated`, a loop for each vertex that had none.
    pub fn write(&self, keep_isolated: bool, out: &mut dyn Write) -> io::Result<Written> {
        let n = self.vertices().map_err(io::Error::other)?;
        let mut edges = EdgeWriter::new(out, n);
        match *self {
            Self::MoonMoser { .. } => triples_after([3, 4, 2][n as usize % 3].min(n), n, &mut edges),
            Self::Extremal { degeneracy, .. } => triples_after(n - degeneracy, n, &mut edges),
            Self::Gnp { probability, seed, .. } => gnp(n, probability, Random::new(seed), &mut edges),
            Self::Rmat { scale, draws_per_vertex, quadrants, seed } => {
                rmat(scale, u64::from(draws_per_vertex) << scale, quadrants, Random::new(seed), &mut edges)
            }
            Self::Hamming { distance, .. } => hamming(n, distance, &mut edges),
            Self::Johnson { weight, distance, .. } => johnson(n, weight, distance, &mut edges),
        }?;
        if keep_isolated {
            edges.add_isolated()?;
        }
        edges.finish()
    }
}

fn binomial(n: u32, k: u32) -> u128 {
    (0..k).fold(1, |ways, i| ways * u128::from(n - i) / u128::from(i + 1))
}

/// The complete multipartite graph with one part of `first` vertices, and parts of three after it.
fn triples_after(first: u32, n: u32, edges: &mut EdgeWriter) -> io::Result<()> {
    (0..n).try_for_each(|a| {
        let next_part = if a < first { first } else { a + (3 - (a - first) % 3) };
        (next_part..n).try_for_each(|b| edges.line(a, b))
    })
}

fn pairs_where(n: u32, edges: &mut EdgeWriter, mut adjacent: impl FnMut(u32, u32) -> bool) -> io::Result<()> {
    (0..n).try_for_each(|a| (a + 1..n).filter(|&b| adjacent(a, b)).try_for_each(|b| edges.line(a, b)))
}

fn gnp(n: u32, probability: f64, mut random: Random, edges: &mut EdgeWriter) -> io::Result<()> {
    if probability >= DENSE {
        return pairs_where(n, edges, |_, _| random.unit() < probability);
    }
    if probability == 0.0 {
        return Ok(());
    }
    // The gap before the next edge is geometric, so the pairs in it cost nothing.
    let per_gap = (-probability).ln_1p();
    let mut gap = || ((1.0 - random.unit()).ln() / per_gap) as u64;
    let mut ahead = gap();
    for a in 0..n {
        let row = u64::from(n - a - 1);
        while ahead < row {
            edges.line(a, a + 1 + ahead as u32)?;
            ahead = (ahead + 1).saturating_add(gap());
        }
        ahead -= row;
    }
    Ok(())
}

/// An edge may be drawn twice: finding the repeats would take memory for every edge.
fn rmat(
    scale: u32,
    draws: u64,
    [a, b, c]: [f64; 3],
    mut random: Random,
    edges: &mut EdgeWriter,
) -> io::Result<()> {
    let bounds = [a, a + b, a + b + c];
    for _ in 0..draws {
        let mut row = 0;
        let mut column = 0;
        for _ in 0..scale {
            let draw = random.unit();
            let quadrant: u32 = bounds.iter().map(|&bound| u32::from(draw >= bound)).sum();
            (row, column) = (2 * row + quadrant / 2, 2 * column + quadrant % 2);
        }
        if row != column {
            edges.line(row, column)?;
        }
    }
    Ok(())
}

fn hamming(words: u32, distance: u32, edges: &mut EdgeWriter) -> io::Result<()> {
    let flips: Vec<u32> = (0..words).filter(|flip| flip.count_ones() >= distance).collect();
    (0..words).try_for_each(|a| {
        flips.iter().map(|flip| a ^ flip).filter(|&b| a < b).try_for_each(|b| edges.line(a, b))
    })
}

fn johnson(count: u32, weight: u32, distance: u32, edges: &mut EdgeWriter) -> io::Result<()> {
    // Gosper's step, to the next larger word with as many ones.
    let next = |&word: &u128| {
        let carried = word + (word & word.wrapping_neg());
        (word != 0).then(|| carried | (word ^ carried) >> (word.trailing_zeros() + 2))
    };
    let words: Vec<u128> =
        std::iter::successors(Some((1 << weight) - 1), next).take(count as usize).collect();
    pairs_where(count, edges, |a, b| (words[a as usize] ^ words[b as usize]).count_ones() >= distance)
}
