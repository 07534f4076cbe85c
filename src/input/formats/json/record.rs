//! The keys of a JSON object that make it a node or an edge.

use super::lexer::{JsonLexer, JsonValue};
use crate::error::Result;
use crate::input::formats::attributes::{WeightAttribute, is_same_name};
use crate::input::job::limits::LABEL_BYTES;

const KEYS: [&str; 19] = [
    "id",
    "@id",
    "key",
    "name",
    "label",
    "n",
    "source",
    "target",
    "from",
    "to",
    "s",
    "t",
    "source_id",
    "target_id",
    "strength",
    "group",
    "type",
    "directed",
    "undirected",
];
const VOSVIEWER_ENDS: [&str; 2] = ["source_id", "target_id"];
const ENDS: [[&str; 2]; 3] = [["source", "target"], ["from", "to"], ["s", "t"]];
/// Where Cytoscape, CX2, graphology and the JSON Graph Format keep an element's attributes.
const INNER: [&[u8]; 4] = [b"data", b"v", b"attributes", b"metadata"];

#[derive(Clone)]
pub struct JsonRecord<'a> {
    /// The values of the keys in the object itself, and in its inner object.
    values: [[Option<Vec<u8>>; KEYS.len()]; 2],
    weight: WeightAttribute<'a>,
    /// The attribute that the user has named for the labels, and its value.
    label_key: Option<&'a str>,
    pub stated_label: Option<Vec<u8>>,
}

impl<'a> JsonRecord<'a> {
    pub fn new(weight: WeightAttribute<'a>, label_key: Option<&'a str>) -> Self {
        Self { values: Default::default(), weight, label_key, stated_label: None }
    }

    /// Reads the rest of an object.
    pub fn read(&mut self, lexer: &mut JsonLexer<'_, '_>) -> Result<()> {
        self.read_level(0, lexer)
    }

    /// Reads the rest of one of the object's values.
    pub fn add(&mut self, key: &[u8], value: JsonValue, lexer: &mut JsonLexer<'_, '_>) -> Result<()> {
        self.add_at(0, key, value, lexer)
    }

    fn read_level(&mut self, level: usize, lexer: &mut JsonLexer<'_, '_>) -> Result<()> {
        let mut key = Vec::new();
        while let Some(value) = lexer.entry(&mut key)? {
            self.add_at(level, &key, value, lexer)?;
        }
        Ok(())
    }

    fn add_at(
        &mut self,
        level: usize,
        key: &[u8],
        value: JsonValue,
        lexer: &mut JsonLexer<'_, '_>,
    ) -> Result<()> {
        if matches!(value, JsonValue::String | JsonValue::Literal) {
            self.weight.offer(key, &lexer.scanner.value);
            if self.label_key.is_some_and(|wanted| is_same_name(key, wanted)) {
                self.stated_label.get_or_insert_with(|| lexer.scanner.value.clone());
            }
        }
        match KEYS.iter().position(|known| key.eq_ignore_ascii_case(known.as_bytes())) {
            // An attribute may differ from one of the format's own keys only in its letter case.
            Some(slot) if self.values[level][slot].is_none() || key == KEYS[slot].as_bytes() => {
                self.values[level][slot] = name(value, lexer)?;
                Ok(())
            }
            None if level == 0 && value == JsonValue::Object && INNER.contains(&key) => {
                self.read_level(1, lexer)
            }
            _ => lexer.skip(value),
        }
    }

    fn at(&self, level: usize, key: &str) -> Option<&[u8]> {
        self.values[level][KEYS.iter().position(|&known| known == key)?].as_deref()
    }

    /// The value of the first of these keys that the object has, or else its inner object.
    pub fn first(&self, keys: &[&str]) -> Option<&[u8]> {
        (0..2).find_map(|level| keys.iter().find_map(|key| self.at(level, key)))
    }

    /// Whether its id is in its inner object, as in Cytoscape.
    pub fn is_element(&self) -> bool {
        self.at(0, "id").is_none() && self.at(1, "id").is_some()
    }

    pub fn says_undirected(&self) -> bool {
        let says = |key, word: &str| {
            self.first(&[key]).is_some_and(|value| value.eq_ignore_ascii_case(word.as_bytes()))
        };
        says("type", "undirected") || says("undirected", "true") || says("directed", "false")
    }

    pub fn ends(&self) -> Option<[&[u8]; 2]> {
        let pair = |level, [from, to]: [&str; 2]| Some([self.at(level, from)?, self.at(level, to)?]);
        (0..2)
            .find_map(|level| ENDS.into_iter().find_map(|keys| pair(level, keys)))
            .or_else(|| pair(0, VOSVIEWER_ENDS))
    }

    /// VOSviewer calls the weight `strength`, and its links weigh 1 without one.
    pub fn weight(&self, is_vosviewer: bool) -> Option<&[u8]> {
        let strength = self.at(0, VOSVIEWER_ENDS[0]).and(self.at(0, "strength"));
        let usual =
            strength.or(is_vosviewer.then_some(b"1")).filter(|_| self.weight.rank(b"weight").is_some());
        self.weight.get().or(usual)
    }
}

/// Reads the rest of a value that names a vertex. NetworkX writes a tuple as an array, and D3 replaces an
/// edge's end with the whole node.
pub fn name(value: JsonValue, lexer: &mut JsonLexer<'_, '_>) -> Result<Option<Vec<u8>>> {
    match value {
        JsonValue::String | JsonValue::Literal => Ok(Some(lexer.scanner.value.clone())),
        JsonValue::Null => Ok(None),
        JsonValue::Array => {
            let mut text = b"[".to_vec();
            while let Some(item) = lexer.item()? {
                let quote: &[u8] = if item == JsonValue::String { b"\"" } else { b"" };
                let comma = &b","[..usize::from(text.len() > 1)];
                let item = name(item, lexer)?;
                if text.len() <= LABEL_BYTES {
                    text.extend([comma, quote, item.as_deref().unwrap_or(b"null"), quote].concat());
                }
            }
            text.push(b']');
            Ok(Some(text))
        }
        JsonValue::Object => {
            let mut key = Vec::new();
            let mut id = None;
            while let Some(value) = lexer.entry(&mut key)? {
                if key == b"id" {
                    id = name(value, lexer)?;
                } else {
                    lexer.skip(value)?;
                }
            }
            Ok(id)
        }
    }
}
