//! Limits on the work that a program asks for, and a quick way to learn that a run would pass one.

use alloc::format;
use alloc::string::String;

use gcode_dialects::Tape;
use gcode_ir::{Diagnostic, Fault, Source};

use crate::guard::Refusal;
use crate::{PathItem, ToolPath, alarms};

/// A simulation spends about as much on an op as on this many seconds of motion.
const SECONDS_AN_OP: f64 = 0.001;

/// A limit that a program would pass, found by [`ToolPath::overrun`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Overrun {
    /// The alarm for it.
    pub alarm: Diagnostic,
    /// About how much motion comes before the alarm, in seconds, with a millisecond more for each op.
    pub seconds: f64,
}

impl<T: Tape> ToolPath<T> {
    /// Reads the program as with no hardware, to learn whether it passes one of the
    /// [limits](gcode_dialects::WorkLimits). That takes seconds, where to simulate an endless loop up to its
    /// limit would take hours. Any other alarm, or a tape that runs dry, gives `None`.
    pub fn overrun(mut self) -> Option<Overrun> {
        let (most, mut overhead) = (self.dialect().setup.limits.run_seconds, 0.0);
        let alarm = loop {
            match self.next()? {
                Ok(PathItem::Op(op)) if self.seconds() > most => break self.too_long(op.source),
                Ok(PathItem::Op(_)) => overhead += SECONDS_AN_OP,
                Ok(PathItem::Starved) => return None,
                Ok(_) => {}
                Err(alarm) if alarm.fault() == Fault::Limit => break alarm,
                Err(_) => return None,
            }
        };
        Some(Overrun { alarm, seconds: self.seconds() + overhead })
    }

    pub(crate) fn too_long(&self, source: Source) -> Diagnostic {
        let most = span(self.dialect().setup.limits.run_seconds);
        let message = format!(
            "the program runs for more than {most}: a loop seems never to end, or a feed is far too low"
        );
        self.named(alarms::of_refusal(Refusal(Fault::Limit, message), source, self.dialect()))
    }
}

#[cold]
pub(crate) fn slow_move(seconds: f64, most: f64) -> Refusal {
    let (time, most) = (span(seconds), span(most));
    Refusal(
        Fault::Limit,
        format!("this move would take {time}, and the limit is {most}: check the feed and its units"),
    )
}

#[cold]
pub(crate) fn many_cycles(most: u64) -> Refusal {
    Refusal(Fault::Limit, format!("cycles would make more than {most} moves: a loop seems never to end"))
}

fn span(seconds: f64) -> String {
    let units = [(365.25 * 86_400.0, "years"), (86_400.0, "days"), (3600.0, "hours"), (60.0, "minutes")];
    let (size, name) = units.into_iter().find(|&(size, _)| seconds >= 3.0 * size).unwrap_or((1.0, "seconds"));
    format!("{:.0} {name}", seconds / size)
}
