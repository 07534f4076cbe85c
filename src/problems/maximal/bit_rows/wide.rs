//! The top of the search, on rows of any width, with X as a stack of row numbers.
//! A node is squeezed into a frame as soon as it fits one.

use super::FIRST_PLACES;
use super::factorise::{Factoriser, MOST_EXCLUDED, may_factorise};
use super::squeezed::Squeezed;
use crate::bits::{Bits, Isa, Place, low_bits, set};
use crate::problems::maximal::tree::Node;
use crate::problems::{Deferrals, Report};
use crate::subproblem::{Product, Rows};

#[derive(Default)]
pub(crate) struct Wide {
    /// The X of each open node, one after another.
    excluded: Vec<u32>,
    squeezed_rows: Vec<u64>,
    squeezed: Squeezed,
    /// The fewest candidates of a node that a count factorises.
    pub least_factorised: Option<usize>,
    factoriser: Option<Box<Factoriser>>,
}

impl Wide {
    /// Searches a whole root whose rows are one word already. Gives false when it needs [`Self::solve`].
    #[inline(always)]
    pub fn solve_narrow_root(&mut self, isa: impl Isa, rows: &Rows, report: &mut Report<'_>) -> bool {
        !self.would_factorise(rows.bits(), &[low_bits(rows.candidates())], report)
            && self.squeezed.solve(isa, &FIRST_PLACES[..rows.candidates()], rows.bits(), report)
    }

    /// Counts a node that is one group of `product`.
    pub fn solve_product(
        &mut self,
        isa: impl Isa,
        rows: &Rows,
        node: Node,
        product: &Product,
        report: &mut Report<'_>,
    ) {
        (report.chosen, self.excluded) = (node.chosen, node.x);
        self.factorise(isa, rows.bits(), &node.p, 0, Some(product), report);
    }

    #[inline(always)]
    fn would_factorise(&self, bits: &[u64], p: &impl Bits, report: &Report<'_>) -> bool {
        let Some(least) = self.least_factorised else { return false };
        match report.detail {
            Some(_) => may_factorise(bits, p, least),
            // Looking ahead pays on smaller nodes than counting does.
            None => {
                (report.wants_few || p.count() > report.room() as usize)
                    && may_factorise(bits, p, least * 2 / 3)
            }
        }
    }

    /// X is the top of the stack, from `x` on.
    fn factorise(
        &mut self,
        isa: impl Isa,
        bits: &[u64],
        p: &[u64],
        x: usize,
        product: Option<&Product>,
        report: &mut Report<'_>,
    ) {
        let (factoriser, excluded) = self.factoriser_and_excluded(x);
        factoriser.solve(isa, bits, p, excluded, product, report);
    }

    fn may_have_wanted(
        &mut self,
        isa: impl Isa,
        bits: &[u64],
        p: &[u64],
        x: usize,
        report: &Report<'_>,
    ) -> bool {
        let (factoriser, excluded) = self.factoriser_and_excluded(x);
        (report.needed() <= 2 && set::len(p) <= report.room())
            || factoriser.may_have_wanted(isa, bits, p, excluded, report)
    }

    fn factoriser_and_excluded(&mut self, x: usize) -> (&mut Factoriser, &[u32]) {
        let least = self.least_factorised.unwrap_or(0);
        (self.factoriser.get_or_insert_with(|| Factoriser::new(least).into()), &self.excluded[x..])
    }

    /// A branch whose X would take the stack past `stack_rows` is handed back instead.
    pub fn solve<I: Isa>(
        &mut self,
        isa: I,
        rows: &Rows,
        node: Node,
        stack_rows: usize,
        report: &mut Report<'_>,
    ) {
        self.excluded.clear();
        self.excluded.extend(node.x);
        report.chosen = node.chosen;
        let mut search = WideSearch { isa, bits: rows.bits(), stack_rows, scratch: self, report };
        match rows.words() {
            1 => search.start::<[u64; 1]>(node.p),
            2 => search.start::<[u64; 2]>(node.p),
            3 => search.start::<[u64; 3]>(node.p),
            4 => search.start::<[u64; 4]>(node.p),
            _ => search.start::<Box<[u64]>>(node.p),
        }
    }
}

struct WideSearch<'a, 'r, I> {
    isa: I,
    bits: &'a [u64],
    stack_rows: usize,
    scratch: &'a mut Wide,
    report: &'a mut Report<'r>,
}

impl<'a, I: Isa> WideSearch<'a, '_, I> {
    fn start<S: Bits>(&mut self, p: Vec<u64>) {
        self.node(S::from_words(&p), 0);
    }

    /// X is the top of the stack, from `x` on, and is popped on the way out.
    fn node<S: Bits>(&mut self, p: S, x: usize) {
        let depth = self.report.chosen.len();
        self.isa.run(
            #[inline(always)]
            || self.search(p, x),
        );
        self.report.chosen.truncate(depth);
        self.scratch.excluded.truncate(x);
    }

    #[inline(always)]
    fn search<S: Bits>(&mut self, mut p: S, x: usize) {
        let is_product = self.scratch.excluded.len() - x <= MOST_EXCLUDED
            && self.scratch.would_factorise(self.bits, &p, self.report);
        if is_product && self.report.detail.is_some() {
            return self.scratch.factorise(self.isa, self.bits, p.words(), x, None, self.report);
        } else if is_product && !self.scratch.may_have_wanted(self.isa, self.bits, p.words(), x, self.report)
        {
            return;
        }
        let mut pivot = None;
        // A second turn follows only when taking the universal candidates lets P fit a frame.
        while pivot.is_none() {
            let size = set::len(p.as_ref());
            if size == 0 && self.scratch.excluded.len() == x {
                self.report.clique();
            }
            if size == 0
                || !self.report.is_in_reach(size)
                || (size <= 64 && !is_product && self.solve_squeezed(&p, x))
            {
                return;
            }
            if self.report.needed() > 2 && !self.keep_in_reach(&mut p) {
                return;
            }
            let Some(found) = self.choose_pivot(&mut p, x) else { return };
            let left = set::len(p.as_ref());
            pivot = (left > 64 || left == size).then_some(found);
        }
        let mut branches = p.clone();
        set::subtract(branches.as_mut(), pivot.unwrap_or_default());
        if self.report.needed() > 2 {
            // A clique of a wanted size has a vertex in either set, so the smaller will do.
            let uncoloured = set::uncoloured(&p, self.report.needed() - 1, |v| p.row(self.bits, v.index()));
            if uncoloured.count() < branches.count() {
                branches = uncoloured;
            }
        }
        let mut deferrals = Deferrals::default();
        for v in set::members(branches.as_ref()) {
            let mut next = p.clone();
            set::keep(next.as_mut(), p.row(self.bits, v.index()));
            let top = self.scratch.excluded.len();
            if self.report.should_defer(set::len(next.as_ref())) || 2 * top - x > self.stack_rows {
                if deferrals.defer(self.report, v, set::members(next.as_ref()), set::members(p.as_ref())) {
                    return;
                }
            } else {
                self.push_neighbours(v, x, &p);
                self.report.chosen.push(v);
                self.node(next, top);
                self.report.chosen.pop();
            }
            set::remove(p.as_mut(), v);
            self.scratch.excluded.push(v.0);
        }
    }

    /// Moves the universal candidates to R and gives the row with the most candidates left, or
    /// `None` when an excluded vertex covers them all.
    #[inline(always)]
    fn choose_pivot<S: Bits>(&mut self, p: &mut S, x: usize) -> Option<&'a [u64]> {
        let bits = self.bits;
        let size = set::len(p.as_ref());
        let (mut most, mut pivot): (u32, &[u64]) = (0, &[]);
        let mut universal = p.clone();
        universal.as_mut().fill(0);
        for v in set::members(p.as_ref()) {
            let row = p.row(bits, v.index());
            let degree = set::common(row, p.as_ref());
            if degree + 1 == size {
                set::insert(universal.as_mut(), v);
                self.report.chosen.push(v);
            } else if degree > most {
                (most, pivot) = (degree, row);
            }
        }
        let excluded = &mut self.scratch.excluded[x..];
        let mut kept = 0;
        for at in 0..excluded.len() {
            let row = p.row(bits, excluded[at] as usize);
            let degree = set::common(row, p.as_ref()) * u32::from(set::is_subset(universal.as_ref(), row));
            excluded[kept] = excluded[at];
            kept += usize::from(degree > 0);
            if degree > most {
                (most, pivot) = (degree, row);
            }
        }
        self.scratch.excluded.truncate(x + kept);
        set::subtract(p.as_mut(), universal.as_ref());
        (most < size).then_some(pivot)
    }

    /// Moves to X the candidates with too few neighbours for the least size, and colours the rest.
    #[inline(always)]
    fn keep_in_reach<S: Bits>(&mut self, p: &mut S) -> bool {
        let bits = self.bits;
        let needed = self.report.needed();
        let like = p.clone();
        loop {
            let before = p.clone();
            for v in set::members(before.as_ref()) {
                if set::common(p.row(bits, v.index()), p.as_ref()) + 1 < needed {
                    set::remove(p.as_mut(), v);
                    self.scratch.excluded.push(v.0);
                }
            }
            if p.as_ref() == before.as_ref() {
                return set::needs_colours(p, needed, |v| like.row(bits, v.index()));
            }
        }
    }

    /// Pushes the rows of the X that starts at `x` which hold `v`.
    #[inline(always)]
    fn push_neighbours(&mut self, v: Place, x: usize, like: &impl Bits) {
        let top = self.scratch.excluded.len();
        self.scratch.excluded.resize(2 * top - x, 0);
        let (excluded, pushed) = self.scratch.excluded[x..].split_at_mut(top - x);
        let mut kept = 0;
        for &at in &*excluded {
            pushed[kept] = at;
            kept += usize::from(set::contains(like.row(self.bits, at as usize), v));
        }
        self.scratch.excluded.truncate(top + kept);
    }

    /// Gives false when X is too large for a frame.
    #[inline(always)]
    fn solve_squeezed<S: Bits>(&mut self, p: &S, x: usize) -> bool {
        let isa = self.isa;
        let bits = self.bits;
        let size = set::len(p.as_ref()) as usize;
        let Wide { excluded, squeezed_rows: rows, squeezed, .. } = &mut *self.scratch;
        if rows.len() < size + excluded.len() - x {
            rows.resize(size + excluded.len() - x, 0);
        }
        let mut count = size;
        for &at in &excluded[x..] {
            let row = set::extract(isa, p.row(bits, at as usize), p.as_ref());
            if row == low_bits(size) {
                return true;
            }
            rows[count] = row;
            count += usize::from(row != 0);
        }
        let mut table = [Place(0); 64];
        for ((v, place), squeezed) in set::members(p.as_ref()).zip(&mut table).zip(rows.iter_mut()) {
            (*place, *squeezed) = (v, set::extract(isa, p.row(bits, v.index()), p.as_ref()));
        }
        squeezed.solve(isa, &table[..size], &rows[..count], self.report)
    }
}
