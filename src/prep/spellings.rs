//! Warns of labels that look alike and are two vertices: `é` as one character, and as `e` with an accent.

use std::borrow::Cow;
use std::collections::HashMap;
use std::hash::{BuildHasher, RandomState};

use unicode_normalization::{IsNormalized, UnicodeNormalization, is_nfc_quick};

use crate::error::Result;
use crate::graph::{Graph, Label, LabelKind, Rank};
use crate::runtime::Runtime;

/// How many labels that are not in the composed form are looked for twins of, in a few megabytes.
const MOST_SUSPECTS: usize = 100_000;

pub(super) fn warn_of_twins(graph: &Graph, runtime: &Runtime) -> Result<()> {
    if graph.shape().labels == LabelKind::Numbers || !runtime.is_observed() {
        return Ok(());
    }
    let (hasher, mut suspects) = (RandomState::new(), HashMap::new());
    for_each_text(graph, |rank, label| {
        if !label.is_ascii()
            && suspects.len() < MOST_SUSPECTS
            && let Cow::Owned(composed) = composed(label)
        {
            suspects.insert(hasher.hash_one(composed.as_str()), rank);
        }
    })?;
    if suspects.is_empty() {
        return Ok(());
    }
    let (mut twins, mut first) = (0, None);
    for_each_text(graph, |rank, label| {
        if let Some(&other) =
            suspects.get(&hasher.hash_one(&*composed(label))).filter(|&&other| other != rank)
        {
            twins += 1;
            first.get_or_insert([rank, other]);
        }
    })?;
    if let Some([one, other]) = first {
        let (one, other) = (graph.read_label(one)?, graph.read_label(other)?);
        let more = if twins > 1 { format!(", like {} more pairs", twins - 1) } else { String::new() };
        runtime.warn(format_args!(
            "\"{one}\" is two vertices, \"{}\" and \"{}\", that differ only in Unicode normalization{more}; convert the input to NFC if they are one",
            one.escape_default(),
            other.escape_default()
        ));
    }
    Ok(())
}

/// Owned only if it differs from `label`.
fn composed(label: &[u8]) -> Cow<'_, str> {
    let text = str::from_utf8(label).unwrap_or_default();
    if is_nfc_quick(text.chars()) == IsNormalized::Yes {
        return text.into();
    }
    Some(text.nfc().collect::<String>()).filter(|composed| composed != text).map_or(text.into(), Cow::Owned)
}

fn for_each_text(graph: &Graph, mut visit: impl FnMut(Rank, &[u8])) -> Result<()> {
    for window in graph.label_windows() {
        let (ranks, labels) = window?;
        for rank in ranks.map(Rank) {
            if let Label::Text(text) = labels.of(rank) {
                visit(rank, text);
            }
        }
    }
    Ok(())
}
