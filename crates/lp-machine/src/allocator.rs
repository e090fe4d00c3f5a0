//! The system's allocator, for a program that must end in order when memory is refused.

use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use crate::cap::{Cap, cap, known_cap};

/// The reserve is one part in this many of the room under a cap. A larger one covers larger requests, and leaves
/// less for the work.
const RESERVE_SHARE: usize = 8;

/// The bytes of the reserve at most. They are mapped, but never touched.
const MAX_RESERVE_BYTES: usize = 64 << 20;

static RESERVE: OnceLock<Reserve> = OnceLock::new();

/// Memory that is given up at the first refusal, so that the program can finish what it is doing.
struct Reserve {
    memory: Mutex<Vec<u8>>,
    is_spent: AtomicBool,
    stop: Arc<AtomicBool>,
}

/// A `#[global_allocator]` that never returns without memory, where Rust's would abort the process.
pub struct Allocator {
    /// Ends the process, when a request fails even without the [reserve](raise_when_out_of_memory). It must not
    /// allocate or panic.
    pub give_up: fn(Option<Cap>) -> !,
}

impl Allocator {
    /// Fits the C library's allocator to any [`cap`]. Call it before the first thread starts.
    ///
    /// glibc maps 64M for the heap of each thread, and where that is refused a whole page for each allocation.
    /// So under a cap the threads share one heap, and one more for each GiB.
    #[allow(unsafe_code, reason = "only the environment can set this otherwise, before the start")]
    pub fn fit_to_cap(&self) {
        #[cfg(all(target_os = "linux", target_env = "gnu"))]
        if let Some(cap) = cap() {
            let heaps = i32::try_from(1 + (cap.room() >> 30)).unwrap_or(i32::MAX);
            // SAFETY: it only stores a number that later allocations read, and no other thread runs yet.
            unsafe { libc::mallopt(libc::M_ARENA_MAX, heaps) };
        }
    }

    #[inline]
    fn insist(&self, request: impl Fn() -> *mut u8) -> *mut u8 {
        let memory = request();
        if memory.is_null() { self.after_refusal(&request) } else { memory }
    }

    #[cold]
    fn after_refusal(&self, request: &dyn Fn() -> *mut u8) -> *mut u8 {
        if let Some(reserve) = RESERVE.get() {
            reserve.is_spent.store(true, Relaxed);
            reserve.stop.store(true, Relaxed);
            *reserve.memory.lock().unwrap_or_else(PoisonError::into_inner) = Vec::new();
        }
        let memory = request();
        if memory.is_null() { (self.give_up)(known_cap()) } else { memory }
    }
}

// SAFETY: every call goes to `System` with its caller's arguments, and a failed call changes nothing, so it may be
// repeated. Nothing here unwinds.
#[allow(unsafe_code, reason = "stable Rust has no other way to hear of a failed allocation")]
unsafe impl GlobalAlloc for Allocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller keeps the same contract.
        self.insist(|| unsafe { System.alloc(layout) })
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller keeps the same contract.
        self.insist(|| unsafe { System.alloc_zeroed(layout) })
    }

    #[inline]
    unsafe fn realloc(&self, memory: *mut u8, layout: Layout, bytes: usize) -> *mut u8 {
        // SAFETY: the caller keeps the same contract, and the old block stays valid after a failure.
        self.insist(|| unsafe { System.realloc(memory, layout, bytes) })
    }

    #[inline]
    unsafe fn dealloc(&self, memory: *mut u8, layout: Layout) {
        // SAFETY: the caller keeps the same contract, and every block came from `System`.
        unsafe { System.dealloc(memory, layout) }
    }
}

/// Under a [`cap`], sets some memory aside. At its first refusal an [`Allocator`] frees that memory, raises the flag
/// and goes on, so that the program can stop and print its results.
pub fn raise_when_out_of_memory(stop: Arc<AtomicBool>) {
    let Some(cap) = cap() else { return };
    let memory = Mutex::new(Vec::with_capacity(MAX_RESERVE_BYTES.min(cap.room() / RESERVE_SHARE)));
    RESERVE.get_or_init(|| Reserve { memory, is_spent: AtomicBool::new(false), stop });
}

/// Whether an [`Allocator`] has [raised the flag](raise_when_out_of_memory).
pub fn is_out_of_memory() -> bool {
    RESERVE.get().is_some_and(|reserve| reserve.is_spent.load(Relaxed))
}
