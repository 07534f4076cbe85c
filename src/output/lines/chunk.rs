//! Lays out lines so that each starts with as much of the one before as it can. That is less to
//! format, and one match for the compressor.

use std::hint::select_unpredictable;

use super::cursor::{Buffers, Fill, LineCursor};
use crate::bits::{Level, Place};
use crate::output::frame::Parsed;
use crate::output::names::Names;

/// A start of the last line.
#[derive(Clone, Copy, Default)]
struct Prefix {
    /// The bits of the vertices in it.
    held: u64,
    length: usize,
}

/// Cliques as in a [`Block`](crate::problems::Block), with their names.
#[derive(Clone, Copy)]
pub(in crate::output) struct NamedBlock<'a> {
    pub names: &'a Names,
    pub base: &'a [Place],
    pub table: &'a [Place],
    pub masks: &'a [u64],
}

pub(super) struct Chunk {
    level: Level,
    buffers: Box<Buffers>,
    pub fill: Fill,
    /// Where the last line starts, if it has the present names.
    previous: Option<usize>,
    /// The last line's base, each place with the length of the line up to its end.
    base: Vec<(Place, usize)>,
    /// By the number of bits held.
    prefixes: [Prefix; 65],
}

impl Chunk {
    pub fn new(level: Level) -> Self {
        let buffers = bytemuck::zeroed_box();
        let prefixes = [Prefix::default(); _];
        Self { level, buffers, fill: Fill::default(), previous: None, base: Vec::new(), prefixes }
    }

    #[inline(always)]
    pub fn change_names(&mut self) {
        self.previous = None;
    }

    /// Gives the lines so far, if there are any, and starts again.
    pub fn take(&mut self) -> Option<Parsed<'_>> {
        self.previous = None;
        (self.fill.text > 0).then(|| self.buffers.finish(std::mem::take(&mut self.fill)))
    }

    /// Writes the lines that `picks` spell, while one of `longest` bytes fits. Gives how many picks that took.
    pub fn append_picked<const NOTED: u8>(&mut self, names: &Names, picks: &[u16], longest: usize) -> usize {
        self.previous = None;
        self.level.run(
            #[inline(always)]
            move || {
                let mut cursor = LineCursor::<NOTED> { buffers: &mut self.buffers, names, fill: self.fill };
                let all = names.all();
                let mut taken = 0;
                while let Some(name) = picks.get(taken).map(|&pick| &all[usize::from(pick)]) {
                    // One comparison, because a branch on `is_root` alone would often be mispredicted.
                    if u8::from(name.is_root) > u8::from(cursor.fill.has_room(longest)) {
                        break;
                    }
                    cursor.push(name, name.is_root);
                    taken += 1;
                }
                self.fill = cursor.fill;
                taken
            },
        )
    }

    /// Writes one line, and more while one of `longest` bytes fits. Gives their number.
    pub fn append<const NOTED: u8>(&mut self, block: &NamedBlock<'_>, longest: usize) -> usize {
        self.level.run(
            #[inline(always)]
            move || {
                let NamedBlock { names, base, .. } = *block;
                let start = self.fill.text;
                let root = names.root();
                let mut cursor = LineCursor::<NOTED> { buffers: &mut self.buffers, names, fill: self.fill };
                if let Some(previous) = self.previous {
                    let kept = self.base.iter().zip(base).take_while(|(old, new)| old.0 == **new).count();
                    self.base.truncate(kept);
                    cursor
                        .push_prefix(previous, self.base.last().map_or(root.length as usize, |last| last.1));
                } else {
                    self.base.clear();
                    cursor.push(root, true);
                }
                for &place in &base[self.base.len()..] {
                    cursor.push(names.of(place), false);
                    self.base.push((place, cursor.fill.text - start));
                }
                let (written, last) = spell_masks(&mut cursor, &mut self.prefixes, block, start, longest);
                (self.previous, self.fill) = (Some(last), cursor.fill);
                written
            },
        )
    }
}

/// The line at `start` has its root and base. Gives the number of lines written, and where the last starts.
#[inline(always)]
fn spell_masks<const NOTED: u8>(
    cursor: &mut LineCursor<'_, NOTED>,
    prefixes: &mut [Prefix; 65],
    &NamedBlock { names, table, masks, .. }: &NamedBlock<'_>,
    mut start: usize,
    longest: usize,
) -> (usize, usize) {
    let mut by_bit = [names.root(); 64];
    by_bit.iter_mut().zip(table).for_each(|(name, &place)| *name = names.of(place));
    let mut rest = masks;
    let mut depth = 0;
    let mut added = masks[0];
    prefixes[0] = Prefix { held: 0, length: cursor.fill.text - start };
    loop {
        let [mask, next, second, third] = match rest.first_chunk() {
            Some(&window) => window,
            None => std::array::from_fn(|at| rest.get(at).copied().unwrap_or(0)),
        };
        // The vertices that last for the most lines go first, so that those lines can keep them.
        let lasting = [next, next & second, next & second & third];
        for prefix in &mut prefixes[depth + 1..=mask.count_ones() as usize] {
            let best = lasting.iter().fold(added, |best, lasting| {
                select_unpredictable(added & lasting == 0, best, added & lasting)
            });
            let bit = best.trailing_zeros() as usize % 64;
            added &= !(1 << bit);
            cursor.push(by_bit[bit], false);
            *prefix = Prefix { held: mask ^ added, length: cursor.fill.text - start };
        }
        rest = &rest[1..];
        if rest.is_empty() || !cursor.fill.has_room(longest) {
            return (masks.len() - rest.len(), start);
        }
        // Most lines keep all that they share with the one before.
        (depth, added) = ((mask & next).count_ones() as usize, next & !mask);
        while prefixes[depth].held & !next != 0 {
            depth -= 1;
            added = next ^ prefixes[depth].held;
        }
        cursor.push_prefix(std::mem::replace(&mut start, cursor.fill.text), prefixes[depth].length);
    }
}
