//! Living under `ulimit -v` or `ulimit -d`, which count memory that is reserved and never touched.

use rustix::process::{Resource, getrlimit};

use super::{MIB, PROCESS_OVERHEAD, system};

/// Holds a recursion as deep as any clique. Without a limit, untouched stack costs nothing.
const FULL_STACK: u64 = 32 * MIB;
const LEAST_STACK: u64 = 4 * MIB;
/// What glibc's allocator reserves for each arena but the first. By default each thread gets one.
const ARENA_BYTES: u64 = 64 * MIB;

/// The address space that was free when a job began. A sixteenth is for the arenas, and a sixteenth for the
/// stacks of each of two pools. The rest is to the memory cap what the machine's memory otherwise is.
#[derive(Clone, Copy, Debug)]
pub(super) struct AddressSpace {
    free: u64,
}

impl AddressSpace {
    /// `None` without a limit. With one, this also keeps the allocator to its share from now on.
    pub fn limited() -> Option<Self> {
        let (limit, used) = tightest_limit()?;
        // The cap itself allows for what a process of our own starts with.
        let space = Self { free: limit.saturating_sub(used.saturating_sub(PROCESS_OVERHEAD)) };
        system::limit_arenas(1 + space.share() / ARENA_BYTES);
        Some(space)
    }

    fn share(self) -> u64 {
        self.free / 16
    }

    pub fn memory(self) -> u64 {
        self.free - 3 * self.share()
    }

    pub fn most_threads(self) -> usize {
        (self.share() / LEAST_STACK).max(1) as usize
    }
}

/// For each thread of a pool of `threads`.
pub(super) fn stack_bytes(threads: usize) -> usize {
    let share = tightest_limit().map_or(u64::MAX, |(free, _)| AddressSpace { free }.share());
    (share / threads.max(1) as u64).clamp(LEAST_STACK, FULL_STACK) as usize
}

/// The limit that leaves the least room, and how much of it is in use where the system says.
fn tightest_limit() -> Option<(u64, u64)> {
    let limits = [
        #[cfg(not(target_os = "openbsd"))]
        (Resource::As, "VmSize:"),
        (Resource::Data, "VmData:"),
    ];
    let with_use = |(resource, field)| {
        let limit = getrlimit(resource).current?;
        Some((limit, super::machine::table_bytes("/proc/self/status", field).unwrap_or(0)))
    };
    limits.into_iter().filter_map(with_use).min_by_key(|&(limit, used)| limit.saturating_sub(used))
}
