//! Zeroed memory straight from the system, on huge pages where it has them.

use std::io;
use std::sync::atomic::AtomicU64;

use memmap2::{MmapMut, MmapOptions};

const HUGE_PAGE: usize = 2 << 20;

/// Words that start on a page boundary, and go back to the system when dropped.
pub(crate) struct Pages {
    map: MmapMut,
    start: usize,
    bytes: usize,
}

impl Pages {
    /// `bytes` must be a multiple of 8.
    pub(crate) fn zeroed(bytes: usize) -> io::Result<Self> {
        let slack = if bytes >= HUGE_PAGE { HUGE_PAGE } else { 0 };
        let map = MmapOptions::new().len(bytes + slack).no_reserve_swap().map_anon()?;
        let start = if slack > 0 { map.as_ptr().addr().wrapping_neg() % HUGE_PAGE } else { 0 };
        // Only advice: a system without huge pages refuses it, and the memory works all the same.
        #[cfg(target_os = "linux")]
        let _ = map.advise_range(memmap2::Advice::HugePage, start, bytes);
        Ok(Self { map, start, bytes })
    }

    #[inline(always)]
    pub(crate) fn words(&self) -> &[u64] {
        bytemuck::cast_slice(&self.map[self.start..][..self.bytes])
    }

    #[inline(always)]
    pub(crate) fn words_mut(&mut self) -> &mut [u64] {
        bytemuck::cast_slice_mut(&mut self.map[self.start..][..self.bytes])
    }
}

/// Has the allocator give its freed memory back to the system, where it would keep it.
#[allow(unsafe_code, reason = "without it a search holds some 40M more than its budget")]
pub fn return_freed_memory() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: any thread may call it at any time, and it touches no memory that is in use.
    unsafe {
        libc::malloc_trim(0);
    }
}

/// Lends words to several threads at once.
#[allow(unsafe_code, reason = "`AtomicU64::from_mut_slice` is not stable")]
pub(crate) fn shared(words: &mut [u64]) -> &[AtomicU64] {
    assert!(words.as_ptr().cast::<AtomicU64>().is_aligned());
    // SAFETY: `AtomicU64` has the size and bit validity of `u64`, the alignment was just checked,
    // and the exclusive borrow rules out any other access for as long as the result lives.
    unsafe { std::slice::from_raw_parts(words.as_mut_ptr().cast(), words.len()) }
}

/// Asks the CPU to bring a value into its cache.
#[inline(always)]
#[allow(unsafe_code, reason = "without it the join waits for memory at every slot")]
pub(crate) fn prefetch<T>(value: &T) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 CPU has SSE, and a prefetch neither reads nor writes.
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T0>(std::ptr::from_ref(value).cast());
    }
    #[cfg(target_arch = "aarch64")]
    // SAFETY: every such CPU has this instruction, which neither reads nor writes.
    unsafe {
        std::arch::asm!("prfm pldl1keep, [{}]", in(reg) value, options(nostack, readonly, preserves_flags));
    }
    #[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
    let _ = value;
}
