//! `samples`: the planned position at regular times.

use std::io::{self, Write};
use std::time::Duration;

use chipload::{Event, LOOK_AHEAD, Trajectory};

use crate::failure::Failure;
use crate::operator::{Operator, TimedControl};
use crate::session::{Outcome, Session, Text};
use crate::spindle::Spindle;

pub fn print<const N: usize>(
    session: &Session,
    tape: Text,
    events: &[TimedControl],
    period: f64,
    out: &mut impl Write,
) -> Result<Outcome, Failure> {
    let machine = &session.machine;
    let mut trajectory = Trajectory::<_, f64, N>::sized(machine, tape, LOOK_AHEAD)?;
    let mut spindle = Spindle::fit(machine, &mut trajectory);
    let mut operator = Operator::new(events);
    let header: String = machine.axes().map(|axis| format!(",{axis}")).collect();
    writeln!(out, "t{header}")?;

    let (axes, mut sample) = (machine.axes().count(), 0_u64);
    let outcome = loop {
        let start = trajectory.summary().time;
        while let Some(control) = operator.due(start) {
            trajectory.control(control);
        }
        match session.overrun.clone().map_or_else(|| spindle.poll(&mut trajectory), Err) {
            Ok(Event::Slice(slice)) => {
                let end = start + slice.duration();
                while let time = sample as f64 * period
                    && is_before(time, end)
                {
                    let fraction = (time - start.as_secs_f64()) / slice.duration().as_secs_f64();
                    write_row(time, &slice.position(fraction.max(0.0))[..axes], out)?;
                    sample += 1;
                }
                if trajectory.is_paused() && operator.abandons(end) {
                    break Outcome::Finished;
                }
            }
            Ok(Event::Warning(warning)) => session.tell(&warning),
            Ok(Event::Waiting) => trajectory.acknowledge(),
            Ok(Event::Done) => break Outcome::Finished,
            Ok(_) => {}
            Err(alarm) => {
                session.tell(&alarm);
                break Outcome::Alarm;
            }
        }
    };
    let rest: Vec<f64> = machine.axes().map(|axis| trajectory.position()[axis]).collect();
    write_row(sample as f64 * period, &rest, out)?;
    Ok(outcome)
}

/// A time that rounding has left a hair short of `end` counts as at it.
fn is_before(seconds: f64, end: Duration) -> bool {
    seconds < end.as_secs_f64() * (1.0 - 4.0 * f64::EPSILON)
}

fn write_row(time: f64, position: &[f64], out: &mut impl Write) -> io::Result<()> {
    // This is the shortest text that reads back as the same number, and quicker than `write!`.
    serde_json::to_writer(&mut *out, &time)?;
    for coordinate in position {
        out.write_all(b",")?;
        serde_json::to_writer(&mut *out, coordinate)?;
    }
    out.write_all(b"\n")
}
