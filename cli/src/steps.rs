//! `steps`: every pulse that the backend receives, in the order of time.

use std::io::Write;

use chipload::steps::{Command, Offer, SpindleReading, Tick};
use chipload::{Axis, Backend, Job, LOOK_AHEAD, Simulator};

use crate::failure::Failure;
use crate::operator::TimedControl;
use crate::run::simulate;
use crate::session::{Outcome, Session, Text};
use crate::spindle;

pub fn print<const N: usize>(
    session: &Session,
    tape: Text,
    events: &[TimedControl],
    out: &mut impl Write,
) -> Result<Outcome, Failure> {
    let printer = Printer { simulator: spindle::simulator(&session.machine), pending: Vec::new(), out };
    let mut job = Job::<_, _, f64, N>::sized(&session.machine, tape, printer, LOOK_AHEAD)?;
    writeln!(job.backend_mut().out, "t,axis,dir")?;
    let ending = simulate(session, &mut job, events)?;
    job.backend_mut().print_before(Tick(u64::MAX))?;
    Ok(ending.outcome())
}

/// Passes each command through the simulator's checks, and prints the pulses once no earlier can come.
struct Printer<W> {
    simulator: Simulator,
    pending: Vec<(Tick, Axis, i8)>,
    out: W,
}

impl<W: Write> Printer<W> {
    fn print_before(&mut self, horizon: Tick) -> Result<(), Failure> {
        self.pending.sort();
        let ready = self.pending.partition_point(|(time, ..)| *time < horizon);
        let clock_rate = u64::from(self.simulator.clock_rate());
        for (Tick(ticks), axis, sign) in self.pending.drain(..ready) {
            let nanos = ticks % clock_rate * 1_000_000_000 / clock_rate;
            writeln!(self.out, "{}.{nanos:09},{axis},{sign}", ticks / clock_rate)?;
        }
        Ok(())
    }
}

impl<W: Write> Backend for Printer<W> {
    type Error = Failure;

    fn clock_rate(&self) -> u32 {
        self.simulator.clock_rate()
    }

    fn offer(&mut self, command: &Command) -> Result<Offer, Failure> {
        let offer = self.simulator.offer(command)?;
        match (offer, command) {
            (Offer::Taken, Command::Run(run)) => {
                self.pending.extend(run.pulses().map(|time| (time, run.axis, run.direction.sign())))
            }
            (Offer::Taken, Command::Horizon { until, .. }) => self.print_before(*until)?,
            _ => {}
        }
        Ok(offer)
    }

    fn now(&mut self) -> Result<Tick, Failure> {
        Ok(self.simulator.now()?)
    }

    fn spindle(&mut self) -> Result<Option<SpindleReading>, Failure> {
        Ok(self.simulator.spindle()?)
    }
}
