//! Limits on the work that a program asks for, and a quick way to learn that a run would pass one.

use core::fmt;

use gcode_dialects::Tape;
use gcode_ir::{Diagnostic, Fault, Figure, Source};

use crate::alarms::Refusal;
use crate::{PathItem, ToolPath, alarms};

/// A simulation spends about as much on an op as on this many seconds of motion.
const SECONDS_AN_OP: f64 = 0.001;

/// A limit that a program would pass, found by [`ToolPath::overrun`].
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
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
        let most = Span(self.dialect().setup.limits.run_seconds);
        let message = format_args!(
            "the program runs for more than {most}: a loop seems never to end, or a feed is far too low"
        );
        self.named(alarms::of_refusal(Refusal::new(Fault::Limit, &message), source, self.dialect()))
    }
}

#[cold]
pub(crate) fn slow_block(seconds: f64, most: f64) -> Refusal {
    let (time, most) = (Span(seconds), Span(most));
    Refusal::new(
        Fault::Limit,
        &format_args!(
            "this block would take {time}, and the limit is {most}: check the feed and any depth of cut"
        ),
    )
}

#[cold]
pub(crate) fn many_cycles(most: u64) -> Refusal {
    Refusal::new(
        Fault::Limit,
        &format_args!("cycles would make more than {most} moves: a loop seems never to end"),
    )
}

/// Seconds, shown in the largest unit that suits them.
struct Span(f64);

impl fmt::Display for Span {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let seconds = self.0;
        let units = [(365.25 * 86_400.0, "years"), (86_400.0, "days"), (3600.0, "hours"), (60.0, "minutes")];
        let (size, name) =
            units.into_iter().find(|&(size, _)| seconds >= 3.0 * size).unwrap_or((1.0, "seconds"));
        write!(f, "{:.0} {name}", Figure(seconds / size))
    }
}
