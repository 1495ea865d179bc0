//! A controller: it runs each program that comes over the UART, until an empty one.
#![no_std]

extern crate alloc;

mod digest;
mod heap;
pub mod machines;
mod serial;

use alloc::boxed::Box;
use core::time::Duration;

use board::timers::{self, CLOCK_RATE, Pulses};
use board::{emulation, gpio, system, uart};
use chipload::ir::{Action, Coolant};
use chipload::plan::Heap;
use chipload::steps::{PinBackend, Recorder, Recovery};
use chipload::{Job, JobError, Machine, MachineError, Motors, Status};

use digest::Digest;
use serial::{Serial, tell};

/// In ticks.
const MILLISECOND: u32 = CLOCK_RATE / 1000;

/// As long as a poll may take, and half of what the pins' queue holds.
const RESERVE: Duration = Duration::from_millis(25);

/// The recorder is only for the comparison with the host.
type Pins<const N: usize> = Recorder<PinBackend<'static, N>, Digest>;

/// Runs the controller.
pub fn serve<const N: usize>(
    machine: fn() -> Result<Machine, MachineError>,
    pulses: &'static Pulses<N>,
) -> ! {
    uart::start();
    // Motors and jobs copy what they need of a machine, so it is built for each and takes no room meanwhile.
    let mut motors = start(machine, pulses).unwrap_or_else(give_up);
    while let Some(mut tape) = Serial::open() {
        match boxed(|| Job::on(&*boxed(machine)?, &mut tape, &mut motors, machines::LOOK_AHEAD)) {
            Ok(mut job) => run(&mut job),
            Err(refusal) => tell(&refusal),
        }
        tape.close();
    }
    let Ok(digest) = motors.backend_mut().log();
    uart::report("digest", digest.0);
    system::report_memory();
    heap::report();
    system::exit(true)
}

fn start<const N: usize>(
    machine: fn() -> Result<Machine, MachineError>,
    pulses: &'static Pulses<N>,
) -> Result<Box<Motors<Pins<N>, f32, N>>, MachineError> {
    let machine = boxed(machine)?;
    let pins = boxed(|| Ok(Recorder::new(pulses.start(machine.drives())?, Digest::default())))?;
    boxed(|| Motors::new(&machine, *pins))
}

fn give_up<T>(error: MachineError) -> T {
    tell(&error);
    system::exit(false)
}

/// Builds a large value on the heap, so that its copies leave the stack again at once.
#[inline(never)]
fn boxed<T>(make: impl FnOnce() -> Result<T, MachineError>) -> Result<Box<T>, MachineError> {
    make().map(Box::new)
}

/// Runs one program, and reports its ticks: in all, asleep, and in the longest poll; and how often text was late.
#[inline(never)]
fn run<const N: usize>(job: &mut Job<&mut Serial, Pins<N>, f32, N, Heap, &mut Motors<Pins<N>, f32, N>>) {
    job.set_reserve(RESERVE);
    let (mut ticks, mut asleep, mut longest, mut last) = (0, 0, 0, timers::now());
    let ending = loop {
        let status = job.poll();
        longest = longest.max(timers::now().wrapping_sub(last));
        while let Some(action) = job.backend_mut().backend_mut().take_action() {
            obey(action.value);
        }
        match status {
            Ok(Status::Working) => {}
            Ok(Status::Done) => break Ok(()),
            Ok(Status::Warning(warning)) => tell(&warning),
            // A real machine waits here for its operator or its tool changer.
            Ok(Status::Request(_)) => job.acknowledge(),
            Ok(_) => asleep += u64::from(system::sleep(2 * MILLISECOND)),
            Err(error) => break Err(error),
        }
        asleep += u64::from(emulation::await_text());
        let now = timers::now();
        ticks += u64::from(now.wrapping_sub(core::mem::replace(&mut last, now)));
    };
    gpio::switch_off();
    match ending {
        Ok(()) => uart::send("done\n"),
        Err(JobError::Alarm(alarm)) => tell(&alarm),
        Err(error) => {
            tell(&error);
            while matches!(job.recover(), Ok(Recovery::Pending)) {
                system::sleep(MILLISECOND);
            }
        }
    }
    uart::report("ticks", ticks);
    uart::report("asleep", asleep);
    uart::report("longest_poll", longest.into());
    uart::report("empty_fetches", job.tape_mut().empty_fetches.into());
}

fn obey(action: Action) {
    match action {
        Action::Spindle(turn) => gpio::set_spindle(turn),
        Action::OrientSpindle => gpio::set_spindle(None),
        Action::Coolant(coolant) => gpio::set_coolant(coolant != Coolant::Off),
        _ => {}
    }
}
