//! The program's allocator: glibc's, with a heap that is kept and has huge pages.
//!
//! A command builds a few columns of some megabytes, and ends. Touching their pages one by one would
//! take a third of its time. The library leaves this choice to its host.
//!
//! A huge page can also be slow to get: where memory is fragmented, or a virtual machine has handed it
//! back to its host. So the first slow one ends their use in the heap. A block that is too large for the
//! heap always gets them, since the small pages that the system has at hand would soon run out.

#![allow(unsafe_code, reason = "an allocator cannot be written without it")]

use std::alloc::{GlobalAlloc, Layout, System};
use std::ops::Range;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::time::{Duration, Instant};

/// A command that never asks for this much at once keeps to the defaults, and stays small.
const VERY_LARGE: usize = 1 << 23;
/// After that, a block of this size belongs in the heap, and may have made it grow.
const LARGE: usize = 1 << 20;
/// The largest block that glibc can be told to take from its heap.
const LARGEST_IN_HEAP: usize = 1 << 25;
/// How far the heap grows at a time.
const HEAP_STEP: i32 = 1 << 26;
const PAGE: usize = 1 << 12;
const HUGE_PAGE: usize = 1 << 21;
/// As many bytes of small pages take about this long.
const SLOW: Duration = Duration::from_millis(1);

struct HugePages {
    /// Where the heap ended when the first very large block was asked for; 0 until then.
    start: AtomicUsize,
    are_slow: AtomicBool,
}

#[global_allocator]
static ALLOCATOR: HugePages =
    HugePages { start: AtomicUsize::new(0), are_slow: AtomicBool::new(false) };

// SAFETY: every block is the system allocator's, with the layout that the caller has vouched for, always padded alike.
unsafe impl GlobalAlloc for HugePages {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        unsafe { self.around(0..layout.size(), || System.alloc(padded(layout))) }
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // A large block of zeros is a table of which little may be used, and so no sign of large work.
        unsafe { System.alloc_zeroed(padded(layout)) }
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        if size < LARGE || layout.size() >= LARGE.max(size / 3) {
            let grow = || unsafe { System.realloc(block, padded(layout), padded_size(size)) };
            return unsafe { self.around(layout.size()..size, grow) };
        }
        // A block that was mapped by itself would stay so. While it is short, a copy takes it to the heap.
        unsafe {
            let larger = self.alloc(Layout::from_size_align_unchecked(size, layout.align()));
            if !larger.is_null() {
                larger.copy_from_nonoverlapping(block, layout.size());
                self.dealloc(block, layout);
            }
            larger
        }
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { System.dealloc(block, padded(layout)) }
    }
}

impl HugePages {
    /// # Safety
    /// `allocate` gives null, or a block of `fresh.end` bytes in which the `fresh` ones hold nothing.
    #[inline]
    unsafe fn around(&self, fresh: Range<usize>, allocate: impl FnOnce() -> *mut u8) -> *mut u8 {
        if fresh.end >= VERY_LARGE && self.start.load(Relaxed) == 0 {
            self.begin();
        }
        let block = allocate();
        if fresh.end < LARGE || block.is_null() {
            return block;
        } else if fresh.end >= LARGEST_IN_HEAP && block.addr() > end_of_heap() {
            let mapping = block.with_addr(block.addr() / PAGE * PAGE);
            let length = block.addr() - mapping.addr() + padded_size(fresh.end);
            // SAFETY: the advice changes no contents, and where the system refuses it nothing changes.
            unsafe { libc::madvise(mapping.cast(), length, libc::MADV_HUGEPAGE) };
        } else if !self.are_slow.load(Relaxed) {
            let page = (block.addr() + fresh.start).next_multiple_of(HUGE_PAGE) - block.addr();
            // Only the time of an advised page tells anything about the advice.
            if self.advise(libc::MADV_HUGEPAGE).contains(&(block.addr() + page)) && page < fresh.end
            {
                let started = Instant::now();
                // SAFETY: the byte is among the fresh ones.
                unsafe { block.add(page).write_volatile(0) };
                if started.elapsed() > SLOW {
                    self.are_slow.store(true, Relaxed);
                    self.advise(libc::MADV_NOHUGEPAGE);
                }
            }
        }
        block
    }

    /// Lets freed blocks serve again, where they would go back to the system.
    #[cold]
    fn begin(&self) {
        // SAFETY: for each setting glibc changes one word under its lock. Another thread may still see
        // the old value, and `malloc` is right with either. A refusal leaves the default.
        unsafe {
            libc::mallopt(libc::M_MMAP_THRESHOLD, LARGEST_IN_HEAP as i32);
            libc::mallopt(libc::M_TOP_PAD, HEAP_STEP);
            libc::mallopt(libc::M_TRIM_THRESHOLD, 2 * HEAP_STEP);
        }
        self.start.store(end_of_heap(), Relaxed);
        // A huge page must be advised before any of it is touched, and `malloc` writes behind each
        // block. So a short one makes the heap grow first.
        drop(std::hint::black_box(Vec::<u8>::with_capacity(LARGE)));
    }

    /// Returns the addresses for which the system has taken the advice.
    #[cold]
    fn advise(&self, advice: libc::c_int) -> Range<usize> {
        let heap = self.start.load(Relaxed)..end_of_heap();
        let first = std::ptr::without_provenance_mut(heap.start);
        // SAFETY: the advice changes no contents, and where the system refuses it nothing changes.
        let is_taken = || unsafe { libc::madvise(first, heap.len(), advice) } == 0;
        if heap.start > 0 && !heap.is_empty() && is_taken() { heap } else { 0..0 }
    }
}

/// glibc keeps this at the end of a page.
fn end_of_heap() -> usize {
    // SAFETY: moving the end by nothing only reads it.
    unsafe { libc::sbrk(0) }.addr()
}

/// A size at which a block outside the heap fills whole huge pages, with what glibc puts around it. The
/// system then aligns it to them, also where it moves it, and need not split any.
#[inline]
fn padded_size(size: usize) -> usize {
    const OVERHEAD: usize = 32;
    match (LARGEST_IN_HEAP..isize::MAX as usize / 2).contains(&size) {
        true => (size + OVERHEAD).next_multiple_of(HUGE_PAGE) - OVERHEAD,
        false => size,
    }
}

#[inline]
fn padded(layout: Layout) -> Layout {
    // SAFETY: only a size below half of the largest is changed, and by less than a huge page.
    unsafe { Layout::from_size_align_unchecked(padded_size(layout.size()), layout.align()) }
}

#[cfg(test)]
mod tests {
    use super::{HUGE_PAGE, LARGEST_IN_HEAP, padded_size};

    #[test]
    fn only_a_block_outside_the_heap_is_padded_and_by_less_than_a_huge_page() {
        for size in [0, LARGEST_IN_HEAP - 1, isize::MAX as usize] {
            assert_eq!(padded_size(size), size);
        }
        let padded =
            [0, HUGE_PAGE - 32, HUGE_PAGE - 31].map(|it| padded_size(LARGEST_IN_HEAP + it));
        assert_eq!(padded, [1, 1, 2].map(|pages| LARGEST_IN_HEAP + pages * HUGE_PAGE - 32));
    }
}
