//! The program's allocator: glibc's, with a heap that is kept and has huge pages.
//!
//! A command builds a few columns of some megabytes, and ends. Touching their pages one by one would
//! take a third of its time. The library leaves this choice to its host.
//!
//! A huge page can also be slow to get: where memory is fragmented, or a virtual machine has handed it
//! back to its host. So the first slow one ends their use, and a block too large for the heap gets none.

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
const LARGEST_IN_HEAP: i32 = 1 << 25;
/// How far the heap grows at a time.
const HEAP_STEP: i32 = 1 << 26;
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

// SAFETY: every block is the system allocator's, with the layout that the caller has vouched for.
unsafe impl GlobalAlloc for HugePages {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        unsafe { self.around(0..layout.size(), || System.alloc(layout)) }
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // A large block of zeros is a table of which little may be used, and so no sign of large work.
        unsafe { System.alloc_zeroed(layout) }
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        if size < LARGE || layout.size() >= LARGE.max(size / 3) {
            return unsafe {
                self.around(layout.size()..size, || System.realloc(block, layout, size))
            };
        }
        // A block that was mapped by itself would stay so. While it is short, a copy takes it to the heap.
        unsafe {
            let larger = self.alloc(Layout::from_size_align_unchecked(size, layout.align()));
            if !larger.is_null() {
                larger.copy_from_nonoverlapping(block, layout.size());
                System.dealloc(block, layout);
            }
            larger
        }
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { System.dealloc(block, layout) }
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
        if fresh.end >= LARGE && !block.is_null() && !self.are_slow.load(Relaxed) {
            self.advise(libc::MADV_HUGEPAGE);
            let page = (block.addr() + fresh.start).next_multiple_of(HUGE_PAGE) - block.addr();
            if page < fresh.end {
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
            libc::mallopt(libc::M_MMAP_THRESHOLD, LARGEST_IN_HEAP);
            libc::mallopt(libc::M_TOP_PAD, HEAP_STEP);
            libc::mallopt(libc::M_TRIM_THRESHOLD, 2 * HEAP_STEP);
        }
        self.start.store(end_of_heap(), Relaxed);
        // A huge page must be advised before any of it is touched, and `malloc` writes behind each
        // block. So a short one makes the heap grow first.
        drop(std::hint::black_box(Vec::<u8>::with_capacity(LARGE)));
    }

    #[cold]
    fn advise(&self, advice: libc::c_int) {
        let (start, end) = (self.start.load(Relaxed), end_of_heap());
        if 0 < start && start < end {
            let first = std::ptr::without_provenance_mut(start);
            // SAFETY: the advice changes no contents, and where the system refuses it nothing changes.
            unsafe { libc::madvise(first, end - start, advice) };
        }
    }
}

/// glibc keeps this at the end of a page.
fn end_of_heap() -> usize {
    // SAFETY: moving the end by nothing only reads it.
    unsafe { libc::sbrk(0) }.addr()
}
