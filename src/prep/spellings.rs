//! Warns of labels that look alike and are two vertices: `Peru` and `PERU`, `Inc` and `Inc.`, `Ａ` and `A`, or
//! `é` as one character and as `e` with an accent.
//!
//! Such labels have the same folded form. Suspects are collected first, chosen so that each pair of look-alikes
//! has one. Then the labels' folded forms are looked up among them. Ids of one pattern give no suspects, and so
//! need no look-up.

use std::borrow::Cow;
use std::hash::BuildHasher;

use hashbrown::{DefaultHashBuilder, HashMap};
use unicode_normalization::{IsNormalized, UnicodeNormalization, is_nfc_quick};

use crate::error::Result;
use crate::graph::{Graph, LabelKind, Rank};
use crate::runtime::Runtime;

/// How many suspects of each kind of difference are kept, in a few megabytes.
const MOST_SUSPECTS: usize = 100_000;
/// How much of the labels is searched for case, width and stops. Folding more would slow a huge graph's `prep`.
const FOLDED_BYTES: usize = 8 << 20;
/// How much of the labels shows which case of each letter is the rarer.
const SAMPLED_BYTES: usize = 64 << 10;

#[derive(Clone, Copy)]
enum Difference {
    Normalization,
    CaseWidthOrStop,
}

struct Suspect {
    rank: Rank,
    /// Tells the two kinds of difference apart.
    composed_hash: u32,
}

/// The pairs of look-alikes with one kind of difference.
#[derive(Default)]
struct Pairs {
    count: u64,
    first: Option<[Rank; 2]>,
}

pub(super) fn warn_of_look_alikes(graph: &Graph, runtime: &Runtime) -> Result<()> {
    if graph.shape().labels == LabelKind::Numbers || !runtime.is_observed() {
        return Ok(());
    }
    let mut folder = LabelFolder::default();
    let mut suspects = Suspects::new();
    add_suspects(graph, usize::MAX, &mut folder, &mut suspects, |label, _| {
        !label.is_ascii() && matches!(composed(label), Cow::Owned(_))
    })?;
    let compared_bytes = if suspects.is_empty() { FOLDED_BYTES } else { usize::MAX };
    let is_rarer_case = rarer_cases(graph)?;
    add_suspects(graph, FOLDED_BYTES, &mut folder, &mut suspects, |label, folder| match label.is_ascii() {
        true => label.ends_with(b".") || label.iter().any(|&byte| is_rarer_case[usize::from(byte)]),
        false => folder.fold(label) != label,
    })?;
    if suspects.is_empty() {
        return Ok(());
    }
    let mut pairs: [Pairs; 2] = Default::default();
    for_each_label(graph, compared_bytes, |rank, label| {
        if let Some(suspect) = suspects.get(&folder.folded_hash(label)).filter(|suspect| suspect.rank != rank)
        {
            let is_same_text = suspect.composed_hash == folder.composed_hash(label);
            let difference =
                if is_same_text { Difference::Normalization } else { Difference::CaseWidthOrStop };
            let pairs = &mut pairs[difference as usize];
            pairs.count += 1;
            pairs.first.get_or_insert([rank, suspect.rank]);
        }
    })?;
    for difference in [Difference::Normalization, Difference::CaseWidthOrStop] {
        warn(graph, runtime, difference, &pairs[difference as usize])?;
    }
    Ok(())
}

/// Suspects, by the hashes of their folded forms.
type Suspects = HashMap<u64, Suspect>;

/// Adds the labels that `is_suspect` picks, from the first `bytes` of them.
fn add_suspects(
    graph: &Graph,
    bytes: usize,
    folder: &mut LabelFolder,
    suspects: &mut Suspects,
    is_suspect: impl Fn(&[u8], &mut LabelFolder) -> bool,
) -> Result<()> {
    let most = suspects.len() + MOST_SUSPECTS;
    for_each_label(graph, bytes, |rank, label| {
        if suspects.len() < most && is_suspect(label, folder) {
            let suspect = Suspect { rank, composed_hash: folder.composed_hash(label) };
            suspects.entry(folder.folded_hash(label)).or_insert(suspect);
        }
    })
}

/// Marks one case of each ASCII letter. Of two labels that differ in case, one has a marked letter whichever
/// is marked, so marking the rarer only keeps the suspects few.
fn rarer_cases(graph: &Graph) -> Result<[bool; 256]> {
    let mut counts = [0usize; 256];
    for_each_label(graph, SAMPLED_BYTES, |_, label| {
        label.iter().for_each(|&byte| counts[usize::from(byte)] += 1)
    })?;
    let mut is_rarer = [false; 256];
    for capital in b'A'..=b'Z' {
        let cases = [capital, capital.to_ascii_lowercase()].map(usize::from);
        is_rarer[cases[usize::from(counts[cases[1]] < counts[cases[0]])]] = true;
    }
    Ok(is_rarer)
}

fn warn(graph: &Graph, runtime: &Runtime, difference: Difference, pairs: &Pairs) -> Result<()> {
    let Some([one, other]) = pairs.first else { return Ok(()) };
    let one = graph.read_label(one)?;
    let other = graph.read_label(other)?;
    let more = match pairs.count - 1 {
        0 => String::new(),
        1 => ", like 1 more pair".to_owned(),
        more => format!(", like {more} more pairs"),
    };
    match difference {
        Difference::Normalization => runtime.warn(format_args!(
            "\"{one}\" is two vertices, \"{}\" and \"{}\", that differ only in Unicode normalization{more}; convert the input to NFC if they are one",
            one.escape_default(),
            other.escape_default()
        )),
        Difference::CaseWidthOrStop => runtime.warn(format_args!(
            "\"{one}\" and \"{other}\" are two vertices that differ only in letter case, width or a final full stop{more}; spell them alike if they are one"
        )),
    }
    Ok(())
}

/// Visits the labels in rank order, until their text has passed `bytes`.
fn for_each_label(graph: &Graph, mut bytes: usize, mut visit: impl FnMut(Rank, &[u8])) -> Result<()> {
    let mut digits = itoa::Buffer::new();
    for window in graph.label_windows() {
        let (ranks, labels) = window?;
        for rank in ranks.map(Rank) {
            let label = labels.of(rank).text(&mut digits);
            let Some(left) = bytes.checked_sub(label.len()) else { return Ok(()) };
            bytes = left;
            visit(rank, label);
        }
    }
    Ok(())
}

/// The label in NFC, which is owned only if that differs.
fn composed(label: &[u8]) -> Cow<'_, str> {
    let text = str::from_utf8(label).unwrap_or_default();
    if text.is_ascii() || is_nfc_quick(text.chars()) == IsNormalized::Yes {
        return text.into();
    }
    Some(text.nfc().collect::<String>()).filter(|composed| composed != text).map_or(text.into(), Cow::Owned)
}

/// Folds labels to lower case, the usual width and NFC, without a final full stop.
#[derive(Default)]
struct LabelFolder {
    hasher: DefaultHashBuilder,
    folded: Vec<u8>,
    /// What each character met so far folds to, by its number, since Unicode's tables are slow to search.
    characters: Vec<Option<char>>,
}

impl LabelFolder {
    fn fold(&mut self, label: &[u8]) -> &[u8] {
        self.folded.clear();
        if label.is_ascii() {
            self.folded.extend(label.iter().map(u8::to_ascii_lowercase));
        } else {
            for character in str::from_utf8(label).unwrap_or_default().chars() {
                let folded = self.fold_character(character);
                self.folded.extend_from_slice(folded.encode_utf8(&mut [0; 4]).as_bytes());
            }
            if let Cow::Owned(composed) = composed(&self.folded) {
                self.folded = composed.into_bytes();
            }
        }
        self.folded.strip_suffix(b".").unwrap_or(&self.folded)
    }

    fn fold_character(&mut self, character: char) -> char {
        let Ok(number) = u16::try_from(character).map(usize::from) else { return character };
        self.characters.resize(self.characters.len().max(number + 1), None);
        *self.characters[number].get_or_insert_with(|| {
            let usual = match character {
                '\u{3000}' | '\u{ff00}'..='\u{ffef}' => character.nfkc().next().unwrap_or(character),
                // A capital sigma has two small forms.
                'ς' => 'σ',
                _ => character,
            };
            usual.to_lowercase().next().unwrap_or(usual)
        })
    }

    fn folded_hash(&mut self, label: &[u8]) -> u64 {
        let hasher = self.hasher.clone();
        hasher.hash_one(self.fold(label))
    }

    fn composed_hash(&self, label: &[u8]) -> u32 {
        self.hasher.hash_one(&*composed(label)) as u32
    }
}
