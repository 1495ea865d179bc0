//! The calls that led to the latest lines. Cycles, compensation and guards see a line after the interpreter has
//! left it, so they cannot ask.

use std::collections::VecDeque;

use gcode_dialects::{Interpreter, Tape};
use gcode_ir::{Diagnostic, Source};

/// More than compensation usually holds back. A diagnostic on an older line comes without its calls.
const MOST_LINES: usize = 256;
/// More than any control nests.
const MOST_CALLS: usize = 16;

/// Open calls, innermost first.
#[derive(Clone, Copy, Default)]
struct Stack {
    calls: [Source; MOST_CALLS],
    depth: usize,
}

#[derive(Default)]
pub(crate) struct Callers {
    /// As they were before the block last read, which moves before it calls or returns.
    open: Stack,
    /// Empty until the program has made a call.
    lines: VecDeque<(Source, Stack)>,
}

impl Callers {
    /// Takes in the block that `interpreter` has just read.
    #[inline]
    pub(crate) fn follow<T: Tape>(&mut self, interpreter: &Interpreter<T>) {
        if !self.lines.is_empty() || interpreter.callers().next().is_some() {
            self.note(interpreter);
        }
    }

    #[inline(never)]
    fn note<T: Tape>(&mut self, interpreter: &Interpreter<T>) {
        self.lines.reserve_exact(MOST_LINES - self.lines.len());
        let line = interpreter.source();
        // A search takes many steps on one line.
        if self.lines.back().is_some_and(|(last, _)| *last == line) {
            self.lines.pop_back();
        } else if self.lines.len() == MOST_LINES {
            self.lines.pop_front();
        }
        self.lines.push_back((line, self.open));
        let slots = self.open.calls.iter_mut().zip(interpreter.callers());
        self.open.depth = slots.map(|(slot, call)| *slot = call).count();
    }

    /// `diagnostic` with the calls under which its line last ran, unless it has some.
    pub(crate) fn add_to<T: Tape>(&self, diagnostic: Diagnostic, interpreter: &Interpreter<T>) -> Diagnostic {
        let line = diagnostic.location();
        let ran = self.lines.iter().rfind(|(source, _)| *source == line);
        let Some((_, stack)) = ran.filter(|_| diagnostic.callers().next().is_none()) else {
            return diagnostic;
        };
        // A call is open while its program is sought, and its own block's move comes only then.
        let calls = &stack.calls[..stack.depth];
        let calls = calls.strip_prefix(&[line]).unwrap_or(calls);
        calls
            .iter()
            .fold(diagnostic, |diagnostic, &call| diagnostic.with_caller(call, interpreter.file_name(call)))
    }
}
