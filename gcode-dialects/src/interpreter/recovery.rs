//! Reads on after an alarm, so that a checker can list the mistakes that follow it.

use gcode_ir::Fault;

use super::{Interpreter, Phase};
use crate::Tape;
use crate::program::{Flow, Turn};

impl<T: Tape> Interpreter<T> {
    /// Lets reading go on at the line after an alarm, to find more of them. `false` if it cannot.
    ///
    /// The block may have changed half of the modes that it names, so **no op from here on may move a
    /// machine**. Without an alarm it does nothing.
    pub fn pass_over_alarm(&mut self) -> bool {
        let runner = &mut self.runner;
        let Phase::Failed { fault, flow } = runner.phase else { return true };
        let ends = matches!(
            fault,
            Fault::Limit
                | Fault::Unreadable
                | Fault::LineTooLong
                | Fault::MacroAlarm
                | Fault::MissingEnd
                | Fault::TapeEnd
        );
        // After a loop, a return or a contour has lost its way, no line is the next one.
        if ends || !matches!(flow, None | Some(Flow::Call { .. } | Flow::Jump(_))) {
            return false;
        }
        if flow.is_some() && runner.program.come_back(&self.tape).is_err() {
            return false;
        }
        if let Some(Flow::Call { .. }) = flow {
            runner.control.take_turn(Turn::Returned);
        }
        // A corner and a skip move count on ops that the alarm has dropped.
        (runner.control.corner, runner.control.skip) = Default::default();
        runner.settle();
        true
    }
}
