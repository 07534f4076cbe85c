//! Survives the loss of mapped pages, as when the file is cut short or its server fails.
//!
//! Reading such a page raises SIGBUS, which would end the process. The handler puts zeros in place
//! of the mapping and raises its flag, so the reader goes on until it next asks whether the file stands.
//!
//! Nothing here takes a lock: a signal handler must not, and a forked child could inherit it held.

use std::ffi::{c_int, c_void};
use std::ptr;
use std::sync::atomic::{AtomicBool, AtomicPtr, AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, OnceLock};

use once_cell::race::OnceBox;

/// The start of a list that only grows. A slot is used again once its mapping is gone.
static FIRST_SLOT: OnceBox<Slot> = OnceBox::new();
static HAS_HANDLER: AtomicBool = AtomicBool::new(false);
/// Only the thread that installs the handler sets it, so no thread ever waits for it.
static EARLIER_ACTION: OnceLock<libc::sigaction> = OnceLock::new();

/// The addresses of one mapping, and its flag.
#[derive(Default)]
struct Slot {
    is_taken: AtomicBool,
    /// Odd while the next three fields describe a mapping. They change only while it is even.
    version: AtomicUsize,
    start: AtomicUsize,
    end: AtomicUsize,
    is_lost: AtomicPtr<AtomicBool>,
    next: OnceBox<Slot>,
}

/// Watches a mapping until dropped, which must be before it is unmapped.
pub(super) struct PageWatch {
    slot: &'static Slot,
    /// Keeps alive what the slot points to.
    _is_lost: Arc<AtomicBool>,
}

impl PageWatch {
    pub fn new(map: &memmap2::Mmap, is_lost: &Arc<AtomicBool>) -> Self {
        if !HAS_HANDLER.swap(true, SeqCst) {
            let _ = EARLIER_ACTION.set(install_handler());
        }
        let mut slot = FIRST_SLOT.get_or_init(Box::default);
        while slot.is_taken.swap(true, SeqCst) {
            slot = slot.next.get_or_init(Box::default);
        }
        let start = map.as_ptr().addr();
        // A mapping starts on a page, whatever the offset that was asked for.
        slot.start.store(start - start % rustix::param::page_size(), SeqCst);
        slot.end.store(start + map.len(), SeqCst);
        slot.is_lost.store(Arc::as_ptr(is_lost).cast_mut(), SeqCst);
        slot.version.fetch_add(1, SeqCst);
        Self { slot, _is_lost: Arc::clone(is_lost) }
    }
}

impl Drop for PageWatch {
    fn drop(&mut self) {
        self.slot.version.fetch_add(1, SeqCst);
        self.slot.is_taken.store(false, SeqCst);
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
    let mut slots = std::iter::successors(FIRST_SLOT.get(), |slot| slot.next.get());
    if slots.any(|slot| slot.replace_with_zeros(address)) {
        return;
    }
    // SAFETY: the action is one that the system gave, or the default. Both calls are allowed in a handler.
    unsafe {
        let earlier = EARLIER_ACTION.get().copied().unwrap_or_else(|| std::mem::zeroed());
        libc::sigaction(signal, &earlier, ptr::null_mut());
        libc::raise(signal);
    }
}

impl Slot {
    /// Does nothing, and gives false, unless `address` is in this slot's mapping.
    fn replace_with_zeros(&self, address: usize) -> bool {
        let version = self.version.load(SeqCst);
        let addresses = self.start.load(SeqCst)..self.end.load(SeqCst);
        let is_lost = self.is_lost.load(SeqCst);
        if version.is_multiple_of(2) || self.version.load(SeqCst) != version || !addresses.contains(&address)
        {
            return false;
        }
        let start = ptr::without_provenance_mut(addresses.start);
        let flags = libc::MAP_FIXED | libc::MAP_PRIVATE | libc::MAP_ANON;
        // SAFETY: this thread was reading the mapping, so it borrows the mapping and with it the flag.
        // The pages are read-only, and any bytes are valid in them.
        unsafe {
            (*is_lost).store(true, SeqCst);
            libc::mmap(start, addresses.len(), libc::PROT_READ, flags, -1, 0) != libc::MAP_FAILED
        }
    }
}
