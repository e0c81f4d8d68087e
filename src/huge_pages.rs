//! An allocator for the binary that asks Linux for huge pages on large blocks.
//!
//! Most distributions grant them only on request. They save a fault for every 4 KiB touched, and most address
//! translations in the solver's long passes; `docs/benchmarks.md` has the gain.
#![allow(unsafe_code, reason = "an allocator cannot be written without it")]

use std::alloc::{GlobalAlloc, Layout, System};

/// A smaller block may not contain one whole, aligned huge page.
const LARGE: usize = 4 << 20;
const PAGE: usize = 4096;

pub(crate) struct HugePages;

fn advised(block: *mut u8, size: usize) -> *mut u8 {
    if size >= LARGE && !block.is_null() {
        // The advice covers the block's first page whole: otherwise it would split the mapping, and `realloc` would copy.
        let offset = block.addr() % PAGE;
        // SAFETY: The range is the pages that hold the live block. The advice changes how they are backed, never what
        // they hold, and a refusal (another page size, or no support) leaves everything as it was.
        unsafe { libc::madvise(block.wrapping_sub(offset).cast(), offset + size, libc::MADV_HUGEPAGE) };
    }
    block
}

// SAFETY: Every call goes to `System` with its arguments unchanged, and its result is returned unchanged.
unsafe impl GlobalAlloc for HugePages {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: The caller meets this function's contract, which is `System`'s.
        advised(unsafe { System.alloc(layout) }, layout.size())
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: As for `alloc`.
        advised(unsafe { System.alloc_zeroed(layout) }, layout.size())
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: As for `alloc`; `block` came from `System`.
        advised(unsafe { System.realloc(block, layout, size) }, size)
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: As for `realloc`.
        unsafe { System.dealloc(block, layout) }
    }
}
