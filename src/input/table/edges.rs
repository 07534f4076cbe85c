//! Edge lists: a row an edge, with the endpoints in any two columns.

use super::body::Body;
use super::columns::Columns;
use super::declared::Declared;
use super::dialect::{BLANKS, Field, Fields};
use super::doubts::{DistinctStart, report_odd_lines};
use super::endpoints::{Endpoints, LabelForm, split_joined};
use super::grid::{self, CellKind, Grid, Row};
use super::header::Top;
use super::identities::Identities;
use crate::error::{Result, Setting, message};
use crate::input::bytes::text::{Text, words};
use crate::input::edges::emitter::{Direction, Emitter};
use crate::input::edges::parallel::parse_chunks;
use crate::input::job::filter::dictionary_weight;
use crate::input::job::{ReadJob, shown};
use crate::input::numbers::{PlainRows, canonical, real};

pub struct EdgeList {
    body: Body,
    ends: Endpoints,
    weight: Option<usize>,
    /// Gephi's `Type`, which says of each edge whether it is directed.
    direction_column: Option<usize>,
    /// The names of the endpoints, which come again where files were joined end to end.
    header: Option<[Vec<u8>; 2]>,
    /// Text beyond this many fields means that a label holds the delimiter.
    widest: Option<usize>,
    /// Rows without a second endpoint are common here, so they are isolated vertices and not faults.
    has_lone_vertices: bool,
    expects_numbers: bool,
    start: Option<DistinctStart>,
    identities: Identities,
    declared: Declared,
    description: String,
}

/// Where a table has its edges, by places from 0.
pub struct EdgeColumns {
    /// For each end, the column of its label.
    pub ends: [usize; 2],
    /// For each end, the columns within which its label counts, as a person's does within a family.
    pub scopes: [Vec<usize>; 2],
    /// Whether a label stands alone for as long as it keeps to one scope.
    pub may_stand_alone: bool,
    /// Only where a filter needs it.
    pub weight: Option<usize>,
}

/// The fields of a row that matter. One that is missing is empty.
#[derive(Default)]
struct Picked<'t> {
    ends: [Field<'t>; 2],
    /// The cells in the scope of each end, each with a colon after it.
    scopes: [Vec<u8>; 2],
    weight: Option<Field<'t>>,
    is_undirected: bool,
    filled: usize,
    overflows: bool,
}

impl EdgeList {
    pub(super) fn new(
        grid: &Grid<'_>,
        top: &Top,
        columns: &Columns<'_>,
        ends: Endpoints,
        declared: Declared,
        is_guessed: bool,
    ) -> Result<Self> {
        let (rows, names) = (columns.body, columns.names);
        let mut description = format!("an edge list separated by {}", grid.dialect.name());
        if let Some(title) = grid.rows[..top.titles].first() {
            description +=
                &format!(", below the title {}", shown(&title.filled().collect::<Vec<_>>().join(&b' ')));
        }
        let header = if names.is_empty() { "no" } else { "with a" };
        description += &format!(", {header} header, endpoints in {}", columns.describe_ends(&ends));
        let weight = columns.weight(&ends)?;
        if let Some(weight) = weight {
            description += &format!(", weights in column {}", columns.describe(weight));
        }
        let are_numbers = ends.columns.iter().all(|&end| columns.kind(end) == CellKind::Integer);
        let is_guarded = is_guessed && !are_numbers && !rows.iter().any(|row| row.cell(2).starts_with(b"{"));
        let is_lone = |row: &&Row| row.cell(ends.columns[1]).is_empty() && grid.dialect.delimiter != BLANKS;
        let widest = match names.len() {
            0 => grid::is_even(rows).then(|| grid::usual_width(rows)),
            named => Some(named).filter(|&named| grid::usual_width(rows) <= named),
        };
        Ok(Self {
            body: Body::at(grid, top.body),
            weight,
            direction_column: names.iter().position(|name| name.eq_ignore_ascii_case(b"type")),
            header: top.has_header_row().then(|| ends.columns.map(|end| columns.name(end).to_vec())),
            widest: widest.filter(|&widest| is_guarded && widest > 1),
            has_lone_vertices: top.has_header_row()
                && rows.iter().filter(is_lone).count() > 2
                && !rows.iter().all(|row| is_lone(&row)),
            expects_numbers: are_numbers && rows.len() > 10,
            start: DistinctStart::of(grid, rows)
                .filter(|_| is_guessed && names.is_empty() && ends.columns == [0, 1]),
            identities: Identities::new(),
            ends,
            declared,
            description,
        })
    }

    pub fn read(&self, text: &mut Text<'_>, out: &mut Emitter<'_>) -> Result<String> {
        let dialect = &self.body.dialect;
        let separators = if dialect.delimiter == BLANKS { *b" \t" } else { [dialect.delimiter; 2] };
        let needs_direction = out.job.options.mutual && self.direction_column.is_some();
        let is_plain = self.ends == Endpoints::plain([0, 1])
            && !dialect.is_bracketed
            && !self.declared.is_bipartite
            && !needs_direction
            && !dialect.delimiter.is_ascii_digit();
        let takes_more_fields = !self.start.is_some_and(|start| start.has_bare_pairs);
        let plain =
            is_plain.then_some(PlainRows { tag: None, separators, ids: 0..=u64::MAX, takes_more_fields });
        text.skip(self.body.offset);
        out.direction = self.declared.direction;
        parse_chunks(
            text,
            out,
            |lines| dialect.whole_rows(lines),
            |mut chunk, out| {
                while !chunk.is_empty() {
                    if let Some(plain) = plain.as_ref().filter(|_| chunk[0].is_ascii_digit()) {
                        chunk = out.plain_edges(chunk, plain)?;
                    }
                    chunk = self
                        .body
                        .take_row(chunk, out, |fields, out| self.read_row(self.pick(fields, out), out))?;
                }
                Ok(())
            },
        )?;
        self.finish(out)
    }

    /// The endpoints and then any weight, if no other column bears on the graph.
    pub fn only_columns(&self, job: &ReadJob<'_>) -> Option<Vec<usize>> {
        let needs_direction = job.options.mutual && self.direction_column.is_some();
        (!needs_direction && self.ends.form == LabelForm::Plain)
            .then(|| self.ends.columns.into_iter().chain(self.weight).collect())
    }

    /// `None` where one column holds both ends.
    pub(super) fn columns(&self) -> Option<EdgeColumns> {
        (self.ends.form != LabelForm::Joined).then(|| EdgeColumns {
            ends: self.ends.columns,
            scopes: [0, 1].map(|end| self.ends.scope(end).to_vec()),
            may_stand_alone: !matches!(self.ends.form, LabelForm::Prefixed(_)),
            weight: self.weight,
        })
    }

    /// Reads a row of which only those columns are at hand.
    pub fn read_cells(&self, ends: [&[u8]; 2], weight: Option<&[u8]>, out: &mut Emitter<'_>) -> Result<()> {
        let ends = ends.map(<[u8]>::trim_ascii);
        // With a gap at one end, a row counts as having more fields, so that no delimiter is suspected.
        let filled = if ends == [b""; 2] { 0 } else { 2 };
        self.read_row(
            Picked {
                ends: ends.map(Field::from),
                weight: weight.map(Field::from),
                filled,
                ..Picked::default()
            },
            out,
        )
    }

    /// Settles what only all the rows show, and returns the description.
    pub fn finish(&self, out: &mut Emitter<'_>) -> Result<String> {
        self.start.map_or(Ok(()), |start| start.check(out))?;
        report_odd_lines(out)?;
        let lone = if self.has_lone_vertices { ", rows with one endpoint as vertices" } else { "" };
        Ok(self.description.clone() + lone + self.declared.settle(out)?)
    }

    fn pick<'t>(&self, fields: &mut Fields<'_, 't>, out: &Emitter<'_>) -> Picked<'t> {
        let mut picked = Picked::default();
        let has_scopes = !matches!(self.ends.form, LabelForm::Plain);
        let mut attributes: Option<Vec<u8>> = None;
        for (column, field) in fields.enumerate().filter(|(_, field)| !field.is_empty()) {
            picked.filled += 1;
            for end in (0..2).filter(|&end| has_scopes && self.ends.scope(end).contains(&column)) {
                picked.scopes[end].extend(field.iter().chain(b":"));
            }
            if let Some(end) = self.ends.columns.iter().position(|&end| end == column) {
                picked.ends[end] = field;
                continue;
            }
            if self.widest.is_some_and(|widest| column >= widest) {
                // One more number could be a weight that most rows leave out.
                picked.overflows |= real(&field).is_none() || self.widest > Some(2);
            }
            picked.is_undirected |=
                self.direction_column == Some(column) && field.eq_ignore_ascii_case(b"undirected");
            if let Some(attributes) = &mut attributes {
                attributes.push(b' ');
                attributes.extend_from_slice(&field);
            } else if self.weight.is_some() && column == 2 && field.starts_with(b"{") {
                attributes = Some(field.into_owned());
            } else if self.weight == Some(column) {
                picked.weight = Some(field);
            }
        }
        if let Some(attributes) = attributes {
            picked.weight = dictionary_weight(&attributes, out.job.options.weight_name())
                .map(|value| value.to_vec().into());
        }
        picked
    }

    fn read_row(&self, row: Picked<'_>, out: &mut Emitter<'_>) -> Result<()> {
        let [from, to] = match self.ends.form {
            LabelForm::Joined
                if row.filled > 0 && self.header.as_ref().is_none_or(|[name, _]| **name != *row.ends[0]) =>
            {
                split_joined(&row.ends[0]).ok_or_else(|| {
                    out.fault(format_args!(
                        "cannot tell the two vertices in {} apart; export them as two columns",
                        shown(&row.ends[0])
                    ))
                })?
            }
            LabelForm::Joined => return Ok(()),
            _ => [&*row.ends[0], &*row.ends[1]],
        };
        out.tally.widths |= 1 << row.filled.min(63);
        if row.filled == 0
            || self.header.as_ref().is_some_and(|[first, second]| from == first && to == second)
        {
            return Ok(());
        }
        if self.has_lone_vertices && !from.is_empty() && to.is_empty() {
            return out.vertex(from);
        }
        if from.is_empty() || to.is_empty() {
            return self.read_short_row(&row, out);
        }
        if row.overflows {
            return Err(out.fault(message![
                "this row has more fields than the others; quote any label that holds ",
                self.body.dialect.name(),
                ", or use ",
                Setting::InputFormat.to("edges"),
                " to ignore the extra fields"
            ]));
        }
        if self.body.dialect.is_marked_word(to) && !self.body.dialect.has_marked_labels {
            out.tally.doubtful_label.get_or_insert(out.line);
        }
        if self.expects_numbers && out.tally.stray_text.is_none() && real(from).and(real(to)).is_none() {
            out.tally.stray_text = Some(out.line);
        }
        let kept = out.passes(row.weight.as_deref())?;
        out.direction = if row.is_undirected { Direction::Undirected } else { self.declared.direction };
        match &self.ends.form {
            LabelForm::Plain | LabelForm::Joined => self.declared.emit([from, to], kept, out),
            LabelForm::Prefixed(_) => {
                out.edge(&[&row.scopes[0], from].concat(), &[&row.scopes[1], to].concat(), kept)
            }
            LabelForm::Owned(_) => {
                self.check_owner(from, &row.scopes[0], out)?;
                self.check_owner(to, &row.scopes[1], out)?;
                out.edge(from, to, kept)
            }
        }
    }

    fn check_owner(&self, label: &[u8], owner: &[u8], out: &Emitter<'_>) -> Result<()> {
        if self.identities.agree(label, owner, out.job)? {
            return Ok(());
        }
        Err(out.fault(message![
            shown(label),
            " stands for more than one vertex, as the columns beside it show; say ",
            Setting::Columns.to(self.ends.as_option()),
            " to make them a part of each label"
        ]))
    }

    fn read_short_row(&self, row: &Picked<'_>, out: &mut Emitter<'_>) -> Result<()> {
        let missing = usize::from(!row.ends[0].is_empty());
        let present = &*row.ends[1 - missing];
        if row.filled > 1 || missing == 0 || self.ends.columns != [0, 1] {
            let column = self.ends.columns[missing] + 1;
            return Err(out.fault(message!["expected a vertex in column {column}, found none; fill it in, remove the row, or name other ", Setting::Columns]));
        }
        // Someone typed a space into a file of numbers and tabs.
        if self.body.dialect.delimiter == b'\t'
            && let [Some(from), Some(to)] = words(present).take(3).map(canonical).collect::<Vec<_>>()[..]
            && !self.declared.is_bipartite
        {
            return out.number_edge(from, to, out.passes(None)?);
        }
        Err(out.fault(message![
            "expected two vertices, found one (",
            shown(present),
            "); use ",
            Setting::InputFormat.to("adjlist"),
            " if a line may hold a lone vertex, or ",
            Setting::Delimiter,
            " if they are not separated by ",
            self.body.dialect.name()
        ]))
    }
}
