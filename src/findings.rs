//! Every warning and alarm that can be found in a program, and no motion.

use alloc::vec::Vec;
use core::fmt;

use gcode_dialects::Tape;
use gcode_ir::{Diagnostic, Fault, Op};

use crate::{PathItem, ToolPath};

/// More than a person will read, and the end of a loop whose every round fails.
const MOST_LISTED: usize = 200;
const MOST_PASSED_OVER: u32 = 10_000;

/// The diagnostics of a program in the order in which they are found, from [`ToolPath::keep_going`].
///
/// The first alarm is the one that a run would raise. Later ones are found with the failed blocks left out,
/// and those that only follow from that are not listed. It ends early if the tape runs dry.
pub struct Findings<T> {
    /// `None` once it is over.
    path: Option<ToolPath<T>>,
    listed: Vec<Diagnostic>,
    passed_over: u32,
    /// Whether no move has been made since the last alarm.
    is_stuck: bool,
    /// How many more moves it takes to trust the position, after a block whose end is not known.
    doubt: u8,
}

impl<T> fmt::Debug for Findings<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Findings").field("path", &self.path).finish_non_exhaustive()
    }
}

impl<T: Tape> ToolPath<T> {
    /// Checks the whole program, and goes on after an alarm. No op comes out, since none after an alarm
    /// could be trusted.
    ///
    /// ```
    /// use chipload::{Machine, ToolPath, dialects::gsk218mc};
    ///
    /// let machine = Machine::new(gsk218mc::dialect())?;
    /// let findings = ToolPath::new(&machine, "GO1 X1 \n G0 X2 \n X1,5 \n M30".as_bytes()).keep_going();
    /// assert!(findings.map(|finding| finding.location().line()).eq([1, 3]));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn keep_going(self) -> Findings<T> {
        Findings { path: Some(self), listed: Vec::new(), passed_over: 0, is_stuck: false, doubt: 0 }
    }
}

impl<T> Findings<T> {
    /// Whether `alarm` tells nothing that an earlier one has not.
    fn is_echo(&self, alarm: &Diagnostic) -> bool {
        use Fault::*;
        let repeats = self.listed.last().is_some_and(|last| last.message() == alarm.message());
        let echoes = match alarm.fault() {
            ArcRadius => self.doubt > 0,
            // The failed block may have held the end code.
            MissingEnd | TapeEnd => self.is_stuck,
            // One cause that fails every move until it is mended.
            Feed | TravelLow(_) | TravelHigh(_) | FenceLow(_) | FenceHigh(_) | SpindleStopped => repeats,
            BadAddress | MissingAddress | MissingValue | BadSign | BadPoint | UnclosedComment
            | UnknownGCode => false,
            _ => repeats && self.is_stuck,
        };
        echoes || self.listed.iter().any(|listed| listed.location() == alarm.location())
    }
}

impl<T: Tape> Iterator for Findings<T> {
    type Item = Diagnostic;

    fn next(&mut self) -> Option<Diagnostic> {
        loop {
            let alarm = match self.path.as_mut()?.next()? {
                Ok(PathItem::Warning(warning))
                    if self.is_stuck && matches!(warning.fault(), Fault::MissingEnd | Fault::TapeEnd) =>
                {
                    continue;
                }
                Ok(PathItem::Warning(warning)) => return Some(warning),
                Ok(PathItem::Op(op)) if matches!(op.value, Op::Move(_)) => {
                    (self.is_stuck, self.doubt) = (false, self.doubt.saturating_sub(1));
                    continue;
                }
                Ok(PathItem::Starved) => return None,
                Ok(_) => continue,
                Err(alarm) => alarm,
            };
            let is_echo = self.is_echo(&alarm);
            self.listed.extend((!is_echo).then(|| alarm.clone()));
            (self.is_stuck, self.passed_over) = (true, self.passed_over + 1);
            let has_room = self.listed.len() < MOST_LISTED && self.passed_over < MOST_PASSED_OVER;
            let may_go_on = has_room && alarm.fault() != Fault::Limit;
            match self.path.as_mut().filter(|_| may_go_on).and_then(ToolPath::pass_over_alarm) {
                Some(true) => self.doubt = 2,
                Some(false) => {}
                None => self.path = None,
            }
            if !is_echo {
                return Some(alarm);
            }
        }
    }
}
