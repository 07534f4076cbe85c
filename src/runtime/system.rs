//! The calls into the C library that no safe crate of ours wraps.
#![allow(unsafe_code)]

pub(super) fn physical_memory() -> Option<u64> {
    // SAFETY: `sysconf` takes any name, and touches no memory of ours.
    let pages = unsafe { libc::sysconf(libc::_SC_PHYS_PAGES) };
    u64::try_from(pages).ok().filter(|&pages| pages > 0)?.checked_mul(rustix::param::page_size() as u64)
}

/// Gives the system the pages that glibc's allocator keeps for later, in the arenas of all threads.
pub(crate) fn release_freed_memory() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: it touches only free memory, under the allocator's locks.
    unsafe {
        libc::malloc_trim(0);
    }
}

/// Only glibc reserves much for each thread.
#[cfg_attr(not(all(target_os = "linux", target_env = "gnu")), expect(unused_variables))]
pub(super) fn limit_arenas(most: u64) {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: this sets a number under the allocator's lock, which it reads when a thread wants an arena.
    unsafe {
        libc::mallopt(libc::M_ARENA_MAX, most.min(1 << 12) as libc::c_int);
    }
}
