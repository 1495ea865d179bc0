//! Blocks that move, or wait: rapids, cuts, reference returns and dwells.

use gcode_ir::{Axis, AxisSet, Fault, Move, Op, Rate, Shape};

use super::control::Control;
use super::frames::{Target, Targets, named_axes};
use super::modes::Commands;
use crate::Motion;
use crate::finding::{Checked, refuse};
use crate::length::{Length, Point, pose_of};

impl Control {
    /// Takes the words of the fitted axes. This is the one place that reads diameters.
    pub(super) fn take_targets(&mut self) -> Checked<Targets> {
        let mut targets = Targets::default();
        for address in
            self.dialect.axis_words.iter().filter(|word| self.dialect.setup.fitted.contains(word.axis))
        {
            let Some(word) = self.block.take(address.letter) else { continue };
            let value = self.measure(&word, self.modes.inches && !address.axis.is_rotary())?;
            let value = if address.diameter { value.half() } else { value };
            let target = if address.incremental || self.modes.incremental {
                Target::By(value)
            } else {
                Target::At(value)
            };
            if targets[address.axis.index()].replace(target).is_some() {
                refuse!(
                    Fault::Repeated,
                    word.at,
                    "{word} moves {} a second time in this block",
                    address.axis
                );
            }
        }
        Ok(targets)
    }

    /// A block with no one-shot code: the axis words move as the modes say.
    pub(super) fn modal_move(&mut self, commands: &Commands) -> Checked<()> {
        let mut targets = self.take_targets()?;
        let programmed = named_axes(&targets);
        let in_cycle = self.modes.hole.is_some();
        if in_cycle && self.cut_holes(&targets)? {
            return Ok(());
        }
        if commands.length {
            // A length code moves by the change of offset even where the block does not name the axis.
            for axis in Axis::ALL.into_iter().filter(|&axis| self.frames.pending_length(axis) != Length::ZERO)
            {
                targets[axis.index()].get_or_insert(Target::By(Length::ZERO));
            }
        }
        let named = if commands.length { named_axes(&targets) } else { programmed };
        let to = self.frames.resolve(&targets, &self.dialect.setup);
        let shape = match self.modes.motion {
            Motion::Arc(turn) if !in_cycle => self.arc(turn, &to, programmed)?.map(Shape::Arc),
            _ => None,
        };
        if shape.is_none() && named.is_empty() {
            return Ok(());
        }
        if in_cycle || self.modes.motion == Motion::Rapid {
            return self.rapid(to, named);
        }
        let cut = Move::new(pose_of(&to), shape.unwrap_or(Shape::Line), Rate::Feed(self.feed()?));
        self.emit(cut.with_exact_stop(self.modes.exact_stop));
        self.frames.arrive(to, named)
    }

    /// A rapid that takes up the length offset on the axes of `offset`.
    pub(super) fn rapid(&mut self, to: Point, offset: AxisSet) -> Checked<()> {
        self.emit_rapid(&to, self.modes.exact_stop);
        self.frames.arrive(to, offset)
    }

    fn emit_rapid(&mut self, to: &Point, exact_stop: bool) {
        self.emit(Move::new(pose_of(to), self.dialect.setup.rapid, Rate::Rapid).with_exact_stop(exact_stop));
    }

    pub(super) fn reference_return(&mut self, at: usize) -> Checked<()> {
        if self.modes.hole.is_some() {
            refuse!(
                Fault::ReferenceInCycle,
                at,
                "a reference return cannot run inside a cycle: cancel it first"
            );
        }
        let targets = self.take_targets()?;
        let named = named_axes(&targets);
        if named.is_empty() {
            return self.warnings.depart(
                Fault::ReferenceAxes,
                at,
                format_args!("this reference return names no axis"),
            );
        }
        let mut via = self.frames.resolve(&targets, &self.dialect.setup);
        for axis in named.iter().filter(|axis| matches!(targets[axis.index()], Some(Target::By(_)))) {
            // An increment keeps the offset that the axis has, so that `G91 G28 Z0` never dips.
            via[axis.index()] = via[axis.index()] - self.frames.pending_length(axis);
        }
        let before_via = self.ops.len();
        if via != *self.frames.position() {
            self.rapid(via, AxisSet::EMPTY)?;
        }
        let first_bare = if self.dialect.setup.offset_drops_at_via { before_via } else { self.ops.len() };
        let reference = self.dialect.setup.reference_points[0];
        self.bare_rapid(named, |axis| Length::from_mm(reference[axis]))?;
        self.suspend_compensation_from(first_bare);
        Ok(())
    }

    pub(super) fn machine_move(&mut self, at: usize) -> Checked<()> {
        let targets = self.take_targets()?;
        let mut to = Point::default();
        for axis in Axis::ALL {
            match targets[axis.index()] {
                Some(Target::At(position)) => to[axis.index()] = position,
                Some(Target::By(_)) => {
                    refuse!(Fault::BadAddress, at, "a machine position cannot be an increment")
                }
                None => {}
            }
        }
        let (named, first) = (named_axes(&targets), self.ops.len());
        if !named.is_empty() {
            self.bare_rapid(named, |axis| to[axis.index()])?;
        }
        self.suspend_compensation_from(first);
        Ok(())
    }

    /// A rapid of `axes` to a machine position, with no offsets and an exact stop.
    fn bare_rapid(&mut self, axes: AxisSet, position: impl Fn(Axis) -> Length) -> Checked<()> {
        let mut to = *self.frames.position();
        for axis in axes.iter() {
            let drive = &self.dialect.setup.axes[axis.index()];
            to[axis.index()] = self.frames.approach(axis, Length::ZERO, position(axis), drive);
        }
        self.realign(axes);
        self.emit_rapid(&to, true);
        self.frames.drop_lengths(axes);
        self.frames.arrive(to, AxisSet::EMPTY)
    }

    pub(super) fn dwell(&mut self) -> Checked<()> {
        let longest = self.dialect.rules.longest_dwell;
        let mut seconds = 0.0;
        for (letter, per_second) in [(b'P', 1000.0), (b'X', 1.0)] {
            if let Some(word) = self.block.take(letter) {
                word.require_not_negative()?;
                seconds = word.bounded(longest * per_second)? / per_second;
            }
        }
        if let Some(word) = self.dialect.axis_words.iter().find_map(|address| self.block.get(address.letter))
        {
            refuse!(
                Fault::BadAddress,
                word.at,
                "a dwell cannot move an axis: give {word} a block of its own"
            );
        }
        self.emit(Op::Dwell(seconds));
        Ok(())
    }
}
