//! The commands of the README and the guide work as they stand.

use std::fs;
use std::path::Path;
use std::process::Command;

use super::{Sandbox, source_path};

/// The lines of the `sh` blocks, and the commands in tables. Those that build, install and test are left out.
fn commands(page: &str) -> Vec<String> {
    let mut is_in_block = false;
    let mut found = Vec::new();
    for line in fs::read_to_string(source_path(page)).unwrap().lines() {
        match line {
            "```sh" | "```" => is_in_block = line == "```sh",
            _ if is_in_block => found.push(line.replace("cargo run --release --bin mce-run --", "mce-run")),
            _ if line.starts_with('|') => {
                found.extend(line.split('`').filter(|code| code.starts_with("mce ")).map(str::to_owned));
            }
            _ => {}
        }
    }
    found.retain(|command| !["cargo ", "pip ", "tests/all"].iter().any(|start| command.starts_with(start)));
    found
}

#[test]
fn every_command_of_the_readme_and_the_guide_succeeds() {
    let executables = Path::new(env!("CARGO_BIN_EXE_mce")).parent().unwrap();
    let path = format!("{}:{}", executables.display(), std::env::var("PATH").unwrap());
    for page in ["README.md", "docs/guide.md"] {
        let sandbox = Sandbox::new();
        let commands = commands(page);
        std::os::unix::fs::symlink(source_path("docs"), sandbox.path("docs")).unwrap();
        assert!(commands.len() > 10, "the commands of {page} were not found");
        for command in commands {
            // Without a cluster, a submission only shows its script. Without zstd, mce reads its own shards.
            let command = command.replace("mce submit", "mce submit --dry-run");
            let zstdcat = "command -v zstdcat >/dev/null || zstdcat() { mce cat \"${1%/*}\"; }";
            let mut shell = Command::new("bash");
            shell.args(["-o", "pipefail", "-c", &format!("{zstdcat}\n{command}")]);
            let output = shell.env("PATH", &path).current_dir(&sandbox.0).output().unwrap();
            assert!(output.status.success(), "{command}: {}", String::from_utf8_lossy(&output.stderr));
        }
    }
}

#[test]
fn every_link_of_the_manual_leads_to_a_page_and_its_heading() {
    let folders = ["", "docs", "docs/internals"].map(|folder| fs::read_dir(source_path(folder)).unwrap());
    let files = folders.into_iter().flatten().map(|entry| entry.unwrap().path());
    for page in files.filter(|path| path.extension().is_some_and(|extension| extension == "md")) {
        let text = fs::read_to_string(&page).unwrap();
        let links = text.split("](").skip(1).map(|rest| rest.split_once(')').unwrap().0);
        for link in links.filter(|link| !link.starts_with("https:")) {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            let target = fs::read_to_string(target).unwrap_or_else(|_| panic!("{page:?}: {link}"));
            let mut anchors = target.lines().filter(|line| line.starts_with('#')).map(anchor_of);
            assert!(anchor.is_empty() || anchors.any(|found| found == anchor), "{page:?}: {link}");
        }
    }
}

fn anchor_of(heading: &str) -> String {
    let kept = heading.replace(|c: char| !c.is_alphanumeric() && !" -".contains(c), "");
    kept.trim().to_lowercase().replace(' ', "-")
}
