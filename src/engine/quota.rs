//! Bounds the memory of what has been read and not yet searched.

use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};

use crate::error::Result;

pub(super) struct MemoryQuota {
    /// `None` once it is closed.
    left: Mutex<Option<u64>>,
    changed: Condvar,
}

/// A value whose bytes go back to their quota after it is dropped.
pub(super) struct Charged<T> {
    pub value: T,
    _charge: Charge,
}

struct Charge {
    quota: Arc<MemoryQuota>,
    bytes: u64,
}

impl Drop for Charge {
    fn drop(&mut self) {
        if let Some(left) = &mut *self.quota.lock() {
            *left += self.bytes;
        }
        self.quota.changed.notify_all();
    }
}

impl MemoryQuota {
    pub fn new(bytes: u64) -> Arc<Self> {
        Arc::new(Self { left: Mutex::new(Some(bytes)), changed: Condvar::new() })
    }

    /// Waits until `bytes` are free, and then makes a value that takes them. `None` once the quota is closed.
    pub fn charge<T>(
        self: &Arc<Self>,
        bytes: u64,
        make: impl FnOnce() -> Result<T>,
    ) -> Result<Option<Charged<T>>> {
        let waited = self.changed.wait_while(self.lock(), |left| left.is_some_and(|left| left < bytes));
        match &mut *waited.unwrap_or_else(PoisonError::into_inner) {
            Some(left) => *left -= bytes,
            None => return Ok(None),
        }
        let charge = Charge { quota: Arc::clone(self), bytes };
        Ok(Some(Charged { value: make()?, _charge: charge }))
    }

    pub fn close(&self) {
        *self.lock() = None;
        self.changed.notify_all();
    }

    fn lock(&self) -> MutexGuard<'_, Option<u64>> {
        self.left.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
