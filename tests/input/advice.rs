//! Finds the flags that a message advises, as a user would paste them.

/// The flags of reading that take no value.
const SWITCHES: [&str; 5] = ["--header", "--no-header", "--abs-weight", "--mutual", "--drop-missing"];
/// Words that go on with the sentence after a flag that is only mentioned, and the blank in `--member NAME`.
const NOT_VALUES: [&str; 7] = ["if", "or", "and", "to", "for", "an", "NAME"];
const PUNCTUATION: [char; 4] = [',', ';', ')', ':'];

#[derive(Clone, Debug)]
pub struct Flag {
    pub name: String,
    value: Option<String>,
}

impl Flag {
    pub fn words(&self) -> impl Iterator<Item = &str> {
        [self.name.as_str()].into_iter().chain(self.value.as_deref())
    }
}

/// Each run of flags that can be typed as it stands.
pub fn advice(mut message: &str) -> Vec<Vec<Flag>> {
    let mut runs = Vec::new();
    while let Some(start) = message.find("--") {
        let mut run = Vec::new();
        let mut next = &message[start..];
        message = &next[2..];
        while let Some((flag, rest)) = split_flag(next) {
            run.push(flag);
            message = rest;
            next = rest.strip_prefix(' ').unwrap_or("");
        }
        runs.extend((!run.is_empty()).then_some(run));
    }
    runs
}

/// The whole flag that starts `text`, and what follows it.
fn split_flag(text: &str) -> Option<(Flag, &str)> {
    let (name, rest) = split_word(text).filter(|(name, _)| name.starts_with("--") && name.len() > 2)?;
    if SWITCHES.contains(&name) {
        return Some((Flag { name: name.into(), value: None }, rest));
    }
    let rest = rest.strip_prefix(' ')?;
    let (value, rest) = match rest.strip_prefix('\'') {
        Some(quoted) => quoted.split_once('\'')?,
        None => split_word(rest).filter(|(value, _)| !NOT_VALUES.contains(value))?,
    };
    Some((Flag { name: name.into(), value: Some(value.into()) }, rest))
}

/// The word that starts `text`, without the punctuation after it, and the rest.
fn split_word(text: &str) -> Option<(&str, &str)> {
    let word = text.split(char::is_whitespace).next()?.trim_end_matches(PUNCTUATION);
    (!word.is_empty()).then(|| text.split_at(word.len()))
}

#[test]
fn advice_is_found_in_a_message() {
    let message = "say --columns 'Friend 1,b' --no-header (or --columns 2,3), or --header, --mutual, or name its \
                   --delimiter if it has one, or other --columns\nor --member NAME";
    let words = |run: &Vec<Flag>| run.iter().flat_map(Flag::words).collect::<Vec<_>>().join("|");
    let found: Vec<String> = advice(message).iter().map(words).collect();
    assert_eq!(found, ["--columns|Friend 1,b|--no-header", "--columns|2,3", "--header", "--mutual"]);
}
