//! The one owner of position, and the one place where frames and length offsets are applied.

use gcode_ir::{Axis, AxisSet, Fault};

use crate::finding::{Checked, refuse};
use crate::length::{Length, Point, point_of};
use crate::{AxisSetup, Setup};

/// What an axis word asks for, in true slide travel.
#[derive(Clone, Copy, Debug)]
pub(super) enum Target {
    /// A position in the work system.
    At(Length),
    By(Length),
}

/// A block's axis words, by [`Axis::index`].
pub(super) type Targets = [Option<Target>; 6];

pub(super) fn named_axes(targets: &Targets) -> AxisSet {
    Axis::ALL.into_iter().filter(|axis| targets[axis.index()].is_some()).collect()
}

pub(super) struct Frames {
    position: Point,
    origin: Point,
    /// The length offsets that the program has asked for.
    wanted: Point,
    /// Those that `position` includes. An axis takes up the difference with its next move.
    applied: Point,
}

impl Frames {
    pub(super) fn new(setup: &Setup) -> Self {
        let zero = Point::default();
        Self { position: point_of(&setup.start), origin: zero, wanted: zero, applied: zero }
    }

    pub(super) fn position(&self) -> &Point {
        &self.position
    }

    pub(super) fn select(&mut self, setup: &Setup, system: u8) {
        let own = point_of(&setup.work_offsets.get(usize::from(system)).copied().unwrap_or_default());
        let external = point_of(&setup.external_offset);
        self.origin = core::array::from_fn(|i| own[i] + external[i]);
    }

    pub(super) fn set_length(&mut self, axis: Axis, length: Length) {
        self.wanted[axis.index()] = length;
    }

    pub(super) fn cancel_lengths(&mut self) {
        self.wanted = Point::default();
    }

    /// The change of length offset that `axis` has yet to take up.
    pub(super) fn pending_length(&self, axis: Axis) -> Length {
        self.wanted[axis.index()] - self.applied[axis.index()]
    }

    /// The machine position of the work system's zero, with the wanted length offset.
    pub(super) fn zero(&self, axis: Axis) -> Length {
        self.origin[axis.index()] + self.wanted[axis.index()]
    }

    /// The machine position that `targets` name. Other axes stay where they are.
    pub(super) fn resolve(&self, targets: &Targets, setup: &Setup) -> Point {
        Axis::ALL.map(|axis| {
            let here = self.position[axis.index()];
            match targets[axis.index()] {
                None => here,
                Some(Target::By(step)) => here + step + self.pending_length(axis),
                Some(Target::At(to)) => self.approach(axis, self.zero(axis), to, &setup.axes[axis.index()]),
            }
        })
    }

    /// The machine position at which `axis` is `to` from `zero`. Machine positions never wrap, so for
    /// an axis that rolls over this also settles which way it turns.
    pub(super) fn approach(&self, axis: Axis, zero: Length, to: Length, drive: &AxisSetup) -> Length {
        let here = self.position[axis.index()];
        match (drive.rolls_over, drive.shortest_way) {
            (false, _) => zero + to,
            (true, false) => here + to.within_turn() - (here - zero).within_turn(),
            (true, true) => here + (zero + to - here).within_half_turn(),
        }
    }

    /// Records a move. The axes of `offset` now include their wanted length offset.
    pub(super) fn arrive(&mut self, to: Point, offset: AxisSet) -> Checked<()> {
        for axis in Axis::ALL {
            if to[axis.index()].abs() > Length::FARTHEST {
                refuse!(Fault::OutOfRange, 0, "{axis} would go beyond {}", Length::FARTHEST.mm());
            }
            if offset.contains(axis) {
                self.applied[axis.index()] = self.wanted[axis.index()];
            }
        }
        self.position = to;
        Ok(())
    }

    /// Records that `axes` stand at a bare machine position. Their offsets return with their next move.
    pub(super) fn drop_lengths(&mut self, axes: AxisSet) {
        axes.iter().for_each(|axis| self.applied[axis.index()] = Length::ZERO);
    }
}
