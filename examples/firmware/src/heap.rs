//! The allocator. No interrupt allocates, so it needs no lock, and never delays a pulse.

use core::alloc::{GlobalAlloc, Layout};
use core::cell::UnsafeCell;
use core::mem::MaybeUninit;
use core::ptr::{NonNull, null_mut};
use core::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use linked_list_allocator::Heap;

const BYTES: usize = 112 * 1024;

static mut ARENA: [MaybeUninit<u8>; BYTES] = [MaybeUninit::uninit(); BYTES];
static HIGH_WATER: AtomicUsize = AtomicUsize::new(0);

struct Allocator(UnsafeCell<Heap>);

#[global_allocator]
static ALLOCATOR: Allocator = Allocator(UnsafeCell::new(Heap::empty()));

// SAFETY: only the main loop allocates.
unsafe impl Sync for Allocator {}

// SAFETY: `Heap` keeps the contract, and no call can interrupt another.
unsafe impl GlobalAlloc for Allocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: this is the only reference.
        let heap = unsafe { &mut *self.0.get() };
        if heap.bottom().is_null() {
            // SAFETY: nothing else uses the arena.
            unsafe { heap.init((&raw mut ARENA).cast(), BYTES) };
        }
        let Ok(block) = heap.allocate_first_fit(layout) else { return null_mut() };
        HIGH_WATER.fetch_max(block.addr().get() + layout.size() - heap.bottom().addr(), Relaxed);
        block.as_ptr()
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: the caller gives back a block from `alloc`.
        unsafe { (*self.0.get()).deallocate(NonNull::new_unchecked(block), layout) }
    }
}

/// Reports the arena's bytes, and how far into them it has ever reached.
pub fn report() {
    board::uart::report("heap_room", BYTES as u64);
    board::uart::report("heap", HIGH_WATER.load(Relaxed) as u64);
}
