//! Keeps the lines of loops and subprograms in parsed form, in bounded memory.

use alloc::boxed::Box;

use crate::block::Word;
use crate::parse::Rest;
use crate::table::Table;

/// A line's file and offset.
type Key = (u16, u64);

pub(super) struct ParsedLine {
    pub(super) words: Box<[Word]>,
    pub(super) rest: Rest,
}

#[derive(Default)]
pub(super) struct ParsedLines {
    lines: Table<Key, ParsedLine>,
    /// Whether a line has run for the first time since the last one was kept.
    moved_on: bool,
}

impl ParsedLines {
    pub(super) fn get(&self, key: Key) -> Option<&ParsedLine> {
        self.lines.get(key)
    }

    pub(super) fn note_new_line(&mut self) {
        self.moved_on = true;
    }

    /// A loop that does not fit keeps its first lines, which is better than to lose each before its turn.
    pub(super) fn keep(&mut self, key: Key, line: ParsedLine, most: usize) {
        if core::mem::take(&mut self.moved_on) && self.lines.len() >= most {
            self.lines.clear();
        }
        if self.lines.len() < most {
            self.lines.insert(key, line);
        }
    }
}
