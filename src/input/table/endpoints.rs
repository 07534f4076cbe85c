//! Where in a row the labels of its two endpoints are.

use memchr::memmem;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Endpoints {
    pub columns: [usize; 2],
    pub form: LabelForm,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum LabelForm {
    Plain,
    /// Both labels are in one column, as `a (pp) b` or `a--b`.
    Joined,
    /// A label counts only within these other columns, as a position does within its chromosome,
    /// so their cells go before it: `chr1:1000`.
    Prefixed([Vec<usize>; 2]),
    /// A label stands alone for as long as it always comes with the same cells in these other columns,
    /// as a person does with one family.
    Owned([Vec<usize>; 2]),
}

impl Endpoints {
    pub fn plain(columns: [usize; 2]) -> Self {
        Self { columns, form: LabelForm::Plain }
    }

    /// The other columns that bear on one end.
    pub fn scope(&self, end: usize) -> &[usize] {
        match &self.form {
            LabelForm::Plain | LabelForm::Joined => &[],
            LabelForm::Prefixed(scopes) | LabelForm::Owned(scopes) => &scopes[end],
        }
    }

    /// As the option that names columns takes them: `2,3`, or `1+2,3+4` with their scopes.
    pub fn as_option(&self) -> String {
        let end = |end: usize| {
            let columns = self.scope(end).iter().chain([&self.columns[end]]);
            columns.map(|column| (column + 1).to_string()).collect::<Vec<_>>().join("+")
        };
        format!("{},{}", end(0), end(1))
    }
}

/// The two labels of an edge's name, as Cytoscape and igraph write one.
pub fn split_joined(cell: &[u8]) -> Option<[&[u8]; 2]> {
    let only = |mark: &[u8]| {
        let mut places = memmem::find_iter(cell, mark);
        places.next().filter(|_| places.next().is_none())
    };
    let is_relation = |&(open, close): &(usize, usize)| open + 2 < close && !cell[open + 2].is_ascii_digit();
    let arrow = || only(b"--").or_else(|| only(b"->")).map(|at| (at, at));
    let (start, end) = only(b" (").zip(only(b") ")).filter(is_relation).or_else(arrow)?;
    Some([cell[..start].trim_ascii(), cell[end + 2..].trim_ascii()])
        .filter(|ends| ends.iter().all(|end| !end.is_empty()))
}
