//! The pin backend, judged from the edges on its pins.

use std::time::Duration;

use gcode_ir::{Action, Axis, AxisSet, Slice, Source, Sourced};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use step_gen::{
    Backend, Bench, Cause, Direction, Drives, Flow, PinLink, Recovery, ScheduleError, StepError,
    StepGenerator, Switch, Switches, check_backend,
};

use crate::board::{CLOCK, PinBench, Timer, World, drives, pins};
use crate::motion::{AXES, Motion, motions};
use crate::recorder::Recorder;

const MILLISECOND: Duration = Duration::from_millis(1);
type Fault = fn(&mut World);
type Generator = StepGenerator<f32, 2>;

fn feed<const C: usize>(
    bench: &mut PinBench<C>,
    generator: &mut Generator,
    slices: &[Slice<f32, 2>],
) -> Result<(), ScheduleError> {
    for slice in slices {
        generator.push(slice).unwrap();
        while generator.drive(&mut bench.backend)? == Flow::Full {
            bench.wait(MILLISECOND / 10);
        }
    }
    Ok(())
}

fn finish<const C: usize>(bench: &mut PinBench<C>, generator: &mut Generator) -> Result<(), ScheduleError> {
    while !generator.finish(&mut bench.backend)? {
        bench.wait(MILLISECOND / 10);
    }
    Ok(())
}

/// X alone, from rest to rest.
fn shift(generator: &Generator, mm: f32, millis: u32) -> [Slice<f32, 2>; 1] {
    let start = AXES.map(|axis| generator.pose()[axis]);
    [Slice::new(start, [[0.0, 3.0 * mm, -2.0 * mm], [0.0; 3]], millis * 1_000_000, Source::default())]
}

#[test]
fn it_passes_the_kit_even_with_a_short_queue() {
    let (world, mut link, drives) = (World::new(), PinLink::<2>::new(), drives([80.0; 2]));
    assert_eq!(check_backend(&mut PinBench::<1>::new(&world, &mut link, &drives), &drives), Ok(()));
    let (world, mut link) = (World::new(), PinLink::<2, 4>::new());
    assert_eq!(check_backend(&mut PinBench::<3>::new(&world, &mut link, &drives), &drives), Ok(()));
}

#[test]
fn pins_need_a_timing_and_a_drive_each() {
    let world = World::new();
    let refusal = |drives: &Drives| PinLink::<2>::new().split(drives, pins(&world), Timer::<1>(&world)).err();
    assert_eq!(refusal(&Drives::new(AXES.map(|axis| (axis, 80.0)))), Some(StepError::Timing(Axis::X)));
    assert_eq!(refusal(&Drives::new([])), Some(StepError::AxisCount));
}

#[test]
fn a_fault_in_mid_move_halts_it_with_an_exact_count() {
    const LIMIT: Switch = Switch::Limit(Axis::X, Direction::Forward);
    let x = AxisSet::EMPTY.with(Axis::X);
    let faults: [(Fault, _, _); 4] = [
        (
            |world| world.switches = Switches::NONE.with(LIMIT, true),
            Cause::Limit(Axis::X, Direction::Forward),
            x,
        ),
        (
            |world| world.switches = Switches::NONE.with(Switch::EmergencyStop, true),
            Cause::EmergencyStop,
            x.with(Axis::Z),
        ),
        (|world| world.time += 25_000, Cause::Late, x),
        (|world| world.is_broken = true, Cause::Device, x.with(Axis::Z)),
    ];
    for (fault, cause, lost) in faults {
        let (world, mut link, drives) = (World::new(), PinLink::<2>::new(), drives([1000.0; 2]));
        let mut bench = PinBench::<3>::new(&world, &mut link, &drives);
        let mut generator = Generator::new(&drives, [0.0; 2], CLOCK).unwrap();
        generator.push(&shift(&generator, 1.0, 40)[0]).unwrap();
        assert_eq!(generator.finish(&mut bench.backend), Ok(false));
        bench.wait(22 * MILLISECOND);
        fault(&mut world.borrow_mut());
        assert_eq!(finish(&mut bench, &mut generator), Err(ScheduleError::Halted(cause)));
        world.borrow_mut().is_broken = false;
        let released = world.borrow().switches.with(Switch::EmergencyStop, false);
        world.borrow_mut().switches = released;
        bench.wait(50 * MILLISECOND);
        assert_eq!(generator.recover(&mut bench.backend), Ok(Recovery::Done(cause)));
        assert!((450..560).contains(&bench.counted(Axis::X)));
        assert_eq!(
            (generator.pose()[Axis::X], generator.lost()),
            (bench.counted(Axis::X) as f64 / 1000.0, lost)
        );

        // It may move off a limit, but not farther in.
        let stopped = bench.counted(Axis::X);
        generator.push(&shift(&generator, -0.1, 20)[0]).unwrap();
        assert_eq!(finish(&mut bench, &mut generator), Ok(()));
        generator.push(&shift(&generator, 0.1, 20)[0]).unwrap();
        let is_blocked = matches!(cause, Cause::Limit(..));
        assert_eq!(finish(&mut bench, &mut generator).is_err(), is_blocked);
        assert_eq!(bench.counted(Axis::X), stopped - if is_blocked { 100 } else { 0 });
    }
}

#[test]
fn the_latch_holds_the_count_and_actions_wait_for_their_time() {
    let (world, mut link, drives) = (World::new(), PinLink::<2>::new(), drives([1000.0; 2]));
    let mut bench = PinBench::<3>::new(&world, &mut link, &drives);
    let mut generator = Generator::new(&drives, [0.0; 2], CLOCK).unwrap();
    let end = Sourced::new(Source::at_line(7), Action::End);
    bench.backend.watch(Some(Switch::Probe)).unwrap();
    generator.push(&shift(&generator, -1.0, 40)[0]).unwrap();
    generator.push_action(end).unwrap();
    assert_eq!(generator.finish(&mut bench.backend), Ok(false));
    bench.wait(20 * MILLISECOND);
    world.borrow_mut().switches = Switches::NONE.with(Switch::Probe, true);
    bench.pulser.on_switch();
    let touched = bench.counted(Axis::X);
    assert_eq!(bench.backend.take_action(), None);
    finish(&mut bench, &mut generator).unwrap();
    let sensed = bench.backend.sense().unwrap().unwrap();
    assert_eq!((sensed.latched.unwrap()[0], sensed.steps[0]), (touched, -1000));
    assert_eq!(bench.backend.take_action(), Some(end));
}

#[test]
fn the_schedule_goes_on_past_32_bits_of_ticks() {
    let (world, mut link, drives) = (World::new(), PinLink::<2>::new(), drives([10.0; 2]));
    let mut bench = PinBench::<3>::new(&world, &mut link, &drives);
    let mut generator = Generator::new(&drives, [0.0; 2], CLOCK).unwrap();
    for leg in 0..90 {
        let slices = shift(&generator, [3.0, -1.0][leg % 2], 2000);
        feed(&mut bench, &mut generator, &slices).unwrap();
    }
    finish(&mut bench, &mut generator).unwrap();
    assert!(generator.end().0 > 1 << 32);
    assert_eq!(bench.counted(Axis::X), 900);
}

fn check_playing<const C: usize>(motion: &Motion, jitter: u64) {
    let (drives, slices) = (drives(motion.waves.map(|wave| wave.steps_per_mm)), motion.slices::<f32>());
    let (world, mut link) = (World::new(), PinLink::<2>::new());
    world.borrow_mut().jitter = jitter;
    let mut bench = PinBench::<C>::new(&world, &mut link, &drives);
    let mut generator = Generator::new(&drives, *slices[0].start(), CLOCK).unwrap();
    feed(&mut bench, &mut generator, &slices).unwrap();
    finish(&mut bench, &mut generator).unwrap();

    let (recorder, mut delays) = (Recorder::new(CLOCK).play(&drives, &slices, &[]), Vec::new());
    for slot in [0, 1] {
        let (made, due) = (world.borrow().pulses(slot), recorder.pulses(AXES[slot]));
        assert!(made.iter().map(|pulse| pulse.1).eq(due.iter().map(|pulse| pulse.1)));
        delays.extend(made.iter().zip(due).map(|(made, due)| made.0 - due.0));
    }
    // A reversal waits for three edges in turn, and each can be late.
    let spread = delays.iter().max().unwrap_or(&0) - delays.iter().min().unwrap_or(&0);
    assert!(spread <= 4 * jitter, "{spread} ticks");
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 64,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        max_shrink_iters: 64,
        ..ProptestConfig::default()
    })]

    #[test]
    fn the_pins_play_the_schedule(motion in motions(&[CLOCK]), jitter in prop_oneof![Just(0), 0..12_u64]) {
        check_playing::<1>(&motion, jitter);
        check_playing::<3>(&motion, jitter);
    }
}
