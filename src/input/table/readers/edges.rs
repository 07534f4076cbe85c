//! Reads a row an edge, with the endpoints in any two columns.

use super::doubts::{DistinctStart, report_odd_lines};
use super::identities::Identities;
use super::joint::Joint;
use super::warnings;
use crate::error::{Result, Setting, message};
use crate::input::bytes::text::{Text, words};
use crate::input::edges::emitter::{Direction, Emitter};
use crate::input::edges::parallel::parse_chunks;
use crate::input::job::filter::dictionary_weight;
use crate::input::job::filter::{Kept, UNWEIGHED};
use crate::input::job::{ReadJob, shown};
use crate::input::numbers::{PlainRows, canonical, real};
use crate::input::table::candidates::weight;
use crate::input::table::names;
use crate::input::table::profile::Profile;
use crate::input::table::reading::{Endpoints, LabelForm, Top, split_joined};
use crate::input::table::source::Table;
use crate::input::table::source::body::Body;
use crate::input::table::source::cells::{Cell, CellKind, check_saved, value};
use crate::input::table::source::declared::{Declared, SizeLine};
use crate::input::table::source::dialect::{BLANKS, Dialect, Field};
use crate::input::table::source::grid::{self, Row};

pub struct EdgeList {
    dialect: Dialect,
    ends: Endpoints,
    /// The ends as a user would state them.
    ends_option: String,
    weight: Option<usize>,
    /// The rows are the cells of a matrix, so one without a weight is no edge.
    lists_all_pairs: bool,
    /// Gephi's `Type`, which says of each edge whether it is directed, where that matters.
    direction_column: Option<usize>,
    joint: Option<Joint>,
    has_header_row: bool,
    /// Text beyond this many fields means that a label holds the delimiter.
    widest: Option<usize>,
    /// Rows without a second endpoint are common here, so they are isolated vertices and not faults.
    has_lone_vertices: bool,
    /// The header or the user names the ends, so a row without either lists no edge, whatever else it holds.
    are_ends_named: bool,
    expects_numbers: bool,
    /// The source keeps its columns apart, so no fault is the delimiter's.
    is_declared: bool,
    /// One of the parts may well hold no edges.
    pub is_in_parts: bool,
    start: Option<DistinctStart>,
    identities: Identities,
    declared: Declared,
    sizes: Option<SizeLine>,
    /// The columns and the header, as the user is told of them.
    description: String,
}

/// The fields of a row that matter. One that is missing is empty.
#[derive(Default)]
struct Picked<'t> {
    ends: [Field<'t>; 2],
    /// The cells in the scope of each end, each with a colon after it.
    scopes: [Vec<u8>; 2],
    weight: Option<Field<'t>>,
    /// The cell that tells a copy of the header from an edge.
    telling_cell: Field<'t>,
    is_undirected: bool,
    filled: usize,
    overflows: bool,
}

impl EdgeList {
    /// `values` is the column of the cells, in a table of all pairs.
    pub(super) fn new(
        table: &Table<'_>,
        top: &Top,
        ends: Endpoints,
        values: Option<usize>,
        is_guessed: bool,
    ) -> Result<Self> {
        let Table { job, grid, .. } = table;
        let rows = &grid.rows[top.body..];
        let names = &top.names;
        let weight = match job.options.filter {
            Some(_) => weight::column(table, &Profile::new(rows, names), &ends)?,
            None => values,
        };
        if ends.form != LabelForm::Joined && !table.is_declared() {
            warnings::of_labels(job, rows, ends.columns);
        }
        if names.is_empty() && job.options.comment.is_none() {
            warnings::of_first_comment(job, grid, ends.columns);
        }

        let mut description = String::new();
        if let Some(title) = grid.rows[..top.titles].first() {
            description +=
                &format!(", below the title {}", shown(&title.filled().collect::<Vec<_>>().join(&b' ')));
        }
        let header = if names.is_empty() { "no" } else { "with a" };
        description += &format!(", {header} header, endpoints in {}", ends.describe(table, top));
        if let Some(weight) = weight {
            let role = if values.is_some() {
                "without the pairs that are zero, false or missing"
            } else {
                "weights"
            };
            description += &format!(", {role} in column {}", top.describe(table, weight));
        }

        let are_numbers = ends.columns.iter().all(|&end| grid::kind(rows, end) == CellKind::Integer);
        let is_guarded = is_guessed && !are_numbers && !rows.iter().any(|row| row.cell(2).starts_with(b"{"));
        let is_lone =
            |row: &&Row| row.cell(ends.columns[1]).is_empty() && !row.cell(ends.columns[0]).is_empty();
        let lone = if top.has_header_row() && grid.dialect.delimiter != BLANKS {
            rows.iter().filter(is_lone).count()
        } else {
            0
        };
        let widest = match names.len() {
            0 => grid::is_even(rows).then(|| grid::usual_width(rows)),
            named => Some(named).filter(|&named| grid::usual_width(rows) <= named),
        };
        let has_header_row = top.has_header_row() && !table.is_declared();
        Ok(Self {
            dialect: grid.dialect.clone(),
            weight,
            lists_all_pairs: values.is_some(),
            direction_column: names
                .iter()
                .position(|name| name.eq_ignore_ascii_case(b"type"))
                .filter(|_| job.options.mutual),
            joint: has_header_row.then(|| Joint::new(names, ends.columns, rows)).flatten(),
            has_header_row,
            widest: widest.filter(|&widest| is_guarded && widest > 1 && !table.is_declared()),
            has_lone_vertices: (3..rows.len()).contains(&lone),
            expects_numbers: are_numbers && rows.len() > 10,
            start: DistinctStart::of(grid, rows)
                .filter(|_| is_guessed && names.is_empty() && ends.columns == [0, 1] && !table.is_declared()),
            are_ends_named: job.options.columns.is_some()
                || !names::pairs(ends.columns.iter().filter_map(|&end| names.get(end).map(Vec::as_slice)))
                    .is_empty(),
            is_declared: table.is_declared(),
            is_in_parts: false,
            identities: Identities::new(),
            ends_option: ends.as_option(table),
            ends,
            declared: Declared::new(grid),
            sizes: top.sizes.clone(),
            description,
        })
    }

    /// Whether two numbers are all that there is to a row.
    pub fn takes_bare_numbers(&self) -> bool {
        self.ends.form == LabelForm::Plain
            && self.weight.is_none()
            && self.direction_column.is_none()
            && !self.declared.is_bipartite
    }

    pub(super) fn read(&self, body: &Body, text: &mut Text<'_>, out: &mut Emitter<'_>) -> Result<()> {
        let dialect = &body.dialect;
        let separators = if dialect.delimiter == BLANKS { *b" \t" } else { [dialect.delimiter; 2] };
        let is_plain = self.takes_bare_numbers()
            && self.ends.columns == [0, 1]
            && !dialect.is_bracketed
            && !dialect.delimiter.is_ascii_digit();
        let takes_more_fields = !self.start.is_some_and(|start| start.has_bare_pairs);
        let plain =
            is_plain.then_some(PlainRows { tag: None, separators, ids: 0..=u64::MAX, takes_more_fields });
        text.skip(body.offset);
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
                    chunk = body.take_row(chunk, out, |fields, out| {
                        self.read_row(self.pick(fields.enumerate(), out.job), out)
                    })?;
                }
                Ok(())
            },
        )
    }

    /// The columns that make up the labels, of which the first two are the ends.
    pub fn label_columns(&self) -> Vec<usize> {
        let scopes = [0, 1].into_iter().flat_map(|end| self.ends.scope(end)).copied();
        self.ends.columns.into_iter().chain(scopes).chain(self.direction_column).collect()
    }

    pub fn weight_column(&self) -> Option<usize> {
        self.weight
    }

    /// Reads a row of a source that keeps its columns apart. `cell` is asked only for the columns above.
    pub fn read_cells<'t>(&self, cell: impl Fn(usize) -> Cell<'t>, out: &mut Emitter<'_>) -> Result<()> {
        let [from, to] = self.ends.columns.map(&cell);
        let weight = self.weight.map(&cell);
        let is_plain = self.ends.form == LabelForm::Plain && self.direction_column.is_none();
        if is_plain && !from.is_empty() && !to.is_empty() {
            let kept = self.keeps(weight, out)?;
            return match (from.natural(), to.natural()) {
                (Some(from), Some(to)) => out.number_edge(from, to, kept),
                _ => out.edge(&from.text(), &to.text(), kept),
            };
        }
        let mut columns = self.label_columns();
        columns.extend(self.weight);
        columns.sort_unstable();
        columns.dedup();
        self.read_row(
            self.pick(columns.into_iter().map(|column| (column, cell(column).text())), out.job),
            out,
        )
    }

    /// Settles what only all the rows show, and returns the description.
    pub fn finish(&self, separated: &str, out: &mut Emitter<'_>) -> Result<String> {
        self.start.map_or(Ok(()), |start| start.check(out))?;
        report_odd_lines(out)?;
        let has_sizes = self.sizes.as_ref().map_or(Ok(false), |sizes| sizes.settle(out))?;
        if !self.is_in_parts {
            self.declared.check_edges(out.job, out.tally.entries)?;
        }
        let remarks = [
            (self.has_lone_vertices, ", rows with one endpoint as vertices"),
            (has_sizes, ", after a line of sizes"),
            (self.declared.is_bipartite, ", bipartite, with the sides labelled left: and right:"),
        ];
        let remarks: String =
            remarks.into_iter().filter_map(|(applies, remark)| applies.then_some(remark)).collect();
        Ok(format!("an edge list{separated}{}{remarks}", self.description))
    }

    fn keeps(&self, weight: Option<Cell<'_>>, out: &mut Emitter<'_>) -> Result<Kept> {
        match weight {
            Some(Cell::Number(number)) if self.lists_all_pairs => {
                Ok(UNWEIGHED.filter(|_| number.natural() != Some(0)))
            }
            Some(Cell::Text(text)) if self.lists_all_pairs => {
                Ok(UNWEIGHED.filter(|_| value(&text) != Some(0.0)))
            }
            None if self.lists_all_pairs => Ok(None),
            Some(Cell::Number(number)) => out.admits(Some(number)),
            Some(Cell::Text(text)) if !text.is_empty() => out.passes(Some(&text)),
            _ => out.admits(None),
        }
    }

    fn pick<'t>(&self, fields: impl Iterator<Item = (usize, Field<'t>)>, job: &ReadJob<'_>) -> Picked<'t> {
        let mut picked = Picked::default();
        let has_scopes = !matches!(self.ends.form, LabelForm::Plain);
        let mut attributes: Option<Vec<u8>> = None;
        for (column, field) in fields.filter(|(_, field)| !field.is_empty()) {
            picked.filled += 1;
            if self.joint.as_ref().is_some_and(|joint| joint.telling_column == column) {
                picked.telling_cell = field.clone();
            }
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
            picked.weight =
                dictionary_weight(&attributes, job.options.weight_name()).map(|value| value.to_vec().into());
        }
        picked
    }

    fn read_row(&self, row: Picked<'_>, out: &mut Emitter<'_>) -> Result<()> {
        let is_joined = self.ends.form == LabelForm::Joined;
        let cells = [&*row.ends[0], &*row.ends[usize::from(!is_joined)]];
        out.tally.widths |= 1 << row.filled.min(63);
        if row.filled == 0 || self.joint.as_ref().is_some_and(|joint| joint.is_row(cells, &row.telling_cell))
        {
            return Ok(());
        }
        let [from, to] = match is_joined {
            true => split_joined(cells[0]).ok_or_else(|| {
                out.fault(format_args!(
                    "cannot tell the two vertices in {} apart; export them as two columns",
                    shown(cells[0])
                ))
            })?,
            false => cells,
        };
        if from.is_empty() && to.is_empty() && self.are_ends_named {
            out.tally.endless_row.get_or_insert(out.line);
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
                self.dialect.name(),
                ", or use ",
                Setting::InputFormat.to("edges"),
                " to ignore the extra fields"
            ]));
        }
        if self.dialect.is_marked_word(to) && !self.dialect.has_marked_labels {
            out.tally.doubtful_label.get_or_insert(out.line);
        }
        if self.expects_numbers && out.tally.stray_text.is_none() && real(from).and(real(to)).is_none() {
            out.tally.stray_text = Some(out.line);
        }
        check_saved(from, out)?;
        check_saved(to, out)?;
        let kept = self.keeps(row.weight.as_deref().map(|weight| Cell::Text(weight.into())), out)?;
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
            Setting::Columns.to(&self.ends_option),
            " to make them a part of each label"
        ]))
    }

    fn read_short_row(&self, row: &Picked<'_>, out: &mut Emitter<'_>) -> Result<()> {
        let missing = usize::from(!row.ends[0].is_empty());
        let present = &*row.ends[1 - missing];
        // After an index, lists would take its numbers for the vertices.
        let could_be_list = missing == 1 && row.filled == 1 && self.ends.columns == [0, 1];
        let column = self.ends.columns[missing] + 1;
        let lack = format!("expected a vertex in column {column}, found none; fill it in");
        if self.is_declared && could_be_list {
            let remedy =
                message!["say ", Setting::InputFormat.to("adjlist"), " if a row may hold a lone vertex"];
            return Err(out.fault(message!["{lack}, or ", remedy]));
        }
        if !could_be_list {
            return Err(out.fault(message!["{lack}, remove the row, or name other ", Setting::Columns]));
        }
        // Someone typed a space into a file of numbers and tabs.
        if self.dialect.delimiter == b'\t'
            && let [Some(from), Some(to)] = words(present).take(3).map(canonical).collect::<Vec<_>>()[..]
            && !self.declared.is_bipartite
        {
            return out.number_edge(from, to, out.passes(None)?);
        }
        let mut as_lists = message![Setting::InputFormat.to("adjlist")];
        if self.has_header_row {
            as_lists = message![as_lists, " ", Setting::Header.switched(true)];
        }
        Err(out.fault(message![
            "expected two vertices, found one (",
            shown(present),
            "); use ",
            as_lists,
            " if a line may hold a lone vertex, or ",
            Setting::Delimiter,
            " if they are not separated by ",
            self.dialect.name()
        ]))
    }
}
