//! Survives the loss of mapped pages, as when the file is cut short or its server fails.
//!
//! Reading such a page raises SIGBUS, which would end the process. The handler puts zeros in place
//! of the mapping and raises its flag, so the reader goes on until it next asks whether the file stands.

use std::ffi::{c_int, c_void};
use std::ops::Range;
use std::ptr;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

/// The addresses of each mapping, and its flag.
type Watched = Vec<(Range<usize>, Arc<AtomicBool>)>;

/// The handler may lock this: a fault interrupts a read of a mapping, which no holder makes.
static WATCHED: Mutex<Watched> = Mutex::new(Vec::new());
static EARLIER_ACTION: OnceLock<libc::sigaction> = OnceLock::new();

fn watched() -> MutexGuard<'static, Watched> {
    WATCHED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Watches a mapping until dropped, which must be before it is unmapped.
pub(super) struct PageWatch(Range<usize>);

impl PageWatch {
    pub fn new(map: &memmap2::Mmap, is_lost: &Arc<AtomicBool>) -> Self {
        EARLIER_ACTION.get_or_init(install_handler);
        let start = map.as_ptr().addr();
        // A mapping starts on a page, whatever the offset that was asked for.
        let addresses = start - start % rustix::param::page_size()..start + map.len();
        watched().push((addresses.clone(), Arc::clone(is_lost)));
        Self(addresses)
    }
}

impl Drop for PageWatch {
    fn drop(&mut self) {
        watched().retain(|(addresses, _)| *addresses != self.0);
    }
}

fn install_handler() -> libc::sigaction {
    // SAFETY: zeros are a valid `sigaction`, and the handler has the signature that SA_SIGINFO asks for.
    unsafe {
        let [mut action, mut earlier]: [libc::sigaction; 2] = std::mem::zeroed();
        action.sa_sigaction = on_bus_error as *const () as usize;
        action.sa_flags = libc::SA_SIGINFO | libc::SA_ONSTACK;
        libc::sigaction(libc::SIGBUS, &action, &mut earlier);
        earlier
    }
}

extern "C" fn on_bus_error(signal: c_int, info: *mut libc::siginfo_t, _context: *mut c_void) {
    // SAFETY: the system passes a valid description. The address is only compared.
    let address = unsafe { (*info).si_addr() }.addr();
    if replace_with_zeros(address) {
        return;
    }
    // SAFETY: the action is one that the system gave, or the default. Both calls are allowed in a handler.
    unsafe {
        let earlier = EARLIER_ACTION.get().copied().unwrap_or_else(|| std::mem::zeroed());
        libc::sigaction(signal, &earlier, ptr::null_mut());
        libc::raise(signal);
    }
}

fn replace_with_zeros(address: usize) -> bool {
    let watched = watched();
    let Some((addresses, is_lost)) = watched.iter().find(|(addresses, _)| addresses.contains(&address))
    else {
        return false;
    };
    is_lost.store(true, SeqCst);
    let (start, flags) =
        (ptr::without_provenance_mut(addresses.start), libc::MAP_FIXED | libc::MAP_PRIVATE | libc::MAP_ANON);
    // SAFETY: these are the pages of a read-only mapping, which cannot be unmapped while the lock is held.
    unsafe { libc::mmap(start, addresses.len(), libc::PROT_READ, flags, -1, 0) != libc::MAP_FAILED }
}
