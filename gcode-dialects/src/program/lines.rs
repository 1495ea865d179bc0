//! Cuts a tape into numbered lines, and goes back to earlier ones. LF, CR, CR LF and CR CR LF each end one.
//!
//! ```text
//!   buffer:  |oldest ....... |checkpoint ....... |unread.start ... |unread.end   (room)
//! ```
//!
//! Once `kept` bytes lie after the checkpoint, the text before it is dropped. So memory stays flat, and a
//! jump back over fewer bytes than that never needs the tape.

use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;

use gcode_ir::Fault;

use crate::finding::{Checked, refuse};
use crate::text::{Form, UTF8_MARK};
use crate::{Fetched, Tape, WorkLimits};

const FIRST_BUFFER_BYTES: usize = 512;
/// A buffer that will stay below this is taken whole at once, since to grow leaves holes in a small heap.
const SMALL_BUFFER_BYTES: usize = 8192;
const LEAST_FETCHED_BYTES: usize = 128;
const MOST_FETCHED_BYTES: usize = 32_768;
/// A tape that can seek gives its text again, so little of it need be kept.
const MOST_KEPT_OF_SEEKING: usize = 32_768;
const LF: u16 = 0x0A;
const CR: u16 = 0x0D;

pub(crate) enum Next {
    Line,
    Starved,
    End,
}

/// A place between two lines.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Mark {
    pub(super) offset: u64,
    lines_before: u32,
    extra_returns: Option<u32>,
}

pub(super) struct Lines {
    buffer: Vec<u8>,
    kept: usize,
    longest: usize,
    /// `None` until the first bytes have shown it.
    form: Option<Form>,
    /// The line last read, if the text is UTF-16.
    decoded: String,
    /// Where `buffer` starts.
    oldest: Mark,
    checkpoint: Mark,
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

impl Lines {
    pub(super) fn new(limits: &WorkLimits) -> Self {
        Self {
            buffer: Vec::new(),
            kept: limits.kept_text,
            longest: limits.line_bytes,
            form: None,
            decoded: String::new(),
            oldest: Mark::default(),
            checkpoint: Mark::default(),
            unread: 0..0,
            searched: 0,
            line: 0..0,
            number: 0,
            extra_returns: None,
            tape_ended: false,
        }
    }

    pub(super) fn text(&self) -> &[u8] {
        if let Some(Form::Wide(_)) = self.form {
            return self.decoded.as_bytes();
        }
        let text = &self.buffer[self.line.clone()];
        if self.number == 1 { text.strip_prefix(UTF8_MARK).unwrap_or(text) } else { text }
    }

    pub(super) fn number(&self) -> u32 {
        self.number.max(1)
    }

    /// The place before the line last read.
    pub(super) fn before(&self) -> Mark {
        let offset = self.oldest.offset + self.line.start as u64;
        Mark { offset, lines_before: self.number.saturating_sub(1), extra_returns: None }
    }

    /// The place after it.
    pub(super) fn after(&self) -> Mark {
        let offset = self.oldest.offset + self.unread.start as u64;
        Mark { offset, lines_before: self.number, extra_returns: self.extra_returns }
    }

    /// `mark`, or the first place after it that can still be reached.
    pub(super) fn reachable_from(&self, mark: Mark, can_seek: bool) -> Mark {
        if can_seek || mark.offset >= self.oldest.offset { mark } else { self.oldest }
    }

    /// Makes the line after `mark` the next one. `false` if that text is gone.
    pub(super) fn go_to(&mut self, mark: Mark, can_seek: bool) -> bool {
        match mark.offset.checked_sub(self.oldest.offset).filter(|&index| index <= self.unread.end as u64) {
            Some(index) => self.unread.start = index as usize,
            None if can_seek => {
                (self.oldest, self.checkpoint, self.unread, self.tape_ended) = (mark, mark, 0..0, false);
            }
            None => return false,
        }
        (self.number, self.extra_returns) = (mark.lines_before, mark.extra_returns);
        (self.searched, self.line) = (0, 0..0);
        true
    }

    /// Whether the text at `mark` will still be held once another line has been read.
    pub(super) fn keeps_after_next(&self, mark: Mark) -> bool {
        self.after().offset - mark.offset < self.kept as u64 / 2
    }

    #[inline]
    pub(super) fn advance(&mut self, tape: &mut dyn Tape) -> Checked<Next> {
        if self.form == Some(Form::Bytes) {
            self.cut(tape, |[byte]| byte.into())
        } else {
            self.advance_in_any_form(tape)
        }
    }

    #[cold]
    fn advance_in_any_form(&mut self, tape: &mut dyn Tape) -> Checked<Next> {
        while self.form.is_none() {
            self.form =
                Form::of(&self.buffer[self.unread.clone()]).or(self.tape_ended.then_some(Form::Bytes));
            if self.form.is_none() && !self.refill(tape)? {
                return Ok(Next::Starved);
            }
        }
        let Some(Form::Wide(order)) = self.form else { return self.advance(tape) };
        let next = self.cut(tape, |pair| order.unit(pair));
        self.decoded.clear();
        order.decode(&self.buffer[self.line.clone()], &mut self.decoded);
        next
    }

    /// Finds the next line of a text whose characters `unit` reads from `N` bytes each.
    #[inline]
    fn cut<const N: usize>(&mut self, tape: &mut dyn Tape, unit: impl Fn([u8; N]) -> u16) -> Checked<Next> {
        loop {
            self.finish_line_end(&unit);
            let from = self.unread.start + self.searched;
            let (units, _) = self.buffer[from..self.unread.end].as_chunks();
            let found = match N {
                1 => memchr::memchr2(b'\n', b'\r', units.as_flattened()),
                _ => units.iter().position(|&bytes| matches!(unit(bytes), LF | CR)),
            };
            self.searched += N * found.unwrap_or(units.len());
            if self.searched > N.saturating_mul(self.longest) {
                (self.number, self.line) = (self.number.saturating_add(1), 0..0);
                refuse!(
                    Fault::LineTooLong,
                    0,
                    "this line is longer than {} bytes: the file has lost its line ends, or is not a program",
                    self.longest
                );
            }
            if let Some(index) = found {
                self.extra_returns = (unit(units[index]) == CR).then_some(0);
                return Ok(self.take_line(from + N * index, N));
            }
            if self.tape_ended {
                return Ok(if self.unread.is_empty() {
                    Next::End
                } else {
                    self.take_line(self.unread.end, 0)
                });
            }
            match self.refill(tape) {
                Ok(true) => {}
                Ok(false) => return Ok(Next::Starved),
                Err(finding) => {
                    self.number = self.number.saturating_add(1);
                    return Err(finding);
                }
            }
        }
    }

    #[inline]
    fn finish_line_end<const N: usize>(&mut self, unit: impl Fn([u8; N]) -> u16) {
        while let Some(extra) = self.extra_returns
            && let Some(next) = self.buffer[self.unread.clone()].first_chunk().copied().map(&unit)
        {
            self.extra_returns = (next == CR).then_some(extra.saturating_add(1));
            if matches!(next, CR | LF) {
                self.unread.start += N;
            } else {
                // No LF came, so each further CR ended an empty line.
                self.number = self.number.saturating_add(extra);
            }
        }
    }

    fn take_line(&mut self, end: usize, terminator: usize) -> Next {
        self.line = self.unread.start..end;
        (self.unread.start, self.searched) = (end + terminator, 0);
        self.number = self.number.saturating_add(1);
        Next::Line
    }

    /// Fetches more text. `false` if the tape has none yet.
    fn refill(&mut self, tape: &mut dyn Tape) -> Checked<bool> {
        self.line = 0..0;
        let here = self.after();
        let kept = if tape.can_seek() { self.kept.min(MOST_KEPT_OF_SEEKING) } else { self.kept };
        if here.offset.saturating_sub(self.checkpoint.offset) >= kept as u64 {
            let dropped = (self.checkpoint.offset - self.oldest.offset) as usize;
            self.buffer.copy_within(dropped..self.unread.end, 0);
            self.unread = self.unread.start - dropped..self.unread.end - dropped;
            (self.oldest, self.checkpoint) = (self.checkpoint, here);
        }
        let most = (kept / 8).clamp(LEAST_FETCHED_BYTES, MOST_FETCHED_BYTES);
        let wanted = self.unread.end.max(FIRST_BUFFER_BYTES).min(most);
        let whole = 2 * kept.min(1 << 24) + 4 * most;
        if self.unread.end > FIRST_BUFFER_BYTES || whole <= SMALL_BUFFER_BYTES {
            // One allocation serves from here on, unless a line is very long.
            self.buffer.reserve_exact(whole.saturating_sub(self.buffer.len()));
        }
        if self.buffer.len() < self.unread.end + wanted {
            self.buffer.resize(self.unread.end + wanted, 0);
        }
        let room = &mut self.buffer[self.unread.end..][..wanted];
        match tape.fetch(self.oldest.offset + self.unread.end as u64, room) {
            Ok(Fetched::Bytes(0)) => return Ok(false),
            Ok(Fetched::Bytes(count)) => self.unread.end += count.min(wanted),
            Ok(Fetched::End) => self.tape_ended = true,
            Err(error) => refuse!(Fault::Unreadable, 0, "{error}"),
        }
        Ok(true)
    }
}
