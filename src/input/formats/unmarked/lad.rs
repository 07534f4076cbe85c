//! Solnon's LAD: the number of vertices, and then for each from 0 its degree and its neighbours.
//! A line may start with one more number: the vertex's own, or its class.

use std::collections::HashSet;

use crate::error::{Result, Setting, message};
use crate::input::bytes::text::{Sample, Text, is_remark, words};
use crate::input::edges::emitter::Emitter;
use crate::input::job::filter::UNWEIGHED;
use crate::input::numbers::{integer, integers};

/// So many lines that each count their fields are no accident.
const MANY_LINES: usize = 5;

struct LadLayout {
    header: Vec<u64>,
    lists: Vec<Vec<u64>>,
    /// Where on a line the degree is.
    degree: usize,
}

impl LadLayout {
    fn of(sample: Sample<'_>) -> Option<Self> {
        let mut lines = sample.data_lines().map(integers);
        let header = lines.next()?.filter(|header| header.len() <= 2)?;
        let is_counted = |list: &[u64], degree: usize| {
            list.get(degree).is_some_and(|&count| count == (list.len() - degree - 1) as u64)
        };
        let degree = (0..2).find(|&degree| {
            let mut lists = lines.clone().peekable();
            // The sample may end inside its last line.
            std::iter::from_fn(|| Some((lists.next()?, lists.peek().is_none()))).all(|(list, is_last)| {
                is_last && !sample.is_whole || list.is_some_and(|list| is_counted(&list, degree))
            })
        })?;
        let lists = lines.flatten().filter(|list| is_counted(list, degree)).collect();
        Some(Self { header, lists, degree })
    }

    /// The number of the first vertex.
    fn first(&self) -> u64 {
        u64::from(
            self.degree == 1
                && self.lists.len() > 1
                && self.lists.iter().zip(1..).all(|(list, id)| list[0] == id),
        )
    }

    fn is_symmetric(&self) -> bool {
        let lists = self.lists.iter().zip(self.first()..);
        let arcs: HashSet<_> = lists
            .flat_map(|(list, from)| list[self.degree + 1..].iter().map(move |&to| (from, to)))
            .collect();
        arcs.iter().all(|&(from, to)| arcs.contains(&(to, from)))
    }
}

pub fn is_start(sample: Sample<'_>) -> bool {
    let Some(layout) = LadLayout::of(sample) else { return false };
    let widths: HashSet<usize> = layout.lists.iter().map(Vec::len).collect();
    let widest = widths.iter().copied().max().unwrap_or(0);
    let lists = layout.lists.len();
    match (layout.header.len(), sample.is_whole && layout.header[0] == lists as u64) {
        (2, is_counted) => widths.len() > 2 && (is_counted || lists >= MANY_LINES),
        (_, true) => widths.len() > 1 || widest > 4 || lists > 1 && layout.is_symmetric(),
        (_, false) => lists >= MANY_LINES && (widths.len() > 1 || widest > 3 && !sample.is_whole),
    }
}

pub fn read(text: &mut Text<'_>, out: &mut Emitter<'_>) -> Result<&'static str> {
    let job = out.job;
    job.forbid_weights()?;
    let remedy = || message!["correct it, or name another ", Setting::InputFormat];
    let (degree, first) =
        LadLayout::of(text.sample()).map_or((0, 0), |layout| (layout.degree, layout.first()));
    let vertices = text.next_count("vertices")?;
    job.check_vertices(vertices)?;
    let ids = (first + vertices).checked_sub(1).map_or(1..=vertices, |last| first..=last);
    let mut lists = 0;
    text.allow_long_lines();
    while let Some((number, line)) = text.next_line()? {
        out.line = number;
        if is_remark(line) {
            continue;
        }
        let mut fields = words(line).skip(degree);
        if fields.next().and_then(integer) != Some(fields.clone().count() as u64) {
            return Err(out.fault(message!["expected a degree and as many neighbours; ", remedy()]));
        } else if lists == vertices {
            return Err(
                out.fault(message!["there are more lines than the {vertices} vertices declared; ", remedy()])
            );
        }
        fields.try_for_each(|field| out.number_edge(first + lists, out.id(Some(field), &ids)?, UNWEIGHED))?;
        lists += 1;
    }
    job.check_count(lists, vertices, "vertices")?;
    out.number_vertices(ids).map(|()| "LAD")
}
