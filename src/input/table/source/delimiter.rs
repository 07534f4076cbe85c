//! Finds the delimiter of a table from its first lines.

use super::brackets;
use super::dialect::{BLANKS, Dialect};
use crate::input::bytes::text::{Sample, split_line, words};
use crate::input::job::settings::ReadSettings;
use crate::input::numbers::real;
use crate::input::table::names;

const LINES_EXAMINED: usize = 500;

/// The dialect, and the bytes that Excel's `sep=;` line takes if there is one.
pub fn detect(options: &ReadSettings, sample: Sample<'_>) -> (Dialect, usize) {
    let marks = options.comment.as_deref().unwrap_or("#%").as_bytes().to_vec();
    let mut dialect = Dialect { marks, ..Dialect::plain(BLANKS) };
    if options.delimiter.is_none() && brackets::are_used(sample) {
        return (Dialect { is_bracketed: true, ..Dialect::plain(b',') }, 0);
    }
    let (declared, skipped) = match sample.text {
        [b's', b'e', b'p', b'=', delimiter, b'\r' | b'\n', ..] if delimiter.is_ascii() => {
            (Some(*delimiter), sample.text.len() - split_line(sample.text).1.len())
        }
        _ => (None, 0),
    };
    let all_lines = sample.lines().skip(usize::from(skipped > 0)).filter(|line| !line.is_empty());
    let mut lines: Vec<&[u8]> =
        all_lines.clone().filter(|line| !dialect.is_comment(line)).take(LINES_EXAMINED).collect();
    if lines.len() < 2 {
        lines.extend(all_lines.clone().filter(|line| dialect.is_marked_word(line)).take(LINES_EXAMINED));
    }
    dialect.delimiter = options
        .delimiter
        .or(declared)
        .or_else(|| beside_empty_column(sample))
        .unwrap_or_else(|| choose(&lines));
    dialect.has_marked_labels = options.comment.is_none()
        && all_lines.take(LINES_EXAMINED * 8).any(|line| {
            let is_row = !dialect.is_comment(line) || dialect.is_marked_word(line);
            is_row && dialect.row(line).nth(1).is_some_and(|second| dialect.is_marked_word(&second))
        });
    (dialect, skipped)
}

/// The delimiter of a header of two names, where every row has it only before or after its one field.
fn beside_empty_column(sample: Sample<'_>) -> Option<u8> {
    let mut lines = sample.text.split(|&byte| byte == b'\n').filter(|line| !line.trim_ascii().is_empty());
    let header = lines.next()?;
    lines.clone().next()?;
    b"\t,;".iter().copied().find(|&delimiter| {
        let filled = |line| {
            Dialect::plain(delimiter).row(line).take(3).map(|field| !field.is_empty()).collect::<Vec<_>>()
        };
        let is_named = !names::pairs(header.split(|&byte| byte == delimiter)).is_empty();
        let is_all = |shape| lines.clone().take(LINES_EXAMINED).all(|line| filled(line) == shape);
        filled(header) == [true; 2] && is_named && (is_all([false, true]) || is_all([true, false]))
    })
}

fn choose(lines: &[&[u8]]) -> u8 {
    // A title says nothing about the delimiter, so in a table of some length the top is left out. Nor do the lone
    // vertices that end a list of neighbours, so they add nothing to that length.
    let is_lone = |line: &&&[u8]| !line.iter().any(|byte| b" \t;,|".contains(byte));
    let length = lines.len() - lines.iter().rev().take_while(is_lone).count();
    let body = &lines[(length / 3).min(10)..];
    let count =
        |lines: &[&[u8]], test: &dyn Fn(&[u8]) -> bool| lines.iter().filter(|line| test(line)).count();
    let is_most = |test: &dyn Fn(&[u8]) -> bool| 2 * count(body, test) > body.len();
    let filled = |delimiter, line: &[u8]| {
        Dialect::plain(delimiter).row(line).take(64).filter(|field| !field.is_empty()).count()
    };
    let starts_with_numbers = |delimiter, line: &[u8]| {
        Dialect::plain(delimiter).row(line).take(2).filter(|field| is_plain_number(field)).count() == 2
    };

    // `1: 2, 3` lists neighbours.
    let has_colon = |line: &[u8]| {
        words(line).take(2).enumerate().any(|(at, word)| word.ends_with(b":") && (at == 0 || word.len() == 1))
    };
    // Clustal numbers the rows of a matrix in the same way.
    let is_measured = |line: &[u8]| {
        let has_point = |word: &[u8]| word.contains(&b'.') && is_plain_number(word);
        words(line).next().is_some_and(|first| !first.contains(&b'.'))
            && words(line).last().is_some_and(has_point)
    };
    if !body.is_empty() && body.iter().all(|line| has_colon(line) && !is_measured(line)) {
        return b':';
    }
    // Labels may hold commas in `a pp b`, and R prints a matrix below `[,1] [,2]`.
    let is_triple =
        |line: &&[u8]| words(line).count() > 2 && words(line).nth(1).is_some_and(names::is_relation);
    let has_tab = lines.iter().any(|line| line.contains(&b'\t'));
    let splits_triple = |line: &&[u8]| line.contains(&b',') && words(line).nth(1) != Some(b"-");
    if !has_tab && lines.iter().all(is_triple) && lines.iter().any(splits_triple)
        || lines.first().is_some_and(|line| line.starts_with(b"[,1] "))
        || !body.is_empty()
            && body.iter().all(|line| {
                line.starts_with(b"[") && words(line).next().is_some_and(|first| first.ends_with(b",]"))
            })
    {
        return BLANKS;
    }
    // Commas in what follows the endpoints, as in `a b {'weight': 1, 'kind': 2}` or `a b 0,5`, do not count.
    let has_attributes = |line: &[u8]| {
        words(line).nth(2).is_some_and(|third| third[0] == b'{' || real(third).is_some())
            && !words(line).take(2).any(|word| word.iter().any(|byte| b",;".contains(byte)))
    };
    let fits = |delimiter: u8| {
        let splitting = count(body, &|line| filled(delimiter, line) > 1);
        let others_are_lone =
            || body.iter().all(|line| filled(delimiter, line) > 1 || words(line).count() == 1);
        let is_widespread = 2 * splitting > body.len() || (splitting > 0 && others_are_lone());
        match delimiter {
            _ if !is_widespread => false,
            // Tabs that line columns up, or that stand in for some of the spaces, are just blanks.
            b'\t' => {
                let blank_width = body.first().map(|line| filled(BLANKS, line));
                let is_even = body.iter().all(|line| Some(filled(BLANKS, line)) == blank_width);
                let is_even = is_even && lines.iter().all(|line| Some(filled(b'\t', line)) <= blank_width);
                let has_gap = |line: &[u8]| {
                    Dialect::plain(b'\t').row(line).nth(1).is_none_or(|second| second.is_empty())
                };
                let lines_up = is_even
                    && lines.iter().any(|line| has_gap(line) && Some(filled(BLANKS, line)) == blank_width);
                let follows_numbers = |line: &[u8]| {
                    starts_with_numbers(BLANKS, line)
                        && !starts_with_numbers(b'\t', line)
                        && filled(b'\t', line) > 1
                };
                let follows_comma = |line: &[u8]| {
                    Dialect::plain(b'\t').row(line).next().is_some_and(|first| first.ends_with(b","))
                };
                !(lines_up || is_most(&follows_numbers) || is_most(&follows_comma))
            }
            _ => !is_most(&|line| {
                has_attributes(line) || starts_with_numbers(BLANKS, line) || is_only_quoted(delimiter, line)
            }),
        }
    };
    let candidates: Vec<u8> = b"\t;,|".iter().copied().filter(|&delimiter| fits(delimiter)).collect();
    // Of two that fit, the real one splits the header too, and leaves numbers whole. Else the rarer in labels wins.
    let merit = |&delimiter: &u8| {
        let is_numeric = is_most(&|line| starts_with_numbers(delimiter, line));
        let is_tab = delimiter == b'\t' && is_most(&|line| filled(b'\t', line) > 1);
        (is_tab, count(lines, &|line| filled(delimiter, line) > 1), is_numeric)
    };
    candidates.into_iter().rev().max_by_key(merit).unwrap_or(BLANKS)
}

/// Whether `mark` stands only inside quoted words, as in `a b "1, 2"`.
fn is_only_quoted(mark: u8, line: &[u8]) -> bool {
    let parts = line.split(|&byte| byte == b'"');
    let starts_word = parts.clone().next().is_some_and(|before| before.ends_with(b" "));
    starts_word && parts.clone().count() % 2 == 1 && parts.step_by(2).all(|outside| !outside.contains(&mark))
}

fn is_plain_number(field: &[u8]) -> bool {
    !field.contains(&b',') && real(field).is_some()
}
