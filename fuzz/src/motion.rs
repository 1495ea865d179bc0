//! Planned motion is continuous and within its limits whatever the operator does, and its pulses end on the
//! step that it ends on.

use chipload::ir::{Axis, Feed, Move, Op, Plane, Pose, Rate, Shape, Slice, Source, Sourced};
use chipload::plan::{AxisLimits, Heap, Limits, Output, Planner};
use chipload::steps::{Drives, Flow, StepGenerator};
use chipload::{Backend, Control, Simulator};

use crate::choices::Choices;
use crate::moves;
use crate::pulses::FARTHEST_STEPS;

const AXES: [Axis; 3] = [Axis::X, Axis::Y, Axis::Z];
/// A poll is about a millisecond of motion.
const POLLS_BEFORE_ABORT: u32 = 2000;
const MOST_POLLS: u32 = 20_000;

/// Plans and steps the moves that `bytes` choose, on the machine that they choose.
pub fn check(bytes: &[u8]) {
    let c = &mut Choices(bytes);
    let rates = AXES.map(|_| [c.of(&[100.0, 20.0, 400.0]), c.of(&[2e3, 300.0, 1e4]), c.of(&[1e5, 1e4, 1e6])]);
    let scales = AXES.map(|_| c.of(&[80.0, 157.48, 1000.0, 3.0]));
    let axes = AXES.into_iter().zip(rates).map(|(axis, [v, a, j])| AxisLimits::new(axis, v, a, j));
    let limits = Limits::new(axes, c.of(&[0.01, 0.002, 0.2]));
    let mut planner = Planner::<f64, 3, _>::new(&limits, Pose::ZERO, Heap(128)).unwrap();
    let (drives, mut backend) = (Drives::new(AXES.into_iter().zip(scales)), Simulator::new());
    let mut generator = StepGenerator::<f64, 3>::new(&drives, [0.0; 3], backend.clock_rate()).unwrap();
    let controls = [
        Control::Resume,
        Control::Hold,
        Control::FeedOverride(0.3),
        Control::FeedOverride(2.0),
        Control::RapidOverride(0.25),
    ];
    let events = [(); 4].map(|()| (4 * u32::from(c.byte()), c.of(&controls)));

    let (mut end, mut state, mut line) = (Pose::ZERO, [[0.0; 3]; 3], 0);
    for poll in 0.. {
        assert!(poll < MOST_POLLS, "an abort does not end the motion");
        events.iter().filter(|(at, _)| *at == poll).for_each(|&(_, control)| planner.control(control));
        if poll == POLLS_BEFORE_ABORT {
            planner.control(Control::Abort);
            c.0 = &[];
        }
        while planner.has_room() && !c.0.is_empty() {
            line += 1;
            let op = any_op(c, end);
            planner.push(&Sourced::new(Source::at_line(line), op)).unwrap();
            moves::follow(&mut end, &op, 1e-9);
        }
        match planner.poll() {
            Output::Slice(slice) => {
                (0..3).for_each(|axis| judge(&slice, axis, rates[axis], &mut state[axis]));
                generator.push(&slice).unwrap();
                assert_eq!(generator.drive(&mut backend), Ok(Flow::Drained));
            }
            _ if c.0.is_empty() => {
                assert!(
                    poll >= POLLS_BEFORE_ABORT || planner.position().distance(&end) < 1e-6,
                    "misses {end:?}"
                );
                break;
            }
            _ => {}
        }
    }
    generator.flush();
    assert_eq!(generator.drive(&mut backend), Ok(Flow::Drained));
    for (index, [position, velocity, _]) in state.into_iter().enumerate() {
        let miss = backend.steps(AXES[index]) as f64 - position * scales[index];
        assert!(
            velocity.abs() < 1e-6 && miss.abs() <= FARTHEST_STEPS,
            "ends at {velocity} mm/s, {miss} steps off"
        );
    }
}

fn any_op(c: &mut Choices, from: Pose) -> Op {
    let feed = Feed::PerMinute(c.of(&[6000.0, 30_000.0, 900.0]));
    let motion = match c.byte() % 8 {
        0 => return Op::Dwell(c.of(&[0.0, 0.004])),
        1 => Move::new(c.near(from, &AXES), c.of(&[Shape::Line, Shape::DogLeg]), Rate::Rapid),
        2 => Move::line(c.near(from, &AXES), feed).with_exact_stop(c.flag()),
        kind => moves::cut(c, from, if kind == 3 { Plane::ZX } else { Plane::XY }, feed),
    };
    motion.into()
}

/// `state` is the position, the velocity and the acceleration at which the last slice has left the axis.
fn judge(slice: &Slice<f64, 3>, axis: usize, [velocity, acceleration, jerk]: [f64; 3], state: &mut [f64; 3]) {
    let (time, start, [a, b, c]) = (slice.duration().as_secs_f64(), slice.start()[axis], slice.terms()[axis]);
    let at = |f: f64| {
        [
            start + f * (a + f * (b + f * c)),
            (a + f * (2.0 * b + 3.0 * f * c)) / time,
            (2.0 * b + 6.0 * f * c) / time.powi(2),
        ]
    };
    for (order, scale) in [velocity * 1e-3, velocity, acceleration].into_iter().enumerate() {
        let jump = at(0.0)[order] - state[order];
        assert!(jump.abs() <= 1e-5 * scale, "derivative {order} of axis {axis} jumps by {jump}");
    }
    *state = at(1.0);
    let shares =
        [at(0.5)[1] / velocity, state[1] / velocity, state[2] / acceleration, 6.0 * c / time.powi(3) / jerk];
    assert!(
        shares.iter().all(|share| share.abs() <= 1.0 + 1e-9),
        "axis {axis} uses {shares:?} of its limits"
    );
}
