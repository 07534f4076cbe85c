//! What the machine, the cgroup and the Slurm job allow this process.

use std::fs;
use std::path::Path;

use super::{MIB, system};

/// Where nothing says how much memory there is.
const ASSUMED_MEMORY: u64 = 4 << 30;

fn variable(name: &str) -> Option<u64> {
    std::env::var(name).ok()?.trim().parse().ok().filter(|&value| value > 0)
}

pub(super) fn threads() -> usize {
    // The standard library already honours affinity and cgroup quotas.
    let allowed = std::thread::available_parallelism().map_or(1, usize::from);
    variable("SLURM_CPUS_PER_TASK").map_or(allowed, |granted| allowed.min(granted as usize))
}

pub(super) fn memory() -> u64 {
    // In a container the table may show less than the system call does.
    let physical = table_bytes("/proc/meminfo", "MemTotal:").or_else(system::physical_memory);
    [physical, cgroup_limit(Path::new("/")), slurm_limit(variable)]
        .into_iter()
        .flatten()
        .min()
        .unwrap_or(ASSUMED_MEMORY)
}

/// A field of one of Linux's tables of sizes.
pub(super) fn table_bytes(path: &str, field: &str) -> Option<u64> {
    let table = fs::read_to_string(path).ok()?;
    let kib = table.lines().find_map(|line| line.strip_prefix(field))?.split_whitespace().next()?;
    Some(kib.parse::<u64>().ok()? << 10)
}

fn slurm_limit(variable: impl Fn(&str) -> Option<u64>) -> Option<u64> {
    let cpus = variable("SLURM_CPUS_PER_TASK").or_else(|| variable("SLURM_CPUS_ON_NODE")).unwrap_or(1);
    // A job inherits the variable of the one that submitted it, so either may be the one that holds.
    let by_cpus = variable("SLURM_MEM_PER_CPU").map(|mib| mib.saturating_mul(cpus));
    let mib = variable("SLURM_MEM_PER_NODE").into_iter().chain(by_cpus).min()?;
    Some(mib.saturating_mul(MIB))
}

/// The lowest limit on this process's cgroup or any parent: Slurm sets it on a parent.
fn cgroup_limit(root: &Path) -> Option<u64> {
    let memberships = fs::read_to_string(root.join("proc/self/cgroup")).ok()?;
    let limit_of = |membership: &str| {
        let (controllers, group) = membership.split_once(':')?.1.split_once(':')?;
        let (mount, files): (&str, &[&str]) = match controllers {
            "" => ("sys/fs/cgroup", &["memory.max", "memory.high"]),
            _ if controllers.split(',').any(|name| name == "memory") => {
                ("sys/fs/cgroup/memory", &["memory.limit_in_bytes"])
            }
            _ => return None,
        };
        Path::new(group.trim_start_matches('/'))
            .ancestors()
            .flat_map(|group| files.iter().map(move |file| root.join(mount).join(group).join(file)))
            .filter_map(|path| fs::read_to_string(path).ok()?.trim().parse::<u64>().ok())
            .min()
    };
    memberships.lines().filter_map(limit_of).min()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn limit_in(files: &[(&str, &str)]) -> Option<u64> {
        let root = tempfile::tempdir().unwrap();
        for (path, text) in files {
            let path = root.path().join(path);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, text).unwrap();
        }
        cgroup_limit(root.path())
    }

    #[test]
    fn version_2_limit_comes_from_a_parent() {
        let files = [
            ("proc/self/cgroup", "0::/job/step/task\n"),
            ("sys/fs/cgroup/job/step/task/memory.max", "max\n"),
            ("sys/fs/cgroup/job/memory.max", "1000\n"),
            ("sys/fs/cgroup/memory.max", "5000\n"),
        ];
        assert_eq!(limit_in(&files), Some(1000));
        assert_eq!(limit_in(&files[..2]), None);
    }

    #[test]
    fn version_1_limit_comes_from_the_memory_controller() {
        let files = [
            ("proc/self/cgroup", "5:cpu:/other\n4:memory:/job/step\n"),
            ("sys/fs/cgroup/memory/job/step/memory.limit_in_bytes", "9223372036854771712\n"),
            ("sys/fs/cgroup/memory/job/memory.limit_in_bytes", "2000\n"),
            ("sys/fs/cgroup/memory/other/memory.limit_in_bytes", "10\n"),
        ];
        assert_eq!(limit_in(&files), Some(2000));
    }

    #[test]
    fn the_system_tells_its_memory_without_linuxs_table() {
        let told = system::physical_memory().unwrap();
        assert!(told >= table_bytes("/proc/meminfo", "MemTotal:").unwrap_or(256 * MIB), "{told}");
    }

    #[test]
    fn slurm_memory_per_cpu_is_multiplied_by_the_cpus() {
        let job = |name: &str| match name {
            "SLURM_MEM_PER_CPU" => Some(100),
            "SLURM_CPUS_PER_TASK" => Some(4),
            _ => None,
        };
        assert_eq!(slurm_limit(job), Some(400 * MIB));
        assert_eq!(slurm_limit(|_| None), None);
    }
}
