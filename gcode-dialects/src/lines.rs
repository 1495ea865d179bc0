//! Cuts a tape into numbered lines. LF, CR, CR LF and CR CR LF each end one line.

use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;

use gcode_ir::Fault;

use crate::finding::{Checked, refuse};
use crate::{Fetched, Tape};

const FIRST_BUFFER_BYTES: usize = 2048;
/// Bounds the memory that a file with no line ends can take.
const LONGEST_LINE_BYTES: usize = 65_536;
const UTF8_MARK: &[u8] = b"\xEF\xBB\xBF";

pub(crate) enum Next {
    Line,
    Starved,
    End,
}

pub(crate) struct Lines<T> {
    tape: T,
    buffer: Vec<u8>,
    /// The bytes of `buffer` that no line has taken yet.
    unread: Range<usize>,
    /// How many of them are known to hold no line end.
    searched: usize,
    line: Range<usize>,
    number: u32,
    /// Set while the last line ended in CR, and a LF may still follow: the further CRs since.
    extra_returns: Option<u32>,
    tape_ended: bool,
}

impl<T: Tape> Lines<T> {
    pub(crate) fn new(tape: T) -> Self {
        let buffer = vec![0; FIRST_BUFFER_BYTES];
        Self {
            tape,
            buffer,
            unread: 0..0,
            searched: 0,
            line: 0..0,
            number: 0,
            extra_returns: None,
            tape_ended: false,
        }
    }

    pub(crate) fn tape_mut(&mut self) -> &mut T {
        &mut self.tape
    }

    pub(crate) fn text(&self) -> &[u8] {
        &self.buffer[self.line.clone()]
    }

    pub(crate) fn number(&self) -> u32 {
        self.number.max(1)
    }

    pub(crate) fn advance(&mut self) -> Checked<Next> {
        loop {
            self.finish_line_end();
            let from = self.unread.start + self.searched;
            let found =
                self.buffer[from..self.unread.end].iter().position(|&byte| matches!(byte, b'\n' | b'\r'));
            if let Some(offset) = found {
                self.extra_returns = (self.buffer[from + offset] == b'\r').then_some(0);
                return Ok(self.take_line(from + offset, 1));
            }
            if self.tape_ended {
                return Ok(if self.unread.is_empty() {
                    Next::End
                } else {
                    self.take_line(self.unread.end, 0)
                });
            }
            self.searched = self.unread.len();
            match self.refill() {
                Ok(true) => {}
                Ok(false) => return Ok(Next::Starved),
                Err(finding) => {
                    self.number = self.number.saturating_add(1);
                    return Err(finding);
                }
            }
        }
    }

    fn finish_line_end(&mut self) {
        while let (Some(extra), Some(&byte)) = (self.extra_returns, self.buffer[self.unread.clone()].first())
        {
            self.extra_returns = (byte == b'\r').then_some(extra.saturating_add(1));
            if matches!(byte, b'\r' | b'\n') {
                self.unread.start += 1;
            } else {
                // No LF came, so each further CR ended an empty line.
                self.number = self.number.saturating_add(extra);
            }
        }
    }

    fn take_line(&mut self, end: usize, terminator: usize) -> Next {
        self.line = self.unread.start..end;
        (self.unread.start, self.searched) = (end + terminator, 0);
        if self.number == 0 && self.text().starts_with(UTF8_MARK) {
            self.line.start += UTF8_MARK.len();
        }
        self.number = self.number.saturating_add(1);
        Next::Line
    }

    /// Fetches more text. `false` if the tape has none yet.
    fn refill(&mut self) -> Checked<bool> {
        self.buffer.copy_within(self.unread.clone(), 0);
        (self.unread, self.line) = (0..self.unread.len(), 0..0);
        if self.unread.end == self.buffer.len() {
            if self.buffer.len() >= LONGEST_LINE_BYTES {
                refuse!(Fault::LineTooLong, 0, "this line is longer than {LONGEST_LINE_BYTES} bytes");
            }
            self.buffer.resize(self.buffer.len() * 2, 0);
        }
        let room = &mut self.buffer[self.unread.end..];
        match self.tape.fetch(room) {
            Ok(Fetched::Bytes(0)) => return Ok(false),
            Ok(Fetched::Bytes(count)) => self.unread.end += count.min(room.len()),
            Ok(Fetched::End) => self.tape_ended = true,
            Err(error) => refuse!(Fault::Unreadable, 0, "{error}"),
        }
        Ok(true)
    }
}
