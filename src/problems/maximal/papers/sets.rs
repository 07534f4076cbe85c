//! X and P in one array with a reverse lookup table, as in section 3.1 of Eppstein and Strash.

/// A vertex, numbered as its variant chooses.
pub(super) type Vertex = u32;

/// The part of the array that one call owns: X is `x..p`, and P is `p..end`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Window {
    x: u32,
    p: u32,
    end: u32,
}

impl Window {
    pub fn candidates(self) -> usize {
        (self.end - self.p) as usize
    }
}

#[derive(Default)]
pub(super) struct Sets {
    array: Vec<Vertex>,
    /// Where each vertex is in the array, or `ABSENT`.
    index: Vec<u32>,
}

const ABSENT: u32 = u32::MAX;

impl Sets {
    pub fn reset(
        &mut self,
        vertices: usize,
        x: impl Iterator<Item = Vertex>,
        p: impl Iterator<Item = Vertex>,
    ) -> Window {
        self.array.drain(..).for_each(|vertex| self.index[vertex as usize] = ABSENT);
        self.index.resize(vertices.max(self.index.len()), ABSENT);
        self.array.extend(x);
        let boundary = self.array.len() as u32;
        self.array.extend(p);
        (0..).zip(&self.array).for_each(|(at, &vertex)| self.index[vertex as usize] = at);
        Window { x: 0, p: boundary, end: self.array.len() as u32 }
    }

    pub fn x(&self, window: Window) -> &[Vertex] {
        &self.array[window.x as usize..window.p as usize]
    }

    pub fn p(&self, window: Window) -> &[Vertex] {
        &self.array[window.p as usize..window.end as usize]
    }

    pub fn x_and_p(&self, window: Window) -> &[Vertex] {
        &self.array[window.x as usize..window.end as usize]
    }

    pub fn in_p(&self, window: Window, vertex: Vertex) -> bool {
        self.index[vertex as usize].wrapping_sub(window.p) < window.end - window.p
    }

    /// Where `vertex` is in [`Self::x_and_p`].
    pub fn position(&self, window: Window, vertex: Vertex) -> Option<usize> {
        let at = self.index[vertex as usize].wrapping_sub(window.x);
        (at < window.end - window.x).then_some(at as usize)
    }

    fn put(&mut self, vertex: Vertex, at: u32) {
        let from = self.index[vertex as usize];
        self.array.swap(from as usize, at as usize);
        self.index[self.array[from as usize] as usize] = from;
        self.index[vertex as usize] = at;
    }

    /// Moves `members` of the window toward the dividing line, and gives the window that they fill.
    pub fn gather(&mut self, window: Window, members: &[Vertex]) -> Window {
        let mut inner = Window { x: window.p, p: window.p, end: window.p };
        for &member in members {
            if self.in_p(window, member) {
                self.put(member, inner.end);
                inner.end += 1;
            } else {
                inner.x -= 1;
                self.put(member, inner.x);
            }
        }
        inner
    }

    pub fn move_to_x(&mut self, window: &mut Window, vertex: Vertex) {
        self.put(vertex, window.p);
        window.p += 1;
    }

    pub fn move_to_p(&mut self, window: &mut Window, vertex: Vertex) {
        window.p -= 1;
        self.put(vertex, window.p);
    }
}
