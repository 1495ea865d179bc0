//! Drilled and tapped holes. Each call of `cut_step` makes the ops of one peck.

use gcode_ir::{Action, Feed, HoleCut, Holes, Move, Op, Pose, Rate, Retreat, Shape};
use heapless::Deque;

use crate::CycleError;
use crate::pecking::Pecks;

/// The most ops in one step: a tapped hole's only step, with both dwells.
const STEP_OPS: usize = 12;

#[derive(Clone, Debug)]
pub(crate) struct HoleRow {
    holes: Holes,
    pecks: Pecks,
    at: Pose,
    hole: u32,
    step: u64,
    ready: Deque<Op, STEP_OPS>,
}

impl HoleRow {
    pub(crate) fn new(holes: Holes, from: Pose) -> Result<Self, CycleError> {
        validate(&holes, &from)?;
        let pecks = Pecks::new(holes.approach, holes.bottom, holes.peck);
        Ok(Self { holes, pecks, at: from, hole: 0, step: 0, ready: Deque::new() })
    }

    pub(crate) fn passes(&self) -> u64 {
        self.pecks.count().saturating_mul(self.holes.count.into())
    }

    pub(crate) fn next(&mut self) -> Option<Op> {
        while self.ready.is_empty() && self.hole < self.holes.count {
            self.cut_step();
        }
        self.ready.pop_front()
    }

    fn cut_step(&mut self) {
        let Holes { approach, retract, feed, cut, dwell, .. } = self.holes;
        if self.step == 0 {
            self.travel();
            self.stroke(approach, Rate::Rapid);
        }
        let floor = self.pecks.floor(self.step);
        let is_last = self.step + 1 == self.pecks.count();
        let [out, back_in] = if is_last { [approach; 2] } else { self.pecks.retreat(self.step) };
        if let HoleCut::Tap(tapping) = cut {
            // Every stroke follows the lead, since the tap never leaves its thread.
            let rate = Rate::Tap { lead: tapping.lead, feed };
            if self.step == 0 {
                self.push(Action::Spindle(Some(tapping.turn)));
            }
            self.stroke(floor, rate);
            self.wait(dwell);
            self.push(Action::Spindle(Some(tapping.turn.reversed())));
            self.stroke(out, rate);
            if out == approach {
                self.wait(tapping.exit_dwell);
            }
            self.push(Action::Spindle(Some(tapping.turn)));
            self.go(back_in, rate, false);
        } else {
            self.stroke(floor, Rate::Feed(feed));
            if is_last {
                self.wait(dwell);
            } else {
                self.stroke(out, Rate::Rapid);
                self.stroke(back_in, Rate::Rapid);
            }
        }
        if is_last {
            self.go(retract, Rate::Rapid, true);
            (self.hole, self.step) = (self.hole + 1, 0);
        } else {
            self.step += 1;
        }
    }

    /// Crosses to the hole, and stops there so that the way down is exactly on its axis.
    fn travel(&mut self) {
        let Holes { axis, first, last, count, travel, .. } = self.holes;
        let fraction = f64::from(self.hole) / f64::from(count - 1);
        let hole = match self.hole {
            0 => first,
            hole if hole + 1 == count => last,
            _ => Pose::from_fn(|axis| first[axis] + fraction * (last[axis] - first[axis])),
        };
        self.emit(Move::new(hole.with(axis, self.at[axis]), travel, Rate::Rapid).with_exact_stop(true));
    }

    /// A move along the hole. A cut stops exactly, so that the hole gets its full depth.
    fn stroke(&mut self, level: f64, rate: Rate) {
        self.go(level, rate, rate != Rate::Rapid);
    }

    fn go(&mut self, level: f64, rate: Rate, exact_stop: bool) {
        self.emit(
            Move::new(self.at.with(self.holes.axis, level), Shape::Line, rate).with_exact_stop(exact_stop),
        );
    }

    fn emit(&mut self, motion: Move) {
        if *motion.to() != self.at {
            self.at = *motion.to();
            self.push(motion);
        }
    }

    fn wait(&mut self, seconds: f64) {
        if seconds > 0.0 {
            // A tap that turned while the axis waits would strip its thread.
            if self.holes.cut != HoleCut::Drill {
                self.push(Action::Spindle(None));
            }
            self.push(Op::Dwell(seconds));
        }
    }

    fn push(&mut self, op: impl Into<Op>) {
        let pushed = self.ready.push_back(op.into());
        debug_assert!(pushed.is_ok(), "a step makes at most STEP_OPS ops");
    }
}

fn validate(holes: &Holes, from: &Pose) -> Result<(), CycleError> {
    let require = |holds: bool, what| if holds { Ok(()) } else { Err(CycleError::Invalid(what)) };
    let positive = |value: f64| value > 0.0 && value.is_finite();
    let not_negative = |value: f64| value >= 0.0 && value.is_finite();

    require([from, &holes.first, &holes.last].into_iter().all(Pose::is_finite), "position")?;
    require([holes.approach, holes.bottom, holes.retract].into_iter().all(f64::is_finite), "level")?;
    let cuts_inward = holes.bottom - holes.approach;
    require(cuts_inward * (holes.retract - holes.approach) <= 0.0, "retract level")?;
    require(
        matches!(holes.feed, Feed::PerMinute(feed) | Feed::PerRevolution(feed) if positive(feed)),
        "feed",
    )?;
    require(not_negative(holes.dwell), "dwell")?;
    require(matches!(holes.travel, Shape::Line | Shape::DogLeg | Shape::AxisByAxis(_)), "travel shape")?;
    if let Some(peck) = holes.peck {
        require(positive(peck.depth), "peck depth")?;
        let (Retreat::By(distance) | Retreat::Full { gap: distance }) = peck.retreat else {
            return Err(CycleError::Unsupported);
        };
        require(not_negative(distance), "peck clearance")?;
    }
    match holes.cut {
        HoleCut::Drill => Ok(()),
        HoleCut::Tap(tapping) => {
            require(positive(tapping.lead) && not_negative(tapping.exit_dwell), "thread")
        }
        _ => Err(CycleError::Unsupported),
    }
}
