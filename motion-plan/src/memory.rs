//! Where the look-ahead lives.

mod sealed {
    pub trait Slots {
        type Of<T: Copy>: AsRef<[T]> + AsMut<[T]>;

        fn moves(&self) -> usize;

        /// A slot for each move.
        fn filled<T: Copy>(&self, blank: T) -> Self::Of<T>;

        /// Slots for the spans of the fitted curve. A span covers several moves wherever moves are short
        /// enough to fill the look-ahead, so a memory that can be divided gives them fewer.
        fn for_spans<T: Copy>(&self, blank: T) -> Self::Of<T> {
            self.filled(blank)
        }
    }
}

/// A planner's memory: [`Inline`], or `Heap` with the `alloc` feature.
///
/// Its size is the number of moves that the planner holds, and at least 16. A small one is slower on
/// short moves, but never unsafe.
pub trait Memory: sealed::Slots {}

/// Room for `MOVES` moves inside the planner itself, with no allocator.
#[derive(Clone, Copy, Debug, Default)]
pub struct Inline<const MOVES: usize>;

impl<const MOVES: usize> Memory for Inline<MOVES> {}

impl<const MOVES: usize> sealed::Slots for Inline<MOVES> {
    type Of<T: Copy> = [T; MOVES];

    fn moves(&self) -> usize {
        MOVES
    }

    #[inline(never)]
    fn filled<T: Copy>(&self, blank: T) -> [T; MOVES] {
        [blank; MOVES]
    }
}

/// Room for this many moves, allocated once when the planner is built.
#[cfg(feature = "alloc")]
#[derive(Clone, Copy, Debug)]
pub struct Heap(pub usize);

#[cfg(feature = "alloc")]
impl Memory for Heap {}

#[cfg(feature = "alloc")]
impl sealed::Slots for Heap {
    type Of<T: Copy> = alloc::boxed::Box<[T]>;

    fn moves(&self) -> usize {
        self.0
    }

    fn filled<T: Copy>(&self, blank: T) -> Self::Of<T> {
        alloc::vec![blank; self.0].into()
    }

    fn for_spans<T: Copy>(&self, blank: T) -> Self::Of<T> {
        // Fairing wants a window of spans ahead, and the motion as many behind.
        Self((self.0 / 2).max(self.0.min(32))).filled(blank)
    }
}
