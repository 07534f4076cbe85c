//! A node, seen through its non-neighbours: the rules that shrink it, and how it comes apart.

use std::cmp::Reverse;

use crate::bits::{Bits, Isa, Place, low_bits, set};

/// Rows of bits, the candidates' first.
#[derive(Clone, Copy)]
pub(super) struct View<'a> {
    pub bits: &'a [u64],
    /// The place of each candidate, if the rows have been squeezed.
    pub table: Option<&'a [Place]>,
}

impl View<'_> {
    #[inline(always)]
    pub fn place(&self, vertex: usize) -> Place {
        self.table.map_or(Place::at(vertex), |table| table[vertex])
    }
}

pub(super) struct DenseNode<B> {
    pub p: B,
    /// The numbers of the rows in X.
    pub x: Vec<u32>,
}

/// How many candidates and rows a node was squeezed into.
pub(super) struct SqueezedSize(usize, usize);

impl SqueezedSize {
    pub fn node(self) -> DenseNode<[u64; 1]> {
        DenseNode { p: [low_bits(self.0)], x: (self.0 as u32..self.1 as u32).collect() }
    }
}

impl<B: Bits> DenseNode<B> {
    /// The candidates that a row misses. A candidate misses itself.
    #[inline(always)]
    fn missed(&self, view: View<'_>, row: usize) -> B {
        let mut missed = self.p.clone();
        missed.subtract(self.p.row(view.bits, row));
        missed
    }

    /// Writes the rows over at most 64 candidates as single words. `None` when X covers P.
    #[inline(always)]
    pub fn squeeze(
        &self,
        isa: impl Isa,
        view: View<'_>,
        rows: &mut Vec<u64>,
        table: &mut Vec<Place>,
    ) -> Option<SqueezedSize> {
        let squeezed = |row: usize| set::extract(isa, self.p.row(view.bits, row), self.p.words());
        rows.clear();
        table.clear();
        for vertex in self.p.places() {
            table.push(view.place(vertex));
            rows.push(squeezed(vertex));
        }
        for &row in &self.x {
            match squeezed(row as usize) {
                row if row == low_bits(table.len()) => return None,
                0 => {}
                row => rows.push(row),
            }
        }
        Some(SqueezedSize(table.len(), rows.len()))
    }

    /// Moves to `chosen` the candidates that every maximal clique holds: those adjacent to all the
    /// others, and any that is all that an excluded vertex misses. Gives false when X covers P.
    #[inline(always)]
    pub fn take_forced(&mut self, view: View<'_>, chosen: &mut Vec<Place>) -> bool {
        loop {
            let mut taken = self.p.emptied();
            let mut only_missed = None;
            for vertex in self.p.places() {
                if self.missed(view, vertex).count() == 1 {
                    taken.insert(vertex);
                }
            }
            for &row in &self.x {
                let missed = self.missed(view, row as usize);
                match missed.count() {
                    0 => return false,
                    1 if !missed.meets(taken.words()) => only_missed = missed.first(),
                    _ => {}
                }
            }
            if let Some(vertex) = only_missed {
                taken.insert(vertex);
                self.p.keep(taken.row(view.bits, vertex));
            }
            if !taken.is_empty() {
                self.p.subtract(taken.words());
                self.x.retain(|&row| set::is_subset(taken.words(), taken.row(view.bits, row as usize)));
                chosen.extend(taken.places().map(|vertex| view.place(vertex)));
            }
            if only_missed.is_none() {
                return true;
            }
        }
    }

    /// An excluded row within another row rules out no clique that the other does not, and would
    /// only hold groups together.
    #[inline(always)]
    pub fn drop_dominated(&mut self, view: View<'_>) {
        let mut rows = Vec::with_capacity(self.x.len());
        for &row in &self.x {
            let missed = self.missed(view, row as usize);
            let mut held = self.p.clone();
            held.subtract(missed.words());
            let mut is_dominated = false;
            for vertex in missed.places() {
                is_dominated |= set::is_subset(held.words(), held.row(view.bits, vertex));
            }
            if !is_dominated {
                rows.push((held.count(), row, held));
            }
        }
        rows.sort_unstable_by_key(|&(count, ..)| Reverse(count));
        self.x.clear();
        for (_, row, held) in rows {
            if !self.x.iter().any(|&kept| set::is_subset(held.words(), held.row(view.bits, kept as usize))) {
                self.x.push(row);
            }
        }
    }

    /// The candidates of each component of the complement, if there are several.
    #[inline(always)]
    pub fn groups(&self, view: View<'_>) -> Option<Vec<B>> {
        let mut rest = self.p.clone();
        let mut groups = Vec::new();
        while let Some(first) = rest.first() {
            let mut group = rest.emptied();
            group.insert(first);
            let mut fresh = group.clone();
            while !fresh.is_empty() {
                spread(view.bits, &self.p, &mut group, fresh.clone());
                if groups.is_empty() && group.words() == self.p.words() {
                    return None;
                }
                fresh = group.emptied();
                for &row in &self.x {
                    let missed = self.missed(view, row as usize);
                    if missed.meets(group.words()) {
                        fresh.add(missed.words());
                    }
                }
                fresh.subtract(group.words());
                group.add(fresh.words());
            }
            rest.subtract(group.words());
            groups.push(group);
        }
        Some(groups)
    }

    /// One of the node's groups, with the excluded vertices that concern it.
    pub fn within(&self, view: View<'_>, group: &B) -> Self {
        let concerns = |&row: &u32| !set::is_subset(group.words(), group.row(view.bits, row as usize));
        Self { p: group.clone(), x: self.x.iter().copied().filter(concerns).collect() }
    }

    /// The candidate with the most non-neighbours, in P and in X.
    #[inline(always)]
    pub fn most_entangled(&self, view: View<'_>) -> usize {
        let mut most = 0;
        let mut chosen = 0;
        for vertex in self.p.places() {
            let mut missing = self.missed(view, vertex).count();
            for &row in &self.x {
                missing +=
                    usize::from(!set::contains(self.p.row(view.bits, row as usize), Place::at(vertex)));
            }
            (most, chosen) = (most, chosen).max((missing, vertex));
        }
        chosen
    }

    /// The branches of Tomita's pivot.
    #[inline(always)]
    pub fn pivot_branches(&self, view: View<'_>) -> B {
        let mut fewest = self.p.clone();
        for row in self.p.places().chain(self.x.iter().map(|&row| row as usize)) {
            let missed = self.missed(view, row);
            if missed.count() < fewest.count() {
                fewest = missed;
            }
        }
        fewest
    }

    /// Moves `vertex` from P to X, and gives the child that holds it.
    #[inline(always)]
    pub fn exclude(&mut self, view: View<'_>, vertex: usize) -> Self {
        let mut p = self.p.clone();
        p.keep(self.p.row(view.bits, vertex));
        let mut x = self.x.clone();
        x.retain(|&row| set::contains(p.row(view.bits, row as usize), Place::at(vertex)));
        self.p.remove(vertex);
        self.x.push(vertex as u32);
        Self { p, x }
    }
}

/// Adds to `group` the members of `p` that non-edges lead to from `fresh`.
#[inline(always)]
pub(super) fn spread<B: Bits>(bits: &[u64], p: &B, group: &mut B, mut fresh: B) {
    while !fresh.is_empty() && group.words() != p.words() {
        let mut unreached = p.clone();
        unreached.subtract(group.words());
        let before = unreached.clone();
        for vertex in fresh.places() {
            unreached.keep(p.row(bits, vertex));
        }
        group.add(fresh.assign(before.words()).subtract(unreached.words()).words());
    }
}
