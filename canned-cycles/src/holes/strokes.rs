//! What the tool and the spindle do in one hole, for each kind of cut.

use gcode_ir::{Action, Boring, HoleCut, Holes, Move, Op, Pose, Rate, Tapping, Turn, Withdrawal};

use crate::queue::Queue;

/// One stroke in and out. The tool is on the hole's axis before it and after it.
pub(super) struct Stroke<'a> {
    pub(super) holes: &'a Holes,
    /// Whether it is the first of its hole.
    pub(super) is_first: bool,
    /// The level that it cuts to.
    pub(super) floor: f64,
    /// If another peck follows: the level to back out to, and the one to come back to.
    pub(super) retreat: Option<[f64; 2]>,
    /// The level at which the finished hole is left.
    pub(super) exit: f64,
    /// Whether the cycle ends with this hole.
    pub(super) is_last_cut: bool,
    pub(super) queue: &'a mut Queue,
}

impl Stroke<'_> {
    pub(super) fn cut(mut self) {
        if let HoleCut::BackBore { shift, turn } = self.holes.cut {
            return self.back_bore(shift, turn);
        }
        if self.is_first {
            self.rapid(self.holes.approach);
        }
        match self.holes.cut {
            HoleCut::Tap(tapping) => self.tap(tapping),
            HoleCut::Ream { feeds_to_retract } => self.ream(feeds_to_retract),
            HoleCut::Bore(boring) => self.bore(boring),
            _ => self.drill(),
        }
    }

    fn drill(&mut self) {
        if let Some([out, back_in]) = self.retreat {
            self.feed(self.floor);
            self.rapid(out);
            self.rapid(back_in);
        } else {
            self.feed_to_bottom();
            self.stop_at(self.exit, Rate::Rapid);
        }
    }

    fn ream(&mut self, feeds_to_retract: bool) {
        self.feed_to_bottom();
        self.feed(if feeds_to_retract { self.exit } else { self.holes.approach });
        self.stop_at(self.exit, Rate::Rapid);
    }

    fn bore(&mut self, boring: Boring) {
        self.feed_to_bottom();
        if let Withdrawal::Shifted(shift) = boring.withdrawal {
            self.pass_off_center(shift, self.exit);
        } else {
            self.queue.push(Action::Spindle(None));
            match boring.withdrawal {
                Withdrawal::Feed => self.feed(self.exit),
                Withdrawal::ByHand => self.queue.push(Action::Stop { optional: false }),
                _ => {}
            }
            self.stop_at(self.exit, Rate::Rapid);
        }
        if boring.restart.is_some() && !(boring.leaves_stopped && self.is_last_cut) {
            self.queue.push(Action::Spindle(boring.restart));
        }
    }

    fn back_bore(&mut self, shift: [f64; 2], turn: Turn) {
        self.pass_off_center(shift, self.holes.approach);
        self.queue.push(Action::Spindle(Some(turn)));
        self.feed_to_bottom();
        self.pass_off_center(shift, self.exit);
        self.queue.push(Action::Spindle(Some(turn)));
    }

    fn tap(&mut self, tapping: Tapping) {
        let Holes { approach, axis, dwell, feed, .. } = *self.holes;
        // Every stroke follows the lead, since the tap never leaves its thread.
        let rate = Rate::Tap { lead: tapping.lead, feed };
        let inward = Action::Spindle(Some(tapping.turn));
        if self.is_first {
            self.queue.push(inward);
        }
        self.stop_at(self.floor, rate);
        self.pause_tap(tapping, dwell);
        self.queue.push(Action::Spindle(Some(tapping.turn.reversed())));
        let [out, back_in] = self.retreat.unwrap_or([approach; 2]);
        self.stop_at(out, rate);
        let waits = out == approach || tapping.dwells_between_pecks;
        self.pause_tap(tapping, if waits { tapping.exit_dwell } else { 0.0 });
        if self.retreat.is_some() || !tapping.stops_spindle {
            self.queue.push(inward);
        }
        match self.retreat {
            Some(_) => self.queue.slide(axis, back_in, rate),
            None => self.stop_at(self.exit, Rate::Rapid),
        }
    }

    fn pause_tap(&mut self, tapping: Tapping, seconds: f64) {
        // A tap that turned while the axis waits would strip its thread.
        if seconds > 0.0 || tapping.stops_spindle {
            self.queue.push(Action::Spindle(None));
        }
        self.wait(seconds);
    }

    /// Goes to `level` with the tip held off the wall. Each leg stops, or a blend would drag the tip.
    fn pass_off_center(&mut self, shift: [f64; 2], level: f64) {
        let center = self.queue.at();
        let [u, v] = self.holes.plane().axes();
        let aside = center.with(u, center[u] + shift[0]).with(v, center[v] + shift[1]);
        let at_level = |pose: Pose| pose.with(self.holes.axis, level);
        self.queue.push(Action::OrientSpindle);
        for to in [aside, at_level(aside), at_level(center)] {
            self.queue.push(Move::rapid(to).with_exact_stop(true));
        }
    }

    fn feed_to_bottom(&mut self) {
        self.feed(self.floor);
        self.wait(self.holes.dwell);
    }

    /// A cut stops exactly, so that the hole gets its full depth.
    fn feed(&mut self, level: f64) {
        self.stop_at(level, Rate::Feed(self.holes.feed));
    }

    fn rapid(&mut self, level: f64) {
        self.queue.slide(self.holes.axis, level, Rate::Rapid);
    }

    fn stop_at(&mut self, level: f64, rate: Rate) {
        self.queue.slide(self.holes.axis, level, rate);
        self.queue.settle();
    }

    fn wait(&mut self, seconds: f64) {
        if seconds > 0.0 {
            self.queue.push(Op::Dwell(seconds));
        }
    }
}
