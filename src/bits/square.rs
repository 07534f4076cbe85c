//! Square bit matrices, a row after another.

use super::{Isa, Place, set};

/// Makes a matrix symmetric that has bits only above its diagonal. Its rows have `width` words.
#[inline(always)]
pub(crate) fn mirror(isa: impl Isa, square: &mut [u64], width: usize) {
    let blocks = (square.len() / width).div_ceil(64);
    for block_row in 0..blocks {
        for block_column in block_row..blocks {
            let mut block = [0; 64];
            for (word, row) in block.iter_mut().zip(square[64 * block_row * width..].chunks_exact(width)) {
                *word = row[block_column];
            }
            let turned = isa.transpose(&block, 64);
            for (word, row) in turned.iter().zip(square[64 * block_column * width..].chunks_exact_mut(width))
            {
                row[block_row] |= word;
            }
        }
    }
    // A damaged file with right checksums may list a vertex as its own neighbour.
    for (at, row) in square.chunks_exact_mut(width).enumerate() {
        set::remove(row, Place::at(at));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::bits::Portable;

    #[test]
    fn a_full_triangle_with_its_diagonal_becomes_a_complete_graph_without_loops() {
        for side in [1, 64, 65, 150_usize] {
            let width = side.div_ceil(64);
            let matrix = |holds: fn(usize, usize) -> bool| {
                let mut words = vec![0; side * width];
                for (row, column) in (0..side * side).map(|at| (at / side, at % side)) {
                    words[row * width + column / 64] |= u64::from(holds(row, column)) << (column % 64);
                }
                words
            };
            let mut square = matrix(|row, column| row <= column);
            mirror(Portable, &mut square, width);
            assert_eq!(square, matrix(|row, column| row != column), "side {side}");
        }
    }
}
