//! Square bit matrices, a row after another.

use super::Isa;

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
}
