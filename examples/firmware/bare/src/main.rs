//! The planner and the step generator alone, with no allocator. It cuts a line at about 100,000 pulses a
//! second, and finds the cost of the interrupts from how much they slow down a loop of known length.
#![no_std]
#![no_main]

use core::arch::asm;
use core::hint::black_box;
use core::time::Duration;

use board::timers::{self, CLOCK_RATE};
use board::{system, uart};
use gcode_ir::{Axis, Feed, Move, Op, Pose, Source, Sourced};
use motion_plan::{AxisLimits, Inline, Limits, Output, Planner};
use step_gen::{Backend, Drive, Drives, Flow, PulseTiming, StepGenerator};

board::pulses!(PULSES, 3);

const AXES: [Axis; 3] = [Axis::X, Axis::Y, Axis::Z];
/// Turns of a loop of two instructions.
const TURNS: usize = 250_000;

#[cortex_m_rt::entry]
fn main() -> ! {
    uart::start();
    let is_success = cut().is_some();
    system::report_memory();
    system::exit(is_success)
}

/// Builds a large value in a frame of its own, so that its copies leave the stack again at once.
#[inline(never)]
fn apart<T>(make: impl FnOnce() -> T) -> T {
    make()
}

fn cut() -> Option<()> {
    let [high, low, setup, hold] = [2, 2, 5, 1].map(Duration::from_micros);
    let timing = PulseTiming::new(high, low, setup, hold);
    // Hidden from the optimiser, so that the code for every other setting and op is linked too.
    let drives = black_box(Drives::of(AXES.map(|axis| Drive::new(axis, 1600.0).with_timing(timing))));
    let limits = black_box(Limits::new(AXES.map(|axis| AxisLimits::new(axis, 60.0, 1000.0, 20_000.0)), 0.01));
    let line = black_box(Op::Move(Move::line(Pose::xyz(40.0, 27.0, -13.0), Feed::PerMinute(2400.0))));

    let mut backend = PULSES.start(&drives).ok()?;
    let mut generator = apart(|| StepGenerator::<f32, 3>::new(&drives, [0.0; 3], CLOCK_RATE).ok());
    let generator = generator.as_mut()?;
    let mut planner = apart(|| Planner::<f32, 3, _>::new(&limits, Pose::ZERO, Inline::<32>));
    let planner = planner.as_mut().ok()?;
    planner.push(&Sourced::new(Source::default(), line)).ok()?;

    let (mut spins, mut ticks, mut pulses) = (0, 0, 0);
    loop {
        while generator.drive(&mut backend).ok()? == Flow::Drained {
            let Output::Slice(slice) = planner.poll() else {
                while !generator.finish(&mut backend).ok()? {}
                uart::report("spin_instructions", spins * 2 * TURNS as u64);
                uart::report("spin_ticks", ticks);
                uart::report("spin_pulses", pulses);
                return Some(());
            };
            generator.push(&slice).ok()?;
        }
        let (before, start) = (backend.sense().ok()??.steps, timers::now());
        // SAFETY: it only counts a register down.
        unsafe { asm!("2: subs {0}, #1", "bne 2b", inout(reg) TURNS => _) };
        ticks += u64::from(timers::now().wrapping_sub(start));
        let after = backend.sense().ok()??.steps;
        pulses += before.iter().zip(after).map(|(before, after)| before.abs_diff(after)).sum::<u64>();
        spins += 1;
    }
}
