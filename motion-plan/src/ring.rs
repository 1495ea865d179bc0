//! A queue in a planner's memory.

use core::ops::{Index, IndexMut, Range};

use crate::memory::Memory;

/// An entry's number. It counts up for ever, so it stays valid while earlier entries leave.
pub(crate) type Id = u64;

/// A queue with access by [`Id`].
pub(crate) struct Ring<T: Copy, M: Memory> {
    slots: M::Of<T>,
    /// The slot of the entry `ids.start`. Always below the capacity.
    head: usize,
    /// The entries held. Never longer than the capacity.
    ids: Range<Id>,
}

impl<T: Copy, M: Memory> Ring<T, M> {
    pub(crate) fn new(slots: M::Of<T>) -> Self {
        Self { slots, head: 0, ids: 0..0 }
    }

    pub(crate) fn capacity(&self) -> usize {
        self.slots.as_ref().len()
    }

    pub(crate) fn free(&self) -> usize {
        self.capacity() - (self.ids.end - self.ids.start) as usize
    }

    pub(crate) fn ids(&self) -> Range<Id> {
        self.ids.clone()
    }

    #[inline]
    pub(crate) fn get(&self, id: Id) -> Option<&T> {
        self.ids.contains(&id).then(|| &self[id])
    }

    pub(crate) fn first(&self) -> Option<&T> {
        self.get(self.ids.start)
    }

    pub(crate) fn last_mut(&mut self) -> Option<&mut T> {
        self.ids().next_back().map(|id| &mut self[id])
    }

    /// The entries from `id` on.
    pub(crate) fn from(&self, id: Id) -> impl Iterator<Item = &T> {
        (id.max(self.ids.start)..self.ids.end).map(|id| &self[id])
    }

    /// Adds an entry. The caller has made sure of the room.
    pub(crate) fn push(&mut self, entry: T) {
        debug_assert!(self.free() > 0);
        let id = self.ids.end;
        self.ids.end += 1;
        self[id] = entry;
    }

    /// Repeats the entry `id` after itself. The caller has made sure of the room.
    pub(crate) fn duplicate(&mut self, id: Id) {
        self.push(self[id]);
        for later in (id + 1..self.ids.end).rev() {
            self[later] = self[later - 1];
        }
    }

    /// Takes out the entry `id`. Each later entry takes the number before its own.
    pub(crate) fn remove(&mut self, id: Id) {
        for later in id + 1..self.ids.end {
            self[later - 1] = self[later];
        }
        self.ids.end -= 1;
    }

    pub(crate) fn pop(&mut self) {
        if self.ids.next().is_some() {
            self.head = if self.head + 1 == self.capacity() { 0 } else { self.head + 1 };
        }
    }

    pub(crate) fn clear(&mut self) {
        self.ids.start = self.ids.end;
    }

    #[inline]
    fn slot(&self, id: Id) -> usize {
        debug_assert!(self.ids.contains(&id));
        let slot = self.head + (id - self.ids.start) as usize;
        if slot >= self.capacity() { slot - self.capacity() } else { slot }
    }
}

impl<T: Copy, M: Memory> Index<Id> for Ring<T, M> {
    type Output = T;

    #[inline]
    fn index(&self, id: Id) -> &T {
        &self.slots.as_ref()[self.slot(id)]
    }
}

impl<T: Copy, M: Memory> IndexMut<Id> for Ring<T, M> {
    #[inline]
    fn index_mut(&mut self, id: Id) -> &mut T {
        let slot = self.slot(id);
        &mut self.slots.as_mut()[slot]
    }
}
