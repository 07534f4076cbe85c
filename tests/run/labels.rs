//! Labels with characters that the output must escape.

use std::fs::{self, File};
use std::io::Read;
use std::os::fd::{FromRawFd, OwnedFd};
use std::ptr::null_mut;

use super::*;

/// Each with its spelling in a file and on a terminal.
const LABELS: [[&str; 3]; 4] = [
    ["a\u{1b}[2J\u{7}", "a\u{1b}[2J\u{7}", r"a\u001b[2J\u0007"],
    ["é\u{9b}\u{7f}\u{202e}b", "é\u{9b}\u{7f}\u{202e}b", r"é\u009b\u007f\u202eb"],
    ["c\td", r"c\td", r"c\td"],
    [r"C:\new", r"C:\\new", r"C:\\new"],
];

/// A sandbox whose `g.mce` joins each of `labels` to the vertex `hub`.
fn star<'a>(labels: impl IntoIterator<Item = &'a str>) -> Sandbox {
    let sandbox = Sandbox::new();
    let rows: String = labels.into_iter().map(|label| format!("hub,\"{label}\"\n")).collect();
    fs::write(sandbox.path("g.csv"), format!("source,target\n{rows}")).unwrap();
    sandbox.ok("prep g.csv");
    sandbox
}

/// What the command shows when its standard output is a terminal.
#[allow(unsafe_code)]
fn on_terminal(sandbox: &Sandbox, arguments: &str) -> String {
    let mut screen = 0;
    let mut device = 0;
    // SAFETY: the call writes two new descriptors, which nothing else owns.
    let (mut screen, device) = unsafe {
        assert_eq!(libc::openpty(&mut screen, &mut device, null_mut(), null_mut(), null_mut()), 0);
        (File::from_raw_fd(screen), OwnedFd::from_raw_fd(device))
    };
    let mut last_word = File::from(device.try_clone().unwrap());
    assert!(sandbox.command(arguments).stdout(device).output().unwrap().status.success());
    // Other tests' children may have inherited the device, so its closing cannot mark the end.
    std::io::Write::write_all(&mut last_word, b"\0").unwrap();
    let mut shown = Vec::new();
    while shown.last() != Some(&0) {
        let mut bytes = [0; 4096];
        let count = screen.read(&mut bytes).unwrap();
        shown.extend(&bytes[..count]);
    }
    shown.pop();
    String::from_utf8(shown).unwrap().replace("\r\n", "\n")
}

#[test]
fn control_characters_are_escaped_on_a_terminal_and_nowhere_else() {
    let sandbox = star(LABELS.map(|[label, ..]| label));
    sandbox.ok("run g.mce -o out --format packed");
    for command in
        ["run g.mce -o -", "cat out", "run g.mce --per-vertex", "max g.mce --all", "max g.mce --all --json"]
    {
        let piped = sandbox.ok(command);
        let shown = on_terminal(&sandbox, command);
        assert!(shown.chars().all(|c| !c.is_control() || "\t\n".contains(c)), "{command}: {shown:?}");
        for [_, in_file, on_screen] in LABELS {
            assert!(shown.contains(on_screen), "{command}: {shown:?}");
            assert!(piped.contains(in_file) || command.ends_with("--json"), "{command}: {piped:?}");
        }
    }
}

#[test]
fn containing_takes_a_label_as_the_input_or_any_output_spells_it() {
    let sandbox = star(LABELS.map(|[label, ..]| label));
    for (number, spellings) in LABELS.iter().enumerate() {
        for spelling in spellings {
            // Every spelling is the same query, so they share a folder.
            sandbox.ok(&format!("run g.mce -o out{number} --containing {spelling}"));
            assert_eq!(
                cliques(&sandbox.zstdcat(&format!("out{number}"))),
                cliques(&format!("hub\t{}", spellings[1]))
            );
        }
    }
}

#[test]
fn a_label_spelled_exactly_as_typed_comes_first_and_the_other_stays_within_reach() {
    let sandbox = star(["a\tb", r"a\tb"]);
    let (found, warning) = sandbox.exits(0, r"run g.mce -o - --containing a\tb");
    assert!(found.contains(r"a\\tb"), "{found}");
    let advised = warning.trim_end().rsplit(' ').next().unwrap();
    assert!(sandbox.ok(&format!("run g.mce -o - --containing {advised}")).contains(r"a\tb"));
}
