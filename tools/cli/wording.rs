//! The library's options, spelled as flags.

use mce_cliques::{Setting, SettingValue};

/// What the user would type, ready to paste into a shell.
pub fn flag(setting: Setting, value: &SettingValue) -> String {
    let name = setting.name().replace('_', "-");
    match value {
        SettingValue::Unstated if setting == Setting::Output => "-o".to_owned(),
        SettingValue::Unstated if setting == Setting::Maximum => "`mce max`".to_owned(),
        SettingValue::Switch(false) => format!("--no-{name}"),
        SettingValue::Text(text) => format!("--{name} {}", shell_word(text)),
        _ => format!("--{name}"),
    }
}

fn shell_word(text: &str) -> String {
    let is_plain = |c: char| c.is_ascii_alphanumeric() || "_-+.,/:@".contains(c);
    match !text.is_empty() && text.chars().all(is_plain) {
        true => text.to_owned(),
        false => format!("'{}'", text.replace('\'', r"'\''")),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn advice_is_a_flag_whose_value_stays_text() {
        assert_eq!(flag(Setting::TempDir, &SettingValue::Unstated), "--temp-dir");
        assert_eq!(flag(Setting::Header, &SettingValue::Switch(false)), "--no-header");
        assert_eq!(flag(Setting::Columns, &SettingValue::Text("2,3".into())), "--columns 2,3");
        assert_eq!(flag(Setting::Member, &SettingValue::Text("$(a)'s".into())), r"--member '$(a)'\''s'");
    }
}
