//! A backend of one's own that counts pulses in simulated real time, with feed hold and override on the way.
//! One that moves a machine must also sense, halt and resume: see docs/steps.md.

use std::collections::VecDeque;
use std::convert::Infallible;

use chipload::dialects::gsk218mc;
use chipload::steps::{Command, Offer, Tick};
use chipload::{Backend, Control, Job, Machine, Status};

const CLOCK_RATE: u32 = 16_000_000;
const MILLISECOND: u64 = CLOCK_RATE as u64 / 1000;
const QUEUE: usize = 32;

#[derive(Default)]
struct Counter {
    queue: VecDeque<Command>,
    now: Tick,
    /// The clock must not pass the last command.
    horizon: Tick,
    steps: [i64; 6],
}

impl Counter {
    /// What a timer interrupt would do. Here a run counts as soon as it starts.
    fn play(&mut self, ticks: u64) {
        self.now = Tick(self.now.0 + ticks).min(self.horizon);
        while let Some(command) = self.queue.front().copied().filter(|command| command.time() <= self.now) {
            if let Command::Run(run) = command {
                self.steps[run.axis.index()] += i64::from(run.count) * i64::from(run.direction.sign());
            }
            self.queue.pop_front();
        }
    }
}

impl Backend for Counter {
    type Error = Infallible;

    fn clock_rate(&self) -> u32 {
        CLOCK_RATE
    }

    fn offer(&mut self, command: &Command) -> Result<Offer, Infallible> {
        if self.queue.len() == QUEUE {
            return Ok(Offer::Full);
        }
        self.horizon = command.time();
        self.queue.push_back(*command);
        Ok(Offer::Taken)
    }

    fn now(&mut self) -> Result<Tick, Infallible> {
        Ok(self.now)
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let machine = Machine::new(gsk218mc::dialect())?;
    let mut job = Job::new(&machine, &include_bytes!("bracket.nc")[..], Counter::default())?;
    let mut presses = VecDeque::from([(10.0, Control::Hold), (15.0, Control::FeedOverride(1.5))]);
    loop {
        let seconds = job.summary().time.as_secs_f64();
        if let Some(&(_, control)) = presses.front().filter(|&&(due, _)| seconds >= due) {
            println!("{seconds:8.3} s  {control:?}");
            job.control(control);
            presses.pop_front();
        }
        match job.poll()? {
            // Firmware would sleep here until the next interrupt.
            Status::Busy => job.backend_mut().play(MILLISECOND),
            Status::Paused => {
                println!("{seconds:8.3} s  at rest, Resume");
                job.control(Control::Resume);
            }
            Status::Request(request) => {
                println!("{seconds:8.3} s  line {}: {:?}", request.source.line(), request.value);
                job.acknowledge();
            }
            Status::Warning(warning) => println!("bracket.nc:{warning}"),
            Status::Done => break,
            _ => {}
        }
    }
    println!("{:8.3} s  done, at steps {:?}", job.summary().time.as_secs_f64(), &job.backend().steps[..3]);
    Ok(())
}
