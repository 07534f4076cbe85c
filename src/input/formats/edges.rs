//! Edge lists: a row an edge, with the endpoints in any two columns.

use super::declared::Declared;
use crate::error::{Result, Setting, message};
use crate::input::Column;
use crate::input::emitter::{Direction, Emitter};
use crate::input::job::{Job, shown};
use crate::input::numbers::{PlainRows, canonical, real};
use crate::input::parallel::parse_chunks;
use crate::input::table::Body;
use crate::input::table::dialect::{BLANKS, Field, Fields};
use crate::input::text::{Text, words};

pub struct EdgeList {
    pub body: Body,
    pub ends: [usize; 2],
    pub weight: Option<usize>,
    /// Gephi's `Type`, which says of each edge whether it is directed.
    pub direction_column: Option<usize>,
    /// The names of the endpoints, which come again where files were joined end to end.
    pub header: Option<[Vec<u8>; 2]>,
    /// Text beyond this many fields means that a label holds the delimiter.
    pub widest: Option<usize>,
    /// Rows without a second endpoint are common here, so they are isolated vertices and not faults.
    pub has_lone_vertices: bool,
    pub expects_numbers: bool,
    pub declared: Declared,
    pub description: String,
}

/// The fields of a row that matter. One that is missing is empty.
#[derive(Default)]
struct Picked<'t> {
    ends: [Field<'t>; 2],
    weight: Option<Field<'t>>,
    is_undirected: bool,
    filled: usize,
    overflows: bool,
}

impl EdgeList {
    pub fn read(&self, text: &mut Text<'_>, out: &mut Emitter<'_>) -> Result<String> {
        let dialect = &self.body.dialect;
        let separators = if dialect.delimiter == BLANKS { *b" \t" } else { [dialect.delimiter; 2] };
        let needs_direction = out.job.options.mutual && self.direction_column.is_some();
        let is_plain = self.ends == [0, 1]
            && !self.declared.is_bipartite
            && !needs_direction
            && !dialect.delimiter.is_ascii_digit();
        let plain = is_plain.then_some(PlainRows { tag: None, separators, ids: 0..=u64::MAX });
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
    pub fn only_columns(&self, job: &Job<'_>) -> Option<Vec<usize>> {
        let needs_direction = job.options.mutual && self.direction_column.is_some();
        (!needs_direction).then(|| self.ends.into_iter().chain(self.weight).collect())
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
        report_doubts(out)?;
        let lone = if self.has_lone_vertices { ", rows with one endpoint as vertices" } else { "" };
        Ok(self.description.clone() + lone + self.declared.settle(out)?)
    }

    fn pick<'t>(&self, fields: &mut Fields<'_, 't>, out: &Emitter<'_>) -> Picked<'t> {
        let mut picked = Picked::default();
        let mut attributes: Option<Vec<u8>> = None;
        for (column, field) in fields.enumerate().filter(|(_, field)| !field.is_empty()) {
            picked.filled += 1;
            if let Some(end) = self.ends.iter().position(|&end| end == column) {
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
            let name = match &out.job.options.weight_column {
                Some(Column::Name(name)) => name,
                _ => "weight",
            };
            picked.weight = attribute(&attributes, name).map(|value| value.to_vec().into());
        }
        picked
    }

    fn read_row(&self, row: Picked<'_>, out: &mut Emitter<'_>) -> Result<()> {
        let [from, to] = [&*row.ends[0], &*row.ends[1]];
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
        if self.declared.is_bipartite {
            return out.edge(&[b"left:", from].concat(), &[b"right:", to].concat(), kept);
        }
        out.edge(from, to, kept)
    }

    fn read_short_row(&self, row: &Picked<'_>, out: &mut Emitter<'_>) -> Result<()> {
        let missing = usize::from(!row.ends[0].is_empty());
        let present = &*row.ends[1 - missing];
        if row.filled > 1 || missing == 0 || self.ends != [0, 1] {
            let column = self.ends[missing] + 1;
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

/// A value from the dictionary that NetworkX writes after the endpoints: `{'weight': 4, 'kind': 'x'}`.
fn attribute<'t>(dictionary: &'t [u8], name: &str) -> Option<&'t [u8]> {
    let key = format!("'{name}':");
    let value = &dictionary[memchr::memmem::find(dictionary, key.as_bytes())? + key.len()..];
    let value = value.split(|byte| b",}".contains(byte)).next()?.trim_ascii();
    // NumPy prints a number as `np.float64(0.5)`.
    value.strip_suffix(b")").map_or(Some(value), |call| call.rsplit(|&byte| byte == b'(').next())
}

fn report_doubts(out: &Emitter<'_>) -> Result<()> {
    let (job, tally) = (out.job, out.tally);
    if let Some(line) = tally.stray_text {
        job.warn(format_args!("line {line} was read as an edge, though the other labels are numbers; put # before it if it is a remark"));
    }
    let remedy = message![
        "say ",
        Setting::Comment.to("none"),
        " if labels start that way, or ",
        Setting::Comment.to("#%"),
        " if comments do"
    ];
    match (tally.doubtful_comment.filter(|_| job.options.comment.is_none()), tally.doubtful_label) {
        (Some(line), Some(label)) => {
            return Err(job.fault_at(
                line,
                message![
                    "this could be a comment, or an edge with a label like that on line {label}; ",
                    remedy
                ],
            ));
        }
        (Some(line), None) => job.warn(message!["line {line} was skipped as a comment; ", remedy]),
        (None, _) => {}
    }
    Ok(())
}
