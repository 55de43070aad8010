//! mimalloc, set up for a quick start and to keep resident memory near the memory limit.

use std::alloc::{GlobalAlloc, Layout};
use std::sync::atomic::{AtomicUsize, Ordering};

use libmimalloc_sys as mi;

/// Under a limit below this, huge pages and pages kept for reuse are too large a share of it.
const SMALL_LIMIT: usize = 192 << 20;
/// The milliseconds for which a free page is kept. The bindings name only the option after it.
const PURGE_DELAY: mi::mi_option_t = mi::mi_option_use_numa_nodes - 1;

/// When a block of this size is freed, unused memory goes back to the system at once. Otherwise a
/// buffer that doubles would leave all its earlier copies resident for a second.
static LARGE_BLOCK: AtomicUsize = AtomicUsize::new(usize::MAX);

struct Allocator;

#[global_allocator]
static ALLOCATOR: Allocator = Allocator;

/// Whether plain `mi_malloc`, which is much the quicker, aligns the block well enough.
#[inline(always)]
fn is_plain(size: usize, align: usize) -> bool {
    align <= 16 && align <= size
}

#[inline(always)]
fn purge_if_large(size: usize) {
    if size >= 1 << 16 && size >= LARGE_BLOCK.load(Ordering::Relaxed) {
        // SAFETY: it may be called at any time.
        unsafe { mi::mi_collect(true) }
    }
}

// SAFETY: every block comes from mimalloc and goes back to it. Like `malloc`, it aligns a block to
// 16 bytes, or to 8 if the block is no larger than that.
unsafe impl GlobalAlloc for Allocator {
    #[inline(always)]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        let (size, align) = (layout.size(), layout.align());
        // SAFETY: the size is within what each function takes.
        unsafe {
            match is_plain(size, align) {
                true if size <= mi::MI_SMALL_SIZE_MAX => mi::mi_malloc_small(size).cast(),
                true => mi::mi_malloc(size).cast(),
                false => mi::mi_malloc_aligned(size, align).cast(),
            }
        }
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: it takes any layout.
        unsafe { mi::mi_zalloc_aligned(layout.size(), layout.align()).cast() }
    }

    #[inline(always)]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: the caller got the block here.
        unsafe { mi::mi_free(block.cast()) }
        purge_if_large(layout.size());
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: the caller got the block here.
        let moved = unsafe {
            match is_plain(size, layout.align()) {
                true => mi::mi_realloc(block.cast(), size).cast(),
                false => mi::mi_realloc_aligned(block.cast(), size, layout.align()).cast(),
            }
        };
        if moved != block {
            purge_if_large(layout.size());
        }
        moved
    }
}

/// Rust's runtime allocates before `main`, so this has to run earlier still.
#[cfg(target_os = "linux")]
#[used]
#[unsafe(link_section = ".init_array")]
static START_ON_SMALL_PAGES: extern "C" fn() = {
    extern "C" fn start() {
        allow_huge_pages(false);
    }
    start
};

pub fn fit_to_limit(limit: usize) {
    LARGE_BLOCK.store(limit / 64, Ordering::Relaxed);
    allow_huge_pages(limit >= SMALL_LIMIT);
    if limit < SMALL_LIMIT {
        // SAFETY: no other thread has started.
        unsafe { mi::mi_option_set(PURGE_DELAY, 5) }
    }
}

/// Huge pages speed a large heap up. They never back the start of the heap, because clearing one
/// takes longer than a short script does.
#[cfg(target_os = "linux")]
fn allow_huge_pages(is_allowed: bool) {
    use rustix::mm::{Advice, madvise};
    const HUGE_PAGE: usize = 2 << 20;
    if is_allowed {
        let mut early = std::hint::black_box(Box::new(0u8));
        let start = (&raw mut *early).map_addr(|address| address & !(HUGE_PAGE - 1));
        // SAFETY: this advice changes no contents, and fails harmlessly where nothing is mapped.
        _ = unsafe { madvise(start.cast(), 3 * HUGE_PAGE, Advice::LinuxNoHugepage) };
    }
    _ = rustix::thread::disable_transparent_huge_pages(!is_allowed);
}

#[cfg(not(target_os = "linux"))]
fn allow_huge_pages(_: bool) {}
