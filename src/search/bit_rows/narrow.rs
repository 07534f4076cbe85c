//! The search within one frame, where most of the time goes on a dense graph.
//!
//! A node is two bit sets: P, and the live rows, which are P and X together. Branching on v is
//! one AND with v's column, and moving v to X only takes it out of P.

use crate::search::{Place, Report, set};
use crate::simd::{Frame, Isa, LEAF, LEAF_CLIQUES, bits, low_bits};

const BLOCK_CLIQUES: usize = 1024;

/// Cliques on their way to the sink.
pub(super) struct Masks(Box<[u64; BLOCK_CLIQUES + LEAF_CLIQUES]>);

impl Default for Masks {
    fn default() -> Self {
        Self(Box::new([0; BLOCK_CLIQUES + LEAF_CLIQUES]))
    }
}

/// Searches the first `rows` rows of `frame`, which start with more than a leaf's candidates.
#[inline(always)]
pub(super) fn solve<I: Isa>(
    isa: I,
    frame: &mut Frame,
    rows: usize,
    table: &[Place],
    masks: &mut Masks,
    report: &mut Report<'_>,
) {
    isa.index(frame, rows.div_ceil(64), table.len());
    let (needed, room) = (report.needed(), report.room());
    let mut search = Narrow { isa, frame, table, masks: &mut masks.0, written: 0, needed, room, report };
    match rows.div_ceil(64) {
        1 => search.start::<1>(rows),
        2 => search.start::<2>(rows),

        _ => search.start::<4>(rows),
    }
}

struct Narrow<'a, 'r, I> {
    isa: I,
    frame: &'a Frame,
    table: &'a [Place],
    masks: &'a mut [u64; BLOCK_CLIQUES + LEAF_CLIQUES],
    written: usize,
    /// The least and the most candidates in a wanted clique.
    needed: u32,
    room: u32,
    report: &'a mut Report<'r>,
}

impl<I: Isa> Narrow<'_, '_, I> {
    #[inline(always)]
    fn start<const G: usize>(&mut self, rows: usize) {
        let p = low_bits(self.table.len());
        let live = std::array::from_fn(|group| low_bits(rows.saturating_sub(64 * group)));
        let counted = match self.report.sink.is_some() {
            true => self.top::<true, G>(p, live),
            false => self.top::<false, G>(p, live),
        };
        self.report.counted += counted;
        self.flush();
    }

    #[inline(always)]
    fn top<const LIST: bool, const G: usize>(&mut self, p: u64, live: [u64; G]) -> u64 {
        // Nested, so that the compiler does not build both forms where one is never used.
        if const { I::USES_PLANES && G <= 2 } {
            if self.table.len() <= 32 {
                return self.node::<LIST, G, 4>(p, 0, live);
            }
        }
        self.node::<LIST, G, 8>(p, 0, live)
    }

    /// Gives the number of cliques, or with `LIST` sends them to the sink and gives 0.
    fn node<const LIST: bool, const G: usize, const BYTES: usize>(
        &mut self,
        p: u64,
        r: u64,
        live: [u64; G],
    ) -> u64 {
        self.isa.run(
            #[inline(always)]
            move || self.branch::<LIST, G, BYTES>(p, r, live),
        )
    }

    #[inline(always)]
    fn branch<const LIST: bool, const G: usize, const BYTES: usize>(
        &mut self,
        mut p: u64,
        mut r: u64,
        mut live: [u64; G],
    ) -> u64 {
        let frame = self.frame;
        if LIST && (r.count_ones() >= self.room || self.needed > r.count_ones() + 2) {
            p = self.in_reach(p, r);
            if p == 0 {
                return 0;
            }
        }
        let survey = self.isa.survey::<G, BYTES>(frame, p, &mut live);
        p &= !survey.universal;
        r |= survey.universal;
        if p.count_ones() <= LEAF {
            return self.leaf::<LIST, G>(p, r, live);
        }
        let (branches, mut found) = (p & !survey.pivot, 0);
        // The sure leaves go first: their loop has no branch to mispredict, and they shrink the rest.
        for v in bits(branches & survey.small) {
            found += self.leaf::<LIST, G>(p & frame.rows[0][v], r | 1 << v, frame.neighbours(v, live));
            p ^= 1 << v;
        }
        for v in bits(branches & !survey.small) {
            let (next, r, live) = (p & frame.rows[0][v], r | 1 << v, frame.neighbours(v, live));
            if next.count_ones() <= LEAF {
                found += self.leaf::<LIST, G>(next, r, live);
            } else if self.report.should_defer(next.count_ones()) {
                self.defer(next, r);
            } else {
                found += self.node::<LIST, G, BYTES>(next, r, live);
            }
            p ^= 1 << v;
        }
        found
    }

    #[inline(always)]
    fn leaf<const LIST: bool, const G: usize>(&mut self, p: u64, r: u64, live: [u64; G]) -> u64 {
        let found = self.isa.leaf(self.frame, p, live);
        let r_is_maximal = live.iter().fold(0, |any, group| any | group) == 0;
        if !LIST {
            return self.isa.count(found) + u64::from(r_is_maximal);
        }
        let out = self.masks[self.written % BLOCK_CLIQUES..].first_chunk_mut().expect("room for a leaf");
        let count = self.isa.spell(found, p, r, out);
        out[count] = r;
        self.written += count + usize::from(r_is_maximal);
        if self.written >= BLOCK_CLIQUES {
            self.flush();
        }
        0
    }

    /// The candidates that can be in a clique of a wanted size. The others stay live, as excluded.
    #[inline(never)]
    fn in_reach(&self, mut p: u64, r: u64) -> u64 {
        let (needed, rows) = (self.needed.saturating_sub(r.count_ones()), &self.frame.rows[0]);
        self.isa.run(
            #[inline(always)]
            || {
                while r.count_ones() < self.room && p.count_ones() >= needed {
                    let weak = self.isa.weak(self.frame, p, needed.saturating_sub(1));
                    if weak == 0 {
                        let row = |place: Place| std::slice::from_ref(&rows[place.index()]);
                        return if set::needs_colours(&[p], needed, row) { p } else { 0 };
                    }
                    p &= !weak;
                }
                0
            },
        )
    }

    #[inline(always)]
    fn flush(&mut self) {
        self.report.cliques(self.table, &self.masks[..std::mem::take(&mut self.written)]);
    }

    #[cold]
    fn defer(&mut self, p: u64, r: u64) {
        let table = self.table;
        self.report.defer(&mut bits(r).map(|v| table[v]), &mut bits(p).map(|v| table[v]));
    }
}
