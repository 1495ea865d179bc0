//! Blocks that move as the modes say, or wait.

use gcode_ir::{Axis, AxisSet, Fault, Move, Op, Rate, Shape};

use super::control::Control;
use super::frames::{Target, Targets, named_axes};
use super::modes::Commands;
use crate::finding::{Checked, refuse};
use crate::length::{Length, Point, point_of, pose_of};
use crate::{CurveHook, LengthChange, Motion};

impl Control {
    /// A block with no one-shot code. `true` if it has moved.
    #[inline]
    pub(super) fn modal_move(&mut self, commands: &Commands) -> Checked<bool> {
        let mut targets = self.take_targets()?;
        let in_cycle = self.modes.hole.is_some();
        if let Some(mode) = &self.modes.hole {
            if let Some(moved) = (self.mill(mode.code)?.cycle_block)(self, &targets, commands.cycle)? {
                return Ok(moved);
            }
            targets = Targets::default();
        }
        let mut targets = self.frames.place(targets, &self.dialect.setup);
        let programmed = named_axes(&targets);
        let mut named = programmed;
        if commands.length && self.dialect.rules.length_change == LengthChange::Moves {
            for axis in Axis::ALL.into_iter().filter(|&axis| self.frames.pending_length(axis) != Length::ZERO)
            {
                targets[axis.index()].get_or_insert(Target::By(Length::ZERO));
                named = named.with(axis);
            }
        }
        let to = self.frames.resolve(&targets, &self.dialect.setup);
        if self.frames.transform.scaling.is_some() {
            self.check_scaled(&to)?;
        }
        self.take_bare_corner()?;
        let shape = match self.modes.motion {
            Motion::Curve(CurveHook(read)) if !named.is_empty() => {
                let ends =
                    [self.frames.position(), &to].map(|point| pose_of(point).in_plane(self.modes.plane));
                Some(read(self, self.modes.motion_code, ends)?)
            }
            Motion::Arc(turn) if !in_cycle => self.arc(turn, &to, programmed)?.map(Shape::Arc),
            _ => None,
        };
        if shape.is_none() && named.is_empty() {
            return Ok(false);
        }
        if core::mem::take(&mut self.modes.after_lone_cycle) && !commands.motion {
            let message = format_args!("this is a plain move: a cycle needs its code in every block");
            self.warnings.warn(Fault::CycleWordMissing, 0, message);
        }
        let exact_stop = self.modes.exact_stop || commands.stop_once;
        let motion = match self.modes.motion {
            Motion::OneWay if !in_cycle => {
                return (self.mill(self.modes.motion_code)?.one_way)(self, to, named).map(|()| true);
            }
            Motion::Line | Motion::Arc(_) | Motion::Curve(_) if !in_cycle => {
                let rate =
                    if self.modes.fixed_feed { Rate::Fixed(self.feed()?) } else { Rate::Feed(self.feed()?) };
                Move::new(pose_of(&to), shape.unwrap_or(Shape::Line), rate)
            }
            _ => self.rapid_to(&to),
        };
        self.emit(motion.with_exact_stop(exact_stop));
        self.arrive(to, named).map(|()| true)
    }

    /// Records a move that has been given out. The axes of `offset` now include their length offset.
    #[inline]
    pub(crate) fn arrive(&mut self, to: Point, offset: AxisSet) -> Checked<()> {
        self.has_moved = true;
        self.frames.arrive(to, offset)
    }

    /// A rapid that takes up the length offset on the axes of `offset`.
    pub(crate) fn rapid(&mut self, to: Point, offset: AxisSet) -> Checked<()> {
        self.emit(self.rapid_to(&to).with_exact_stop(self.modes.exact_stop));
        self.arrive(to, offset)
    }

    pub(super) fn rapid_to(&self, to: &Point) -> Move {
        let mut shape = self.dialect.setup.rapid;
        if let Shape::AxisByAxis(order) = &mut shape
            && to[Axis::Z.index()] > self.frames.position()[Axis::Z.index()]
            && let Some(place) = order.iter().position(|&axis| axis == Axis::Z)
        {
            order[..=place].rotate_right(1);
        }
        Move::new(pose_of(to), shape, Rate::Rapid)
    }

    /// The machine position that the block's axis words name, and the axes that they move.
    pub(crate) fn take_destination(&mut self) -> Checked<(Point, AxisSet)> {
        let targets = self.take_targets()?;
        let targets = self.frames.place(targets, &self.dialect.setup);
        Ok((self.frames.resolve(&targets, &self.dialect.setup), named_axes(&targets)))
    }

    pub(super) fn one_way_move(&mut self) -> Checked<()> {
        let (to, named) = self.take_destination()?;
        if named.is_empty() { Ok(()) } else { self.approach_one_way(to, named) }
    }

    pub(super) fn approach_one_way(&mut self, to: Point, named: AxisSet) -> Checked<()> {
        let overrun = point_of(&self.dialect.setup.overrun);
        let short = Axis::ALL.map(|axis| {
            to[axis.index()] - if named.contains(axis) { overrun[axis.index()] } else { Length::ZERO }
        });
        if short != to {
            if self.is_compensating() {
                refuse!(
                    Fault::Unsupported,
                    0,
                    "an overrun under cutter compensation is not supported: cancel it first"
                );
            }
            self.rapid(short, named)?;
            self.emit(Op::Dwell(self.dialect.setup.overrun_pause));
        }
        self.emit(self.rapid_to(&to).with_exact_stop(true));
        self.arrive(to, named)
    }

    pub(super) fn dwell(&mut self) -> Checked<()> {
        let mut seconds = 0.0;
        for &letter in self.dialect.rules.dwell_letters.iter().rev() {
            let Some(word) = self.block.get(letter).filter(|_| !self.m_code_takes(letter)) else { continue };
            seconds = if word.value.is_negative() && self.dialect.rules.negative_dwell_stops {
                self.block.take(letter);
                0.0
            } else {
                self.take_time(letter, if letter == b'P' { self.dialect.setup.dwell_units } else { 1.0 })?
                    .unwrap_or(0.0)
            };
        }
        if let Some(word) = self.dialect.axis_words.iter().find_map(|address| self.block.get(address.letter))
        {
            refuse!(
                Fault::BadAddress,
                word.at,
                "a dwell cannot move an axis: give {word} a block of its own"
            );
        }
        if self.modes.per_revolution && self.dialect.setup.dwell_counts_turns && seconds > 0.0 {
            seconds *= 60.0 / self.known_speed("a dwell in turns", Fault::SpindleSpeed)?;
        }
        self.emit(Op::Dwell(seconds));
        Ok(())
    }
}
