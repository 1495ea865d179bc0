//! The simulated spindle and its encoder.

use gcode_ir::{Action, Axis, Slice, Source, Sourced, Turn};
use step_gen::{Backend, Command, Drives, Offer, Simulator, SpindleModel, StepGenerator, Tick};

const SECOND: u64 = 100_000_000;

fn send(simulator: &mut Simulator, at: u64, action: Action) {
    let command = Command::Action(Tick(at), Sourced::new(Source::default(), action));
    assert_eq!(simulator.offer(&command), Ok(Offer::Taken));
}

/// Told at tick 0 to turn clockwise at 600 r/min.
fn started(simulator: Simulator, model: SpindleModel) -> Simulator {
    let mut simulator = simulator.with_spindle(model);
    send(&mut simulator, 0, Action::SpindleSpeed(600.0));
    send(&mut simulator, 0, Action::Spindle(Some(Turn::Cw)));
    simulator
}

#[test]
fn it_ramps_up_reverses_and_stops() {
    let mut simulator = started(Simulator::new(), SpindleModel::new(1000).with_ramp(600.0));
    send(&mut simulator, 2 * SECOND, Action::Spindle(Some(Turn::Ccw)));
    send(&mut simulator, 5 * SECOND, Action::Spindle(None));
    send(&mut simulator, 7 * SECOND, Action::End);
    for (second, turns) in (0..).zip([0.0, 5.0, 15.0, 20.0, 15.0, 5.0, 0.0, 0.0]) {
        assert!((simulator.spindle_angle(Tick(second * SECOND)).unwrap() - 0.25 - turns).abs() < 1e-9);
    }
    assert_eq!(simulator.spindle_angle(Tick(8 * SECOND)), None);
    assert_eq!(Simulator::new().spindle(), Ok(None));
}

#[test]
fn it_turns_while_the_clock_waits_and_counts_from_the_index_once_seen() {
    let mut simulator = started(Simulator::new(), SpindleModel::new(1000).with_ramp(600.0));
    for (count, indexed) in [(312, false), (1500, true), (3062, true)] {
        simulator.advance(SECOND / 4).unwrap();
        let reading = simulator.spindle().unwrap().unwrap();
        assert_eq!((reading.at, reading.count, reading.indexed), (Tick(0), count, indexed));
    }
}

#[test]
fn ripple_and_droop_have_their_stated_size() {
    let steady = SpindleModel::new(4096);
    for (model, expected) in
        [(steady.with_ripple(0.05, 2.0), [9.5, 10.5]), (steady.with_droop(0.1, 5.0), [9.0, 10.0])]
    {
        let mut simulator = started(Simulator::new(), model);
        send(&mut simulator, 3 * SECOND, Action::End);
        let angle = |milli: u64| simulator.spindle_angle(Tick(milli * SECOND / 1000)).unwrap();
        let speeds = (1000..2000).map(|milli| (angle(milli + 1) - angle(milli)) * 1000.0);
        let range = [speeds.clone().fold(f64::MAX, f64::min), speeds.fold(0.0, f64::max)];
        assert!((0..2).all(|end| (range[end] - expected[end]).abs() < 0.01), "{range:?}");
    }
}

#[test]
fn a_shallow_pipeline_reads_the_encoder_a_fixed_time_behind() {
    let mut simulator = started(Simulator::new().with_lag(SECOND / 500), SpindleModel::new(4096));
    let mut generator = StepGenerator::new(&Drives::new([(Axis::Z, 1000.0)]), [0.0], SECOND as u32).unwrap();
    generator.set_depth(Some(1));
    for index in 0..50 {
        let slice = Slice::new([0.01 * f64::from(index)], [[0.01, 0.0, 0.0]], 1_000_000, Source::default());
        generator.push(&slice).unwrap();
        generator.drive(&mut simulator).unwrap();
    }
    assert_eq!(simulator.spindle().unwrap().unwrap().at, Tick(48 * SECOND / 1000));
}
