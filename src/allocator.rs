//! The program's allocator: glibc's, with a heap that is kept, and huge pages for large blocks.
//!
//! A command builds a few large columns and ends. Touching their pages one by one would take a
//! third of its time. The library leaves this choice to its host.

#![allow(unsafe_code, reason = "an allocator cannot be written without it")]

use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

/// A command that never asks for this much at once keeps to the defaults, and stays small.
const VERY_LARGE: usize = 1 << 23;
/// After that, a block of this size gets huge pages.
const LARGE: usize = 1 << 20;
/// The largest block that glibc can be told to take from its heap, and how far that grows at a time.
const HEAP_STEP: i32 = 1 << 25;

struct HugePages {
    is_on: AtomicBool,
}

#[global_allocator]
static ALLOCATOR: HugePages = HugePages { is_on: AtomicBool::new(false) };

// SAFETY: every block is the system allocator's, with the layout that the caller has vouched for.
unsafe impl GlobalAlloc for HugePages {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        unsafe { self.advised(layout.size(), || System.alloc(layout)) }
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // A large block of zeros is a table of which little may be used, so it gets no huge pages.
        unsafe { System.alloc_zeroed(layout) }
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        if layout.size() >= LARGE || size < LARGE {
            return unsafe { self.advised(size, || System.realloc(block, layout, size)) };
        }
        // A block that was mapped by itself would stay so. In the heap it shares huge pages with others.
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
    /// `allocate` gives null, or a block from `malloc`.
    #[inline]
    unsafe fn advised(&self, size: usize, allocate: impl FnOnce() -> *mut u8) -> *mut u8 {
        if size >= VERY_LARGE && !self.is_on.swap(true, Relaxed) {
            keep_heap();
        }
        let block = allocate();
        if size >= LARGE && !block.is_null() && self.is_on.load(Relaxed) {
            unsafe { ask_for_huge_pages(block.cast()) }
        }
        block
    }
}

/// Lets freed blocks serve again, where they would go back to the system.
#[cold]
fn keep_heap() {
    let settings = [libc::M_MMAP_THRESHOLD, libc::M_TOP_PAD].map(|setting| (setting, HEAP_STEP));
    for (setting, bytes) in settings.into_iter().chain([(libc::M_TRIM_THRESHOLD, 4 * HEAP_STEP)]) {
        // SAFETY: glibc sets one word under its lock. Another thread may still see the old value,
        // and `malloc` is right with either. A refusal leaves the default.
        unsafe { libc::mallopt(setting, bytes) };
    }
}

/// In the heap the advice goes on to its end, since a huge page must be whole before any of it is
/// touched. A block that is mapped by itself is advised whole, or it could no longer grow in place.
///
/// # Safety
/// The block comes from `malloc`.
#[cold]
unsafe fn ask_for_huge_pages(block: *mut libc::c_void) {
    // SAFETY: the advice changes no contents, and where the system refuses it nothing changes.
    unsafe {
        let start = block.map_addr(|at| at & !(libc::sysconf(libc::_SC_PAGESIZE) as usize - 1));
        let own = block.addr() + libc::malloc_usable_size(block);
        let heap = libc::sbrk(0).addr();
        let end = if heap.wrapping_sub(own) <= 2 * HEAP_STEP as usize { heap } else { own };
        libc::madvise(start, end - start.addr(), libc::MADV_HUGEPAGE);
    }
}
