//! The system's allocator, with huge pages for large blocks.
//!
//! A long run keeps touching fresh memory, and a fault for each small page of it can take half the
//! time. Many Linux systems give huge pages only when asked.

use std::alloc::{GlobalAlloc, Layout, System};

use rustix::mm::{Advice, madvise};
use rustix::param::page_size;

/// A huge page that is only begun wastes little of a block this large.
const LARGE: usize = 16 << 20;

pub struct HugePages;

#[inline(always)]
fn advised(block: *mut u8, size: usize) -> *mut u8 {
    if size >= LARGE && !block.is_null() {
        advise(block, size);
    }
    block
}

/// Covers every page that the block touches. Less would split its mapping, which could then grow
/// only by copying.
#[cold]
fn advise(block: *mut u8, size: usize) {
    let before = block.addr() % page_size();
    // SAFETY: this advice changes neither what memory holds nor who may use it.
    _ = unsafe { madvise(block.wrapping_sub(before).cast(), before + size, Advice::LinuxHugepage) };
}

// SAFETY: each call goes to `System` with its arguments unchanged, and returns what that does.
unsafe impl GlobalAlloc for HugePages {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        advised(unsafe { System.alloc(layout) }, layout.size())
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        advised(unsafe { System.alloc_zeroed(layout) }, layout.size())
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        advised(unsafe { System.realloc(block, layout, size) }, size)
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { System.dealloc(block, layout) }
    }
}
