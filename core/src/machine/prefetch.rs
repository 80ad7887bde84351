//! Asking for memory before it is needed.
//!
//! A read that misses the processor's caches takes as long as building ten arcs. Where a loop knows
//! what it will read a few turns later, it can have that fetched meanwhile.

#![allow(unsafe_code, reason = "the standard library has no safe prefetch instruction")]

/// How many turns of a loop a fetch takes. One that depends on another begins twice as early.
pub const AHEAD: usize = 8;

/// Begins to bring an item into the cache, if it exists.
#[inline(always)]
pub fn prefetch<T: Clone>(items: &[T], at: usize) {
    if at < items.len() {
        prefetch_each(items, [at]);
    }
}

/// The same for items that are likely to exist. Asking for one that does not only wastes time.
#[inline(always)]
pub fn prefetch_each<T: Clone>(items: &[T], places: impl IntoIterator<Item = usize>) {
    for at in places {
        #[cfg(target_arch = "x86_64")]
        {
            use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
            // SAFETY: every x86-64 processor has the instruction. It changes no memory, and takes any address.
            unsafe { _mm_prefetch::<_MM_HINT_T0>(items.as_ptr().wrapping_add(at).cast()) }
        }
        #[cfg(not(target_arch = "x86_64"))]
        std::hint::black_box(items.get(at).cloned());
    }
}
