//! JSON objects whose numbers may have any number of digits, which those of a `serde_json::Value` may not.

use std::collections::BTreeMap;
use std::fmt::{self, Display};

use mce_cliques::BigCount;
use serde::{Serialize, Serializer};
use serde_json::value::{RawValue, to_raw_value};

#[derive(Default)]
pub struct Object(pub Vec<(&'static str, Box<RawValue>)>);

impl Object {
    pub fn with(mut self, key: &'static str, value: impl Serialize) -> Self {
        self.0.push((key, to_raw_value(&value).expect("no figure has a key that is not text or a number")));
        self
    }

    /// Leaves the key out for `None`.
    pub fn with_any(self, key: &'static str, value: Option<impl Serialize>) -> Self {
        value.into_iter().fold(self, |object, value| object.with(key, value))
    }
}

impl Serialize for Object {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(key, value)| (key, value)))
    }
}

impl Display for Object {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&serde_json::to_string(self).map_err(|_| fmt::Error)?)
    }
}

/// A count or a weight, with all its digits.
pub fn exact(number: impl Display) -> Box<RawValue> {
    RawValue::from_string(number.to_string()).expect("counts and weights are displayed as JSON numbers")
}

pub fn by_size(histogram: &BTreeMap<u64, BigCount>) -> BTreeMap<u64, Box<RawValue>> {
    histogram.iter().map(|(&size, count)| (size, exact(count))).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn counts_past_64_bits_are_numbers_and_labels_stay_text() {
        let big = &BigCount::from(u64::MAX) * &BigCount::from(10);
        let histogram = by_size(&[(3, big.clone()), (10, 1.into())].into());
        let figures =
            Object::default().with("vertex", "12").with("cliques", exact(&big)).with("histogram", histogram);
        let expected = format!(r#"{{"vertex":"12","cliques":{big},"histogram":{{"3":{big},"10":1}}}}"#);
        assert_eq!(figures.to_string(), expected);
    }
}
