//! How running work is stopped and observed.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

use crate::error::SearchError;

pub(crate) struct Watch<'a> {
    /// The caller's flag, which the search only reads.
    cancel: &'a AtomicBool,
    /// The watch of the search that this work is a step of. It stops and counts this work too.
    outer: Option<&'a Watch<'a>>,
    stop: AtomicBool,
    sifted: AtomicU64,
}

impl<'a> Watch<'a> {
    pub(crate) fn new(cancel: &'a AtomicBool, outer: Option<&'a Self>) -> Self {
        Self { cancel, outer, stop: AtomicBool::new(false), sifted: AtomicU64::new(0) }
    }

    pub(crate) fn stop(&self) {
        self.stop.store(true, Relaxed);
    }

    pub(crate) fn check(&self) -> Result<(), SearchError> {
        if self.stop.load(Relaxed) || self.cancel.load(Relaxed) {
            return Err(SearchError::Cancelled);
        }
        self.outer.map_or(Ok(()), Self::check)
    }

    pub(crate) fn count(&self, candidates: u64) {
        self.outer.unwrap_or(self).sifted.fetch_add(candidates, Relaxed);
    }

    /// The candidates sifted so far, repeated visits included.
    pub(crate) fn sifted(&self) -> u64 {
        self.sifted.load(Relaxed)
    }
}
