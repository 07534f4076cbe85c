//! Predicts how much a search will spill, from a few of its rows.

use super::window::{Window, row_width};
use crate::bits::{Place, set};
use crate::error::Result;
use crate::graph::{Graph, Rank, Side};
use crate::random::Random;

const ROOTS: u64 = 128;
const ROWS_A_ROOT: usize = 3;

/// The bytes that the rows of `windows` will take, as a share of [`Window::most_row_bytes`].
pub(crate) fn spilled_share(graph: &Graph, windows: &[Window]) -> Result<f64> {
    let stride = windows.iter().map(Window::most_row_bytes).sum::<u64>().div_ceil(ROOTS).max(1);
    let mut random = Random::new(0);
    let mut shares = Vec::new();
    let mut passed = 0;
    for window in windows {
        let draws = (passed + window.most_row_bytes()) / stride - passed / stride;
        passed += window.most_row_bytes();
        for _ in 0..draws {
            let root = Rank(window.span.start + random.below(window.span.len() as u64) as u32);
            sample_root(graph, root, window.earlier > 0, &mut random, &mut shares)?;
        }
    }
    Ok(shares.iter().sum::<f64>() / shares.len().max(1) as f64)
}

fn sample_root(
    graph: &Graph,
    root: Rank,
    has_excluded: bool,
    random: &mut Random,
    shares: &mut Vec<f64>,
) -> Result<()> {
    let mut reader = graph.list_reader();
    let later = reader.of(Side::Later, root)?.to_vec();
    let earlier = if has_excluded { graph.list_span(Side::Earlier, root)? } else { 0..0 };
    let most = row_width(later.len()) + 2 * set::words_for(later.len());
    for _ in (0..ROWS_A_ROOT).filter(|_| !later.is_empty()) {
        let drawn = random.below(later.len() as u64 + earlier.end.saturating_sub(earlier.start));
        let vertex = match later.get(drawn as usize) {
            Some(&vertex) => vertex,
            None => graph.read_one(Side::Earlier.items(), earlier.start + drawn - later.len() as u64)?,
        };
        let places = reader.of(Side::Later, vertex)?.iter().filter_map(|&other| Place::of(other, &later));
        let bytes: u32 =
            set::of(later.len(), places).into_iter().filter(|&word| word != 0).map(entry_bytes).sum();
        shares.push(f64::from(bytes) / most as f64);
    }
    Ok(())
}

/// What `word` takes in a patch. A lone byte mostly follows a long gap, whose header takes two.
fn entry_bytes(word: u64) -> u32 {
    let size = 8 - word.trailing_zeros() / 8 - word.leading_zeros() / 8;
    size + 1 + u32::from(size == 1)
}
