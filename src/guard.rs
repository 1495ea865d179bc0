//! Refuses ops that the machine cannot or may not make: the planner's own checks, and the program's fence.

use gcode_ir::{Action, Axis, Fault, Fence, Figure, Move, Op, Pose, Shape};
use motion_plan::Checker;

use crate::alarms::Refusal;
use crate::{Machine, alarms, work};

const AXES: [Axis; 3] = [Axis::X, Axis::Y, Axis::Z];
/// A move may touch the fence. This much, in mm, allows for rounding.
const TOUCH: f64 = 1e-7;
/// How far a chord that stands in for a curve may stray from it, in mm.
const SAGITTA: f64 = 0.0005;

#[derive(Clone)]
pub(crate) struct Guard {
    checker: Checker,
    at: Pose,
    fence: Option<Fence>,
    /// The rapid rates of X, Y and Z, which shape a dog-leg, in mm/s.
    rates: [f64; 3],
    move_seconds: f64,
    /// The programmed time of the ops so far, in seconds.
    seconds: f64,
}

impl Guard {
    pub(crate) fn new(machine: &Machine, at: Pose) -> Self {
        let setup = &machine.dialect().setup;
        let rates = AXES.map(|axis| setup.axes[axis.index()].max_velocity);
        let mut checker = machine.checker();
        checker.move_to(at);
        Self { checker, at, fence: None, rates, move_seconds: setup.limits.move_seconds, seconds: 0.0 }
    }

    pub(crate) fn at(&self) -> Pose {
        self.at
    }

    pub(crate) fn seconds(&self) -> f64 {
        self.seconds
    }

    pub(crate) fn move_to(&mut self, pose: Pose) {
        self.at = pose;
        self.checker.move_to(pose);
    }

    #[inline]
    pub(crate) fn follow(&mut self, op: &Op) -> Result<(), Refusal> {
        if let (Op::Move(motion), Some(fence)) = (op, &self.fence) {
            if fence.keeps_out() {
                self.check_outside(motion, fence)?
            } else {
                self.check_inside(motion, fence)?
            }
        }
        let seconds = self.checker.seconds(op);
        // A refusal must leave the checker where it was.
        if seconds > self.move_seconds && matches!(op, Op::Move(_)) && self.checker.clone().follow(op).is_ok()
        {
            return Err(work::slow_block(seconds, self.move_seconds));
        }
        self.checker.follow(op).map_err(|error| Refusal::new(alarms::fault_of_plan(error), &error))?;
        self.seconds += seconds;
        match *op {
            Op::Move(motion) => self.at = *motion.to(),
            Op::Action(Action::Fence(fence)) => self.fence = fence,
            _ => {}
        }
        Ok(())
    }

    /// A tool that starts beyond the fence may move, as long as it gets no farther out.
    fn check_inside(&self, motion: &Move, fence: &Fence) -> Result<(), Refusal> {
        let bounds = motion.bounds(&self.at);
        for (axis, [low, high]) in AXES.into_iter().zip(fence.ends()) {
            let (fault, reach, limit) = match (bounds.min()[axis], bounds.max()[axis]) {
                (least, _) if least < low.min(self.at[axis]) - TOUCH => (Fault::FenceLow(axis), least, low),
                (_, most) if most > high.max(self.at[axis]) + TOUCH => (Fault::FenceHigh(axis), most, high),
                _ => continue,
            };
            return Err(Refusal::new(
                fault,
                &format_args!(
                    "{axis} would reach {reach:.4}, beyond the stored limit at {limit:.4}",
                    reach = Figure(reach),
                    limit = Figure(limit)
                ),
            ));
        }
        Ok(())
    }

    fn check_outside(&self, motion: &Move, fence: &Fence) -> Result<(), Refusal> {
        let (bounds, ends) = (motion.bounds(&self.at), fence.ends());
        if (0..3).any(|i| bounds.max()[AXES[i]] <= ends[i][0] || bounds.min()[AXES[i]] >= ends[i][1]) {
            return Ok(());
        }
        let (mut from, corners) = (self.at, self.corners(motion));
        for index in 1..=corners {
            let to = self.corner(motion, index, corners);
            if let Some((axis, rises)) = entry(&from, &to, ends) {
                let fault = if rises { Fault::FenceHigh(axis) } else { Fault::FenceLow(axis) };
                return Err(Refusal::new(
                    fault,
                    &format_args!("{axis} would take the tool into the forbidden zone"),
                ));
            }
            from = to;
        }
        Ok(())
    }

    /// How many straight pieces stand in for `motion`.
    fn corners(&self, motion: &Move) -> u32 {
        match motion.shape() {
            Shape::Line => 1,
            Shape::DogLeg => 3,
            Shape::AxisByAxis(_) => 6,
            // The bound for a full circle of this length holds for any less bent curve.
            _ => 4 + ((motion.length(&self.at) / SAGITTA) as u32).isqrt(),
        }
    }

    fn corner(&self, motion: &Move, index: u32, corners: u32) -> Pose {
        let (from, to, fraction) = (&self.at, motion.to(), f64::from(index) / f64::from(corners));
        match motion.shape() {
            Shape::Arc(arc) => arc.point(from, to, fraction),
            Shape::Conic(conic) => conic.point(from, to, fraction),
            Shape::Wrap(wrap) => wrap.point(from, to, fraction),
            Shape::AxisByAxis(order) => {
                Pose::from_fn(
                    |axis| if order[..index as usize].contains(&axis) { to[axis] } else { from[axis] },
                )
            }
            Shape::DogLeg => {
                let mut times = [0, 1, 2].map(|i| (to[AXES[i]] - from[AXES[i]]).abs() / self.rates[i]);
                times.sort_unstable_by(f64::total_cmp);
                let reach = |i: usize| self.rates[i] * times[index as usize - 1];
                let [x, y, z] = [0, 1, 2]
                    .map(|i| to[AXES[i]].min(from[AXES[i]] + reach(i)).max(from[AXES[i]] - reach(i)));
                Pose::xyz(x, y, z)
            }
            _ => *to,
        }
    }
}

/// The axis along which the line from `from` to `to` gets into the box, and whether that axis rises.
fn entry(from: &Pose, to: &Pose, ends: [[f64; 2]; 3]) -> Option<(Axis, bool)> {
    let (mut enters, mut leaves, mut last) = (f64::NEG_INFINITY, 1.0_f64, None);
    for (axis, [low, high]) in AXES.into_iter().zip(ends) {
        let (step, [low, high]) =
            (to[axis] - from[axis], [low + TOUCH - from[axis], high - TOUCH - from[axis]]);
        if step == 0.0 {
            leaves = if low < 0.0 && high > 0.0 { leaves } else { return None };
            continue;
        }
        let (near, far) = if step > 0.0 { (low / step, high / step) } else { (high / step, low / step) };
        if near > enters {
            (enters, last) = (near, Some((axis, step > 0.0)));
        }
        leaves = leaves.min(far);
    }
    last.filter(|_| enters.max(0.0) < leaves)
}
