//! Lists the cliques of the wanted sizes, each by its vertices in ascending order of place, so that
//! neighbouring lines share all but their last labels.

use crate::bits::{Isa, Place, bits, low_bits, set};
use crate::problems::{Deferrals, Report};
use crate::subproblem::Rows;

const BLOCK_CLIQUES: usize = 1024;
/// A branch with less room, or fewer candidates, is over sooner than it could be handed back.
const LEAST_DEFERRED_ROOM: u32 = 3;
const LEAST_DEFERRED_CANDIDATES: u32 = 16;

#[derive(Default)]
pub(super) struct Lister {
    masks: Vec<u64>,
}

impl Lister {
    /// Lists the report's chosen vertices with each clique among `p`, the empty one included.
    pub fn list(&mut self, isa: impl Isa, rows: &Rows, mut p: Vec<u64>, report: &mut Report<'_>) {
        let mut deferrals = Deferrals::default();
        if report.room() == 0 {
            p.fill(0);
        }
        while set::len(&p) > 64 {
            let Some(vertex) = set::members(&p).next().filter(|_| set::len(&p) >= report.needed()) else {
                return;
            };
            let mut child = p.clone();
            set::keep(&mut child, rows.row(vertex.index()));
            if report.room() > 1 && report.should_defer(set::len(&child)) {
                if deferrals.defer(report, vertex, set::members(&child), set::members(&p)) {
                    return;
                }
            } else {
                report.chosen.push(vertex);
                self.list(isa, rows, child, report);
                report.chosen.pop();
            }
            set::remove(&mut p, vertex);
        }
        let mut table = [Place(0); 64];
        let mut squeezed = [0; 64];
        let size = isa.run(
            #[inline(always)]
            || rows.squeeze(isa, &p, &mut table, &mut squeezed),
        );
        let needed = report.needed();
        let room = report.room();
        let mut frame =
            FrameLister { isa, rows: &squeezed, table: &table[..size], masks: &mut self.masks, report };
        frame.extend(low_bits(size), 0, needed, room);
        frame.flush();
    }
}

struct FrameLister<'a, 'r, I> {
    isa: I,
    rows: &'a [u64; 64],
    table: &'a [Place],
    masks: &'a mut Vec<u64>,
    report: &'a mut Report<'r>,
}

impl<I: Isa> FrameLister<'_, '_, I> {
    /// Lists `r` with each clique among `p` of `needed` to `room` vertices.
    fn extend(&mut self, mut p: u64, r: u64, needed: u32, room: u32) {
        self.isa.run(
            #[inline(always)]
            || {
                if needed == 0 {
                    self.masks.push(r);
                }
                let row = |place: Place| std::slice::from_ref(&self.rows[place.index()]);
                if needed > 3 && !set::needs_colours(&[p], needed, row) {
                    return;
                }
                while room > 0 && p.count_ones() >= needed.max(1) {
                    let child = p & self.rows[p.trailing_zeros() as usize % 64];
                    let r = r | p & p.wrapping_neg();
                    p &= p - 1;
                    self.branch(child, r, needed.saturating_sub(1), room - 1);
                    if self.masks.len() >= BLOCK_CLIQUES {
                        self.flush();
                    }
                }
            },
        );
    }

    #[inline(always)]
    fn branch(&mut self, p: u64, r: u64, needed: u32, room: u32) {
        if room <= 1 {
            self.masks.extend((needed == 0).then_some(r));
            for vertex in bits(if room == 1 { p } else { 0 }) {
                self.masks.push(r | 1 << vertex);
            }
        } else if room >= LEAST_DEFERRED_ROOM
            && p.count_ones() >= LEAST_DEFERRED_CANDIDATES
            && self.report.is_paused()
        {
            let places = |set: u64| bits(set).map(|bit| self.table[bit]);
            self.report.defer(&mut places(r), &mut places(p));
        } else if p.count_ones() >= needed {
            self.extend(p, r, needed, room);
        }
    }

    fn flush(&mut self) {
        self.report.cliques(self.table, self.masks);
        self.masks.clear();
    }
}
