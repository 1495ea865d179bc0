//! `steps`: every pulse that the backend receives, in the order of time.

use std::io::{self, IsTerminal, Write};

use chipload::steps::{Command, Log, Offer, ScheduleWriter, SpindleReading, Tick, VcdWriter};
use chipload::{Axis, Backend, Job, LOOK_AHEAD, Simulator};

use crate::arguments::StepFormat;
use crate::failure::Failure;
use crate::operator::TimedControl;
use crate::session::{Outcome, Session, Text};
use crate::simulation::simulate;
use crate::spindle;

pub fn print<const N: usize>(
    session: &Session,
    tape: Text,
    events: &[TimedControl],
    format: StepFormat,
    out: &mut impl Write,
) -> Result<Outcome, Failure> {
    let drives = session.machine.drives();
    let simulator = spindle::simulator(&session.machine).with_drives(drives);
    let clock_rate = simulator.clock_rate();
    let write = |bytes: &[u8]| out.write_all(bytes);
    let sink: Box<dyn Sink> = match format {
        StepFormat::Vcd => Box::new(VcdWriter::new(drives, clock_rate, write)),
        StepFormat::Bin if io::stdout().is_terminal() => return Err(Failure::BinaryOnTerminal),
        StepFormat::Bin => Box::new(ScheduleWriter::new(drives, clock_rate, write)?),
        StepFormat::Csv => Box::new(Csv { clock_rate, has_header: false, pending: Vec::new(), out }),
    };
    let mut job =
        Job::<_, _, f64, N>::sized(&session.machine, tape, Printer { simulator, sink }, LOOK_AHEAD)?;
    let ending = simulate(session, &mut job, events, |_, _| {})?;
    job.backend_mut().sink.close()?;
    Ok(ending.outcome())
}

/// One of the formats.
trait Sink {
    fn take(&mut self, command: &Command) -> Result<(), Failure>;
    fn close(&mut self) -> Result<(), Failure>;
}

impl<F: FnMut(&[u8]) -> io::Result<()>> Sink for VcdWriter<F> {
    fn take(&mut self, command: &Command) -> Result<(), Failure> {
        Ok(self.record(command)?)
    }

    fn close(&mut self) -> Result<(), Failure> {
        Ok(self.finish()?)
    }
}

impl<F: FnMut(&[u8]) -> io::Result<()>> Sink for ScheduleWriter<F> {
    fn take(&mut self, command: &Command) -> Result<(), Failure> {
        Ok(self.record(command)?)
    }

    fn close(&mut self) -> Result<(), Failure> {
        Ok(self.finish()?)
    }
}

/// Prints the pulses once no earlier can come.
struct Csv<W> {
    clock_rate: u32,
    has_header: bool,
    pending: Vec<(Tick, Axis, i8)>,
    out: W,
}

impl<W: Write> Csv<W> {
    fn print_before(&mut self, horizon: Tick) -> Result<(), Failure> {
        if !std::mem::replace(&mut self.has_header, true) {
            writeln!(self.out, "t,axis,dir")?;
        }
        self.pending.sort();
        let ready = self.pending.partition_point(|(time, ..)| *time < horizon);
        let clock_rate = u64::from(self.clock_rate);
        for (Tick(ticks), axis, sign) in self.pending.drain(..ready) {
            let nanos = ticks % clock_rate * 1_000_000_000 / clock_rate;
            writeln!(self.out, "{}.{nanos:09},{axis},{sign}", ticks / clock_rate)?;
        }
        Ok(())
    }
}

impl<W: Write> Sink for Csv<W> {
    fn take(&mut self, command: &Command) -> Result<(), Failure> {
        match command {
            Command::Run(run) => {
                self.pending.extend(run.pulses().map(|time| (time, run.axis, run.direction.sign())))
            }
            Command::Horizon { until, .. } => self.print_before(*until)?,
            _ => {}
        }
        Ok(())
    }

    fn close(&mut self) -> Result<(), Failure> {
        self.print_before(Tick(u64::MAX))
    }
}

/// Passes each command through the simulator's checks to a format. It senses nothing, as with no hardware.
struct Printer<'a> {
    simulator: Simulator,
    sink: Box<dyn Sink + 'a>,
}

impl Backend for Printer<'_> {
    type Error = Failure;

    fn clock_rate(&self) -> u32 {
        self.simulator.clock_rate()
    }

    fn offer(&mut self, command: &Command) -> Result<Offer, Failure> {
        let offer = self.simulator.offer(command)?;
        if offer == Offer::Taken {
            self.sink.take(command)?;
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
