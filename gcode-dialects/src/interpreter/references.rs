//! Moves to and from the reference points, and to machine positions.

use gcode_ir::{Axis, AxisSet, Fault, Figure};

use super::control::Control;
use super::frames::{System, Target, named_axes};
use crate::LengthChange;
use crate::block::Word;
use crate::finding::{Checked, refuse};
use crate::length::{Length, Point, point_of};

/// A reference check passes within half of the finest increment, in mm.
const ARRIVED: f64 = 0.0005;

impl Control {
    fn check_reference_code(&self, code: Word) -> Checked<()> {
        if self.modes.hole.is_some() && self.dialect.rules.holes.guarded {
            refuse!(Fault::ReferenceInCycle, code.at, "{code} cannot run inside a cycle: cancel it first");
        }
        self.require_untransformed(code, true)
    }

    fn report_no_axis(&mut self, code: Word) -> Checked<()> {
        self.warnings.depart(Fault::ReferenceAxes, code.at, format_args!("{code} names no axis"))
    }

    pub(crate) fn other_reference_return(&mut self, code: Word) -> Checked<()> {
        match self.block.take_whole(b'P', 4, Fault::ReferenceNumber)?.unwrap_or(2) {
            number @ 2.. => self.reference_return(code, number as usize - 1),
            number => {
                refuse!(Fault::ReferenceNumber, code.at, "{code} takes P2, P3 or P4, and not P{number}")
            }
        }
    }

    pub(crate) fn reference_return(&mut self, code: Word, index: usize) -> Checked<()> {
        self.return_to(code, point_of(&self.dialect.setup.reference_points[index]))
    }

    /// Rapids through the block's axis words to the machine position `reference`.
    pub(crate) fn return_to(&mut self, code: Word, reference: Point) -> Checked<()> {
        self.check_reference_code(code)?;
        let (words, rules) = (self.take_targets()?, &self.dialect.rules.references);
        let returning = match named_axes(&words) {
            named if rules.resets_machine || named.is_empty() && rules.bare_takes_all => {
                self.dialect.setup.fitted
            }
            named if named.is_empty() => return self.report_no_axis(code),
            named => named,
        };
        let targets = self.frames.place(words, &self.dialect.setup);
        let mut via = self.frames.resolve(&targets, &self.dialect.setup);
        for axis in returning.iter() {
            let index = axis.index();
            if matches!(words[index], Some(Target::By(_))) {
                // An increment keeps the offset that the axis has, so that `G91 G28 Z0` never dips.
                via[index] = via[index] - self.frames.pending_length(axis);
            }
            self.frames.via[index] = Some(via[index] - self.via_origin(axis));
        }
        let before_via = self.ops.len();
        if via != *self.frames.position() {
            self.rapid(via, AxisSet::EMPTY)?;
        }
        let first_bare = if self.dialect.setup.offset_drops_at_via { before_via } else { self.ops.len() };
        self.bare_rapid(returning, &reference)?;
        self.suspend_compensation_from(first_bare);
        if rules.resets_machine {
            self.select_system(System::Base);
        }
        Ok(())
    }

    /// What an intermediate point is remembered from: the work system, unless the return itself drops that.
    fn via_origin(&self, axis: Axis) -> Length {
        match &self.dialect.rules.references {
            rules if rules.resets_machine => Length::ZERO,
            rules if rules.cancels_length => self.frames.zero(axis) - self.frames.length_offset(axis),
            _ => self.frames.zero(axis),
        }
    }

    pub(super) fn return_from_reference(&mut self, code: Word) -> Checked<()> {
        self.check_reference_code(code)?;
        let words = self.take_targets()?;
        let axes = match named_axes(&words) {
            _ if self.dialect.rules.references.resets_machine => self.dialect.setup.fitted,
            named if named.is_empty() => return self.report_no_axis(code),
            named => named,
        };
        let passing: AxisSet = axes.iter().filter(|axis| self.frames.via[axis.index()].is_some()).collect();
        if passing.is_empty() {
            refuse!(
                Fault::MissingWord,
                code.at,
                "{code} has no intermediate point: no reference return came before it"
            );
        }
        let via =
            Axis::ALL.map(|axis| match self.frames.via[axis.index()].filter(|_| passing.contains(axis)) {
                Some(position) => position + self.via_origin(axis),
                None => self.frames.position()[axis.index()],
            });
        let first = self.ops.len();
        self.realign(passing);
        self.rapid(via, passing)?;
        self.suspend_compensation_from(first);
        let targets = self.frames.place(words, &self.dialect.setup);
        self.rapid(self.frames.resolve(&targets, &self.dialect.setup), named_axes(&targets))
    }

    pub(super) fn reference_check(&mut self, code: Word) -> Checked<()> {
        self.check_reference_code(code)?;
        let words = self.take_targets()?;
        let named = named_axes(&words);
        if named.is_empty() {
            return self.report_no_axis(code);
        }
        let targets = self.frames.place(words, &self.dialect.setup);
        let mut to = self.frames.resolve(&targets, &self.dialect.setup);
        for axis in named.iter() {
            if let (Some(Target::At(position)), true) =
                (words[axis.index()], self.dialect.rules.references.check_in_machine_frame)
            {
                to[axis.index()] = position + self.frames.length_offset(axis);
            }
            let (position, reference) = (to[axis.index()].mm(), self.dialect.setup.reference_points[0][axis]);
            if (position - reference).abs() > ARRIVED {
                refuse!(
                    Fault::ReferenceMissed,
                    code.at,
                    "{axis} would end at {position}, and its reference point is at {reference}",
                    position = Figure(position),
                    reference = Figure(reference)
                );
            }
        }
        if self.is_compensating() {
            refuse!(
                Fault::ReferenceMissed,
                code.at,
                "the cutter's offset keeps it off the reference point: cancel it first"
            );
        }
        self.realign(named);
        self.emit(self.rapid_to(&to).with_exact_stop(true));
        self.arrive(to, named)
    }

    pub(super) fn machine_move(&mut self, code: Word) -> Checked<()> {
        self.require_untransformed(code, false)?;
        let (words, first) = (self.take_values()?, self.ops.len());
        if !named_axes(&words).is_empty() {
            self.bare_rapid(named_axes(&words), &words.map(Option::unwrap_or_default))?;
        }
        self.suspend_compensation_from(first);
        Ok(())
    }

    /// A rapid of `axes` to a machine position, with no offsets and an exact stop.
    fn bare_rapid(&mut self, axes: AxisSet, position: &Point) -> Checked<()> {
        let mut to = *self.frames.position();
        for axis in axes.iter() {
            let drive = &self.dialect.setup.axes[axis.index()];
            to[axis.index()] = self.frames.approach(axis, Length::ZERO, position[axis.index()], drive);
        }
        self.realign(axes);
        self.emit(self.rapid_to(&to).with_exact_stop(true));
        self.frames.drop_lengths(axes);
        if self.dialect.rules.references.cancels_length {
            self.cancel_length();
        } else if self.dialect.rules.length_change == LengthChange::Relabels {
            self.frames.relabel();
        }
        self.arrive(to, AxisSet::EMPTY)
    }
}
