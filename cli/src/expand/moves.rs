//! Rapids, cuts, threads and taps.

use std::f64::consts::PI;
use std::io::{self, Write};

use chipload::Axis;
use chipload::ir::{Arc, AxisSet, Feed, Move, Pose, Rate, Shape, Thread, Turn};

use super::writer::{PLACES, Tap, Writer, plane_code, words};
use super::{Target, Unwritten, Written, refuse};
use crate::geometry::corners;
use crate::text::decimal;

/// How far a chord may stray from the curve that it stands for, in mm.
const SAGITTA: f64 = 0.0005;
/// grbl refuses an arc whose radius changes by more than 0.005 mm.
const MOST_RADIUS_CHANGE: f64 = 0.004;
/// LinuxCNC refuses a much smaller radius, and rounding could turn a much shorter arc into a full circle.
const SMALLEST_ARC: f64 = 0.002;

impl<W: Write> Writer<'_, W> {
    pub(super) fn motion(&mut self, motion: &Move) -> Written {
        let to = motion.to();
        if let Shape::Wrap(_) = motion.shape() {
            return refuse("polar or cylindrical interpolation");
        }
        if let Some(axis) = Axis::ALL.into_iter().find(|&axis| axis.is_rotary() && to[axis] != self.at[axis])
        {
            self.needs_linuxcnc(&format!("a move of {axis}"))?;
        }
        self.restore_spindle()?;
        if motion.rate() != Rate::Rapid {
            self.state_start()?;
        }
        match motion.rate() {
            // The bend of a dog-leg from a start that was never given could be anywhere in the work.
            Rate::Rapid if *motion.shape() == Shape::DogLeg && self.leaves_unknown_start(to) => {
                self.lines("G0", &Move::rapid(*to), String::new())?
            }
            Rate::Rapid => self.lines("G0", motion, String::new())?,
            Rate::Feed(feed) | Rate::Fixed(feed) => self.cut(motion, feed)?,
            Rate::Thread(thread) => self.thread(to, &thread)?,
            Rate::Tap { lead, .. } => {
                self.needs_turning_spindle("a tap")?;
                self.tap = Some(Tap { bottom: *to, lead });
            }
            _ => refuse("this kind of move")?,
        }
        self.is_threading = matches!(motion.rate(), Rate::Thread(_));
        Ok(())
    }

    fn cut(&mut self, motion: &Move, feed: Feed) -> Written {
        let feed = self.feed_word(feed, linear_share(motion, &self.at))?;
        if self.target == Target::Linuxcnc {
            let is_fixed = matches!(motion.rate(), Rate::Fixed(_));
            if std::mem::replace(&mut self.ignores_overrides, is_fixed) != is_fixed {
                writeln!(self.out, "{}", if is_fixed { "M49" } else { "M48" })?;
            }
            if std::mem::replace(&mut self.stops_exactly, motion.exact_stop()) != motion.exact_stop() {
                let mode = if motion.exact_stop() { "G61.1".into() } else { self.blending() };
                writeln!(self.out, "{mode}")?;
            }
        }
        match motion.shape() {
            Shape::Arc(arc) if arc.radius_at(&self.at) * arc.sweep().abs().min(1.0) >= SMALLEST_ARC => {
                self.arc(arc, motion.to(), feed)?
            }
            _ => self.lines("G1", motion, feed)?,
        }
        if self.target == Target::Grbl && motion.exact_stop() {
            self.dwell(0.0)?;
        }
        Ok(())
    }

    /// The F word, if the feed changes. A change of its unit is written here, in a block before it.
    fn feed_word(&mut self, feed: Feed, share: f64) -> Result<String, Unwritten> {
        let (value, is_per_revolution) = match (feed, self.target) {
            (Feed::PerMinute(value), _) => (value, false),
            (Feed::PerRevolution(value), Target::Linuxcnc) => (value, true),
            (Feed::PerRevolution(value), Target::Grbl) => (value * self.spindle.speed.unwrap_or(0.0), false),
            _ => (0.0, false),
        };
        let value = value * share;
        if decimal(value, PLACES) == "0" {
            refuse("a feed that comes to zero")?;
        }
        if std::mem::replace(&mut self.is_per_revolution, is_per_revolution) != is_per_revolution {
            self.feed = None;
            writeln!(self.out, "{}", if is_per_revolution { "G95" } else { "G94" })?;
        }
        let is_new = self.feed.replace(value) != Some(value);
        Ok(if is_new { format!(" F{}", decimal(value, PLACES)) } else { String::new() })
    }

    fn lines(&mut self, code: &str, motion: &Move, mut feed: String) -> io::Result<()> {
        for corner in corners(motion, &self.at, &self.dialect.setup, SAGITTA) {
            let axes = self.go_to(&corner, &[]);
            match (axes.is_empty(), std::mem::take(&mut feed)) {
                (false, feed) => writeln!(self.out, "{code}{axes}{feed}")?,
                (true, feed) if !feed.is_empty() => writeln!(self.out, "{}", feed.trim_start())?,
                _ => {}
            }
        }
        Ok(())
    }

    /// No piece comes near a full turn, so rounding cannot change how far it goes round.
    fn arc(&mut self, arc: &Arc, to: &Pose, mut feed: String) -> io::Result<()> {
        if std::mem::replace(&mut self.plane, arc.plane()) != arc.plane() {
            writeln!(self.out, "{}", plane_code(arc.plane()))?;
        }
        let (from, axes) = (self.at, arc.plane().axes());
        let growth = (arc.radius_at(to) - arc.radius_at(&from)).abs();
        let pieces = (arc.sweep().abs() / (1.5 * PI)).max(growth / MOST_RADIUS_CHANGE).ceil().max(1.0) as u32;
        let code = if arc.turn() == Turn::Cw { "G2" } else { "G3" };
        for piece in 1..=pieces {
            let end = if piece == pieces {
                *to
            } else {
                arc.point(&from, to, f64::from(piece) / f64::from(pieces))
            };
            let mut center = [0, 1].map(|i| {
                let letter = char::from(b'I' + axes[i].index() as u8);
                format!(" {letter}{}", decimal(arc.center()[i] - self.at[axes[i]], PLACES))
            });
            center.sort();
            let end = self.go_to(&end, &axes);
            writeln!(self.out, "{code}{end}{}{}", center.concat(), std::mem::take(&mut feed))?;
        }
        Ok(())
    }

    fn thread(&mut self, to: &Pose, thread: &Thread) -> Written {
        self.needs_turning_spindle("a thread")?;
        if thread.growth != 0.0 {
            return refuse("a thread whose lead changes");
        }
        if thread.phase != 0.0 && !thread.chained {
            return refuse("a thread with a start angle");
        }
        if self.is_threading && !thread.chained {
            self.dwell(0.0)?;
        }
        // LinuxCNC measures K along the move, and not along an axis.
        let lead = thread.lead * self.at.distance(to) / (to[thread.axis] - self.at[thread.axis]).abs();
        if !lead.is_finite() {
            return refuse("a thread that does not move along its axis");
        }
        let end = self.go_to(to, &[thread.axis]);
        Ok(writeln!(self.out, "G33{end} K{}", decimal(lead, PLACES))?)
    }

    pub(super) fn go_on_tapping(&mut self, tap: Tap, to: &Pose) -> Written {
        if self.at.distance(to) > self.at.distance(&tap.bottom)
            && tap.bottom.distance(to) < self.at.distance(to)
        {
            self.tap = Some(Tap { bottom: *to, ..tap });
            return Ok(());
        }
        if self.at.distance(to) > 1e-9 {
            return refuse("a tap that does not come back to where its stroke began");
        }
        let moving = Axis::ALL.into_iter().filter(|&axis| tap.bottom[axis] != self.at[axis]);
        if let bottom = words(&tap.bottom, moving)
            && !bottom.is_empty()
        {
            writeln!(self.out, "G33.1{bottom} K{}", decimal(tap.lead, PLACES))?;
        }
        // G33.1 leaves the spindle turning as it did on the way in.
        self.tap = None;
        Ok(())
    }

    fn needs_turning_spindle(&self, what: &str) -> Written {
        self.needs_linuxcnc(what)?;
        if self.spindle.turn.is_none() || self.spindle.speed == Some(0.0) {
            return refuse(format!("{what} while the spindle is at rest"));
        }
        Ok(())
    }

    fn leaves_unknown_start(&self, to: &Pose) -> bool {
        self.dialect.setup.start == Pose::ZERO && self.unstated.iter().any(|axis| to[axis] != self.at[axis])
    }

    /// A cut must start where the program's does, wherever the reader's machine stood.
    fn state_start(&mut self) -> io::Result<()> {
        match std::mem::take(&mut self.unstated) {
            AxisSet::EMPTY => Ok(()),
            unstated => writeln!(self.out, "G0{}", words(&self.at, unstated.iter())),
        }
    }

    /// The words for a move to `to`: those of the axes that move, and those of `always`.
    ///
    /// The reader's machine may stand anywhere, so the first rapids also name the axes that only seem to be
    /// in place. But a first lift goes straight up, and Z is not sent to a zero that may be in the work.
    fn go_to(&mut self, to: &Pose, always: &[Axis]) -> String {
        let from = std::mem::replace(&mut self.at, *to);
        let is_lift = to[Axis::Z] > from[Axis::Z] && from.with(Axis::Z, to[Axis::Z]) == *to;
        let due = self.unstated.iter().filter(|&axis| to[axis] != 0.0 || !(is_lift || axis == Axis::Z));
        let moving = Axis::ALL.into_iter().filter(|&axis| to[axis] != from[axis]);
        let named: AxisSet = moving.chain(due).chain(always.iter().copied()).collect();
        self.unstated = self.unstated.iter().filter(|&axis| !named.contains(axis)).collect();
        words(to, named.iter())
    }
}

/// These controls count a degree as a millimetre of the feed. LinuxCNC does only if no linear axis moves.
fn linear_share(motion: &Move, from: &Pose) -> f64 {
    let rotary = Axis::ALL.into_iter().filter(|axis| axis.is_rotary());
    let turned = rotary.map(|axis| motion.to()[axis] - from[axis]).fold(0.0, f64::hypot);
    match motion.length(from) {
        length if length > 0.0 && turned > 0.0 => length / length.hypot(turned),
        _ => 1.0,
    }
}
