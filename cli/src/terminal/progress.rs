//! A progress bar, which appears only on a terminal and only once the work has proved long.

use std::cell::{Cell, OnceCell};
use std::io::{self, IsTerminal};
use std::time::{Duration, Instant};

use chipload::ir::Source;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use super::clock;
use crate::text::Excerpts;

const PATIENCE: Duration = Duration::from_millis(500);
/// Reading the clock costs as much as a poll.
const POLLS_A_LOOK: u32 = 4096;

pub struct Progress {
    /// `None` without a terminal.
    started: Option<Instant>,
    polls: Cell<u32>,
    bar: OnceCell<ProgressBar>,
}

impl Progress {
    pub fn new() -> Self {
        let started = io::stderr().is_terminal().then(Instant::now);
        Self { started, polls: Cell::new(0), bar: OnceCell::new() }
    }

    /// Notes that the machine is running the line `source`, `time` into the program.
    #[inline]
    pub fn note(&self, source: Source, time: Duration, text: &Excerpts) {
        let Some(started) = self.started else { return };
        self.polls.set(self.polls.get().wrapping_add(1));
        if self.polls.get().is_multiple_of(POLLS_A_LOOK) && started.elapsed() >= PATIENCE {
            let bar = self.bar.get_or_init(|| new_bar(text.count_lines()));
            bar.set_message(clock(time.as_secs_f64()));
            if source.file() == 0 {
                bar.set_position(source.line().into());
            }
        }
    }

    /// Takes the bar out of the way of `print`.
    pub fn beside(&self, print: impl FnOnce()) {
        match self.bar.get() {
            Some(bar) => bar.suspend(print),
            None => print(),
        }
    }

    pub fn clear(&self) {
        if let Some(bar) = self.bar.get() {
            bar.finish_and_clear();
        }
    }
}

fn new_bar(lines: Option<u32>) -> ProgressBar {
    let (bar, template) = match lines {
        Some(lines) => (ProgressBar::new(lines.into()), "[{wide_bar}] line {pos} of {len}, {msg} machined"),
        None => (ProgressBar::no_length(), "line {pos}, {msg} machined"),
    };
    let style = ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar());
    bar.with_style(style.progress_chars("=> ")).with_finish(ProgressFinish::AndClear)
}
