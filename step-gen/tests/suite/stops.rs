//! After a stop the position is exact or lost.

use gcode_ir::{Axis, AxisSet};
use step_gen::{
    Backend, Cause, Direction, Drive, Drives, Recovery, ScheduleError, Simulator, StepError, StepGenerator,
    Switch,
};

use crate::recorder::Recorder;
use crate::schedule::through;

const MILLISECOND: u64 = 100_000;
const X: AxisSet = AxisSet::EMPTY.with(Axis::X);

/// Half way through a move from 3 to 4 mm.
fn under_way(drive: Drive, simulator: Simulator) -> (StepGenerator<f64, 1>, Simulator) {
    let mut simulator = simulator.with_queue(500 * MILLISECOND);
    let mut generator = StepGenerator::new(&Drives::of([drive]), [3.0], simulator.clock_rate()).unwrap();
    generator.push(&through(&[3.0, 4.0], 100_000_000)[0]).unwrap();
    assert_eq!(generator.finish(&mut simulator), Ok(false));
    let _ = simulator.advance(50 * MILLISECOND);
    (generator, simulator)
}

fn stepper() -> Drive {
    Drive::new(Axis::X, 1000.0)
}

#[test]
fn a_dead_stop_loses_a_moving_stepper_but_not_a_drive_that_keeps_count() {
    for (drive, lost) in [(stepper(), X), (stepper().with_kept_count(true), AxisSet::EMPTY)] {
        let (mut generator, mut simulator) = under_way(drive, Simulator::new());
        generator.stop(&mut simulator).unwrap();
        assert_eq!(generator.push(&through(&[4.0, 4.0], 1000)[0]), Err(StepError::Stopped));
        assert_eq!(generator.lost(), X);
        assert_eq!(generator.recover(&mut simulator), Ok(Recovery::Done(Cause::Requested)));
        assert_eq!((generator.pose()[Axis::X], generator.lost(), simulator.steps(Axis::X)), (3.5, lost, 500));
    }
}

#[test]
fn at_rest_only_the_emergency_stop_loses_the_position() {
    let (mut generator, mut simulator) = under_way(stepper(), Simulator::new());
    simulator.advance(100 * MILLISECOND).unwrap();
    assert_eq!(generator.recover(&mut simulator), Ok(Recovery::Done(Cause::Requested)));
    assert_eq!((generator.pose()[Axis::X], generator.lost()), (4.0, AxisSet::EMPTY));

    simulator.press(Switch::EmergencyStop, true);
    assert_eq!(simulator.now(), Err(ScheduleError::Halted(Cause::EmergencyStop)));
    assert_eq!(generator.recover(&mut simulator), Ok(Recovery::Pending));
    simulator.press(Switch::EmergencyStop, false);
    assert_eq!(generator.recover(&mut simulator), Ok(Recovery::Done(Cause::EmergencyStop)));
    assert_eq!(generator.lost(), X);
}

#[test]
fn a_limit_halts_on_its_step_even_if_it_is_wired_to_the_other_end() {
    for end in [Direction::Forward, Direction::Backward] {
        let simulator = Simulator::new().with_switch(Switch::Limit(Axis::X, end), Axis::X, 123..=9999);
        let (mut generator, mut simulator) = under_way(stepper(), simulator);
        assert_eq!(generator.finish(&mut simulator), Err(ScheduleError::Halted(Cause::Limit(Axis::X, end))));
        assert_eq!(generator.recover(&mut simulator), Ok(Recovery::Done(Cause::Limit(Axis::X, end))));
        assert_eq!((simulator.steps(Axis::X), generator.lost()), (123, X));
    }
}

#[test]
fn a_backend_that_reports_nothing_leaves_every_axis_lost() {
    let (mut generator, _) = under_way(stepper(), Simulator::new());
    assert_eq!(generator.recover(&mut Recorder::new(100_000_000)), Ok(Recovery::Impossible));
    assert_eq!((generator.lost(), generator.has_room()), (X, false));
}

#[test]
fn a_new_generator_takes_over_a_used_backend() {
    let (_, mut simulator) = under_way(stepper(), Simulator::new());
    simulator.advance(100 * MILLISECOND).unwrap();
    simulator.set_inputs(0b101);
    let mut generator = StepGenerator::new(&Drives::of([stepper()]), [4.0], simulator.clock_rate()).unwrap();
    generator.attach(&mut simulator).unwrap();
    generator.push(&through::<f64>(&[4.0, 3.75], 100_000_000)[0]).unwrap();
    generator.finish(&mut simulator).unwrap();
    simulator.advance(100 * MILLISECOND).unwrap();
    let sensed = simulator.sense().unwrap().unwrap();
    assert_eq!(
        (sensed.steps[0], generator.pose_at(&sensed.steps)[Axis::X], sensed.inputs),
        (750, 3.75, 0b101)
    );
}
