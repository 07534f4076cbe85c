//! The options that a message can name. The library knows which one is meant, and a front end how it is typed.

use std::fmt::Display;

/// An option that an error, note or warning speaks of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each is the option of the same name")]
pub enum Setting {
    InputFormat,
    Columns,
    Header,
    Delimiter,
    Comment,
    Encoding,
    Member,
    MinWeight,
    MaxWeight,
    AbsWeight,
    WeightColumn,
    Vertices,
    Threads,
    Memory,
    TempDir,
    Algorithm,
    MinSize,
    MaxSize,
    Containing,
    Limit,
    Part,
    Output,
    Overwrite,
    Weights,
    Count,
    Top,
    /// No option, but the search for a maximum clique.
    Maximum,
    Label,
    DropMissing,
    KeepWeights,
}

/// What a message says of a [`Setting`]'s value.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SettingValue {
    /// Nothing: it names the option alone.
    Unstated,
    /// That the option be on, or off.
    Switch(bool),
    /// A value as a user would type it, not yet quoted.
    Text(String),
}

/// How a front end spells an option, such as `--memory 2G` or `memory="2G"`.
pub type Wording = fn(Setting, &SettingValue) -> String;

/// An option with its value, as a piece of a message.
#[derive(Clone, Debug)]
pub(crate) struct Advice(pub Setting, pub SettingValue);

impl Setting {
    /// The option's name in `snake_case`.
    pub fn name(self) -> String {
        let mut name = String::new();
        for letter in format!("{self:?}").chars() {
            name.extend((letter.is_uppercase() && !name.is_empty()).then_some('_'));
            name.push(letter.to_ascii_lowercase());
        }
        name
    }

    pub(crate) fn to(self, value: impl Display) -> Advice {
        Advice(self, SettingValue::Text(value.to_string()))
    }

    pub(crate) fn switched(self, is_on: bool) -> Advice {
        Advice(self, SettingValue::Switch(is_on))
    }
}

/// The library's own wording: `memory=2G`.
pub(crate) fn plain_wording(setting: Setting, value: &SettingValue) -> String {
    let name = setting.name();
    match value {
        SettingValue::Unstated => format!("`{name}`"),
        SettingValue::Switch(is_on) => format!("{name}={is_on}"),
        SettingValue::Text(text) => format!("{name}={text}"),
    }
}
