//! Slurm's clients: `sbatch`, `squeue` and `scontrol`.

use std::collections::BTreeSet;
use std::ffi::OsString;
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::path::Path;
use std::process::{Command, Stdio};

use anyhow::{Context, bail};
use serde::{Deserialize, Serialize};

use super::sbatch_flags::WAIT_VARIABLE;

/// Slurm's default `MaxArraySize`, which is one more than the largest index.
pub const DEFAULT_ARRAY_SIZE: u32 = 1001;

/// An array that Slurm has accepted. Its task `i` does part `offset + i`.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Job {
    pub id: u64,
    pub offset: u32,
    /// Where `--clusters` sent it.
    pub cluster: Option<String>,
}

/// The parts that one array can hold.
#[derive(Debug, PartialEq, Eq)]
pub struct Array {
    pub offset: u32,
    pub indices: Vec<u32>,
}

impl Array {
    /// Splits ascending `parts` so that every index is below `array_size`.
    pub fn cover(parts: &[u32], array_size: u32) -> Vec<Self> {
        let span = array_size.max(2) - 1;
        let offset = |part: u32| (part - 1) / span * span;
        let array = |parts: &[u32]| {
            let offset = offset(parts[0]);
            Self { offset, indices: parts.iter().map(|part| part - offset).collect() }
        };
        parts.chunk_by(|&a, &b| offset(a) == offset(b)).map(array).collect()
    }

    /// The user's flags come after ours, and so win.
    pub fn command(
        &self,
        script: &Path,
        log: &Path,
        at_once: Option<u32>,
        flags: &[OsString],
    ) -> Vec<OsString> {
        let throttle = at_once.map(|tasks| format!("%{tasks}")).unwrap_or_default();
        let array = format!("--array={}{throttle}", ranges(&self.indices));
        let mut words = vec!["sbatch".into(), "--parsable".into(), array.into(), output_flag(log)];
        words.extend_from_slice(flags);
        words.extend([script.into(), self.offset.to_string().into()]);
        words
    }

    pub fn submit(&self, command: &[OsString]) -> anyhow::Result<Job> {
        let reply = ask(Command::new(&command[0]).args(&command[1..]).env_remove(WAIT_VARIABLE))?;
        // A site's wrapper may print more, before the line that `--parsable` promises.
        let last = reply.split_whitespace().last().unwrap_or_default();
        let (id, cluster) =
            last.split_once(';').map_or((last, None), |(id, cluster)| (id, Some(cluster.into())));
        let id = id.parse().ok().with_context(|| format!("sbatch gave no job id, but {:?}", reply.trim()))?;
        Ok(Job { id, offset: self.offset, cluster })
    }
}

/// Ascending numbers, as `1-3,7`.
pub fn ranges(numbers: &[u32]) -> String {
    let range = |run: &[u32]| match run {
        [first, .., last] => format!("{first}-{last}"),
        _ => run[0].to_string(),
    };
    numbers.chunk_by(|&a, &b| a + 1 == b).map(range).collect::<Vec<_>>().join(",")
}

/// `--output` is a pattern, in which `%` is doubled. Slurm drops backslashes from it and shows it
/// raw, so for such a path only the script's own logs are kept.
fn output_flag(log: &Path) -> OsString {
    let path = log.as_os_str().as_bytes();
    if path.iter().any(|&byte| byte == b'\\' || byte.is_ascii_control()) {
        return "--output=/dev/null".into();
    }
    let pattern = path.split(|&byte| byte == b'%').collect::<Vec<_>>().join(&b"%%"[..]);
    OsString::from_vec([&b"--output="[..], &pattern].concat())
}

/// One more than the largest index, and than the most tasks, that an array may have.
pub fn array_size() -> u32 {
    let configuration = ask(Command::new("scontrol").args(["show", "config"])).unwrap_or_default();
    let size = |line: &str| line.strip_prefix("MaxArraySize")?.split_once('=')?.1.trim().parse().ok();
    let size: u32 = configuration.lines().find_map(size).unwrap_or(DEFAULT_ARRAY_SIZE);
    // It is one of the `SchedulerParameters`, which Slurm reads in any letter case.
    let most_tasks = |word: &str| word.to_ascii_lowercase().strip_prefix("max_array_tasks=")?.parse().ok();
    let most_tasks: Option<u32> = configuration.split([' ', ',', '\n']).find_map(most_tasks);
    most_tasks.map_or(size, |tasks| size.min(tasks.saturating_add(1)))
}

/// Those of `jobs` that still have tasks waiting or running, each with the parts of these tasks.
pub fn queued(jobs: &[Job]) -> anyhow::Result<Vec<(Job, Vec<u32>)>> {
    let mut found = Vec::new();
    for cluster in jobs.iter().map(|job| &job.cluster).collect::<BTreeSet<_>>() {
        // Asking by job id fails once Slurm has forgotten the job.
        let mut squeue = Command::new("squeue");
        squeue.args(["--noheader", "--array", "--all", "--format=%F %K"]);
        squeue.arg(format!("--user={}", rustix::process::getuid().as_raw()));
        squeue.args(cluster.iter().map(|name| format!("--clusters={name}")));
        // The user's default filters would hide tasks.
        for (name, _) in std::env::vars_os().filter(|(name, _)| name.as_bytes().starts_with(b"SQUEUE_")) {
            squeue.env_remove(name);
        }
        let task = |line: &str| {
            let (id, index) = line.trim().split_once(' ')?;
            Some((id.parse().ok()?, index.parse().ok()?))
        };
        let tasks: BTreeSet<(u64, u32)> = ask(&mut squeue)?.lines().filter_map(task).collect();
        for job in jobs.iter().filter(|job| job.cluster == *cluster) {
            let own = tasks.range((job.id, 0)..=(job.id, u32::MAX));
            found.push((
                job.clone(),
                own.map(|(_, index)| job.offset.saturating_add(*index)).collect::<Vec<_>>(),
            ));
        }
    }
    found.retain(|(_, parts)| !parts.is_empty());
    Ok(found)
}

fn ask(client: &mut Command) -> anyhow::Result<String> {
    let name = client.get_program().display().to_string();
    let output = match client.stdin(Stdio::null()).output() {
        Ok(output) => output,
        Err(cause) => bail!(
            "cannot start {name}: {cause}; submit from a Slurm login node, or use `mce run --part I/N` \
             under another scheduler"
        ),
    };
    if !output.status.success() {
        let complaint = String::from_utf8_lossy(&output.stderr).lines().collect::<Vec<_>>().join("; ");
        bail!("{name} failed ({}): {complaint}", output.status);
    }
    Ok(String::from_utf8_lossy(&output.stdout).into_owned())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn arrays_keep_their_indices_below_the_limit() {
        let array = |offset, indices: &[u32]| Array { offset, indices: indices.to_vec() };
        assert_eq!(
            Array::cover(&[1, 1000, 1001, 3000, 3002], DEFAULT_ARRAY_SIZE),
            [array(0, &[1, 1000]), array(1000, &[1]), array(2000, &[1000]), array(3000, &[2])]
        );
    }

    #[test]
    fn runs_of_numbers_become_ranges() {
        assert_eq!(ranges(&[1, 2, 3, 5, 8, 9]), "1-3,5,8-9");
    }
}
