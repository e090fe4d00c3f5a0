//! How running work is stopped and observed.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

use crate::error::SearchError;

pub(crate) struct Watch<'a> {
    /// The caller's flag, which the search only reads.
    cancel: &'a AtomicBool,
    stop: AtomicBool,
    sifted: AtomicU64,
}

impl<'a> Watch<'a> {
    pub(crate) fn new(cancel: &'a AtomicBool) -> Self {
        Self { cancel, stop: AtomicBool::new(false), sifted: AtomicU64::new(0) }
    }

    pub(crate) fn stop(&self) {
        self.stop.store(true, Relaxed);
    }

    pub(crate) fn check(&self) -> Result<(), SearchError> {
        let is_stopped = self.stop.load(Relaxed) || self.cancel.load(Relaxed);
        if is_stopped { Err(SearchError::Cancelled) } else { Ok(()) }
    }

    pub(crate) fn count(&self, candidates: u64) {
        self.sifted.fetch_add(candidates, Relaxed);
    }

    /// The candidates sifted so far, repeated visits included.
    pub(crate) fn sifted(&self) -> u64 {
        self.sifted.load(Relaxed)
    }
}
