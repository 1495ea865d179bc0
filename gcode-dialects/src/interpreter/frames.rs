//! The one owner of position, and the one place where frames and length offsets are applied.
//!
//! ```text
//!   machine = base + external + system + preset + local + length + transform(polar(program))
//! ```

use gcode_ir::{Axis, AxisSet, Fault, Figure, Pose};

use super::polar::Polar;
use super::transform::Transform;
use crate::finding::{Checked, refuse};
use crate::length::{Length, Point, point_of};
use crate::{AxisSetup, Setup, Stored};

/// What an axis word asks for, in true slide travel.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Target {
    /// A position.
    At(Length),
    By(Length),
}

impl Target {
    pub(crate) fn at(position: f64) -> Self {
        Self::At(Length::from_mm(position))
    }

    pub(crate) fn by(step: f64) -> Self {
        Self::By(Length::from_mm(step))
    }
}

/// A block's axis words, by [`Axis::index`].
pub(crate) type Targets = [Option<Target>; 6];

pub(crate) fn named_axes<T>(targets: &[Option<T>; 6]) -> AxisSet {
    Axis::ALL.into_iter().filter(|axis| targets[axis.index()].is_some()).collect()
}

/// A work system.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum System {
    /// The frame in which the others are placed.
    Base,
    Standard(u8),
    Extended(u32),
}

#[derive(Clone)]
pub(crate) struct Frames {
    position: Point,
    /// Where the last move began.
    previous: Point,
    pub(super) system: System,
    /// The machine position of the base frame's zero.
    pub(crate) base: Point,
    /// The shifts that presets and local origins have made.
    pub(crate) preset: Point,
    pub(crate) local: Point,
    /// The sum of all those.
    origin: Point,
    /// The length offsets that the program has asked for.
    wanted: Point,
    /// Those that `position` includes. An axis takes up the difference with its next move.
    applied: Point,
    pub(crate) transform: Transform,
    pub(super) polar: Option<Polar>,
    /// The intermediate point of the last reference return of each axis.
    pub(crate) via: [Option<Length>; 6],
    /// The I, J and K of the last arc.
    pub(super) arc_center: [Length; 3],
    pub(crate) homed: bool,
}

impl Frames {
    pub(super) fn new(setup: &Setup) -> Self {
        let (zero, start) = (Point::default(), point_of(&setup.start));
        let mut frames = Self {
            position: start,
            previous: start,
            system: System::Base,
            base: zero,
            preset: zero,
            local: zero,
            origin: zero,
            wanted: zero,
            applied: zero,
            transform: Transform::default(),
            polar: None,
            via: [None; 6],
            arc_center: Default::default(),
            homed: true,
        };
        frames.refresh(&setup.stored);
        frames
    }

    pub(crate) fn position(&self) -> &Point {
        &self.position
    }

    /// Call after any part of the origin has changed.
    pub(crate) fn refresh(&mut self, stored: &Stored) {
        let own = match self.system {
            System::Base => None,
            System::Standard(index) => stored.work_offsets.get(usize::from(index)),
            System::Extended(number) => stored.extended_offsets.get(number),
        };
        let parts = [
            point_of(own.unwrap_or(&Pose::ZERO)),
            point_of(&stored.external_offset),
            self.base,
            self.preset,
            self.local,
        ];
        self.origin = core::array::from_fn(|i| parts.iter().fold(Length::ZERO, |sum, part| sum + part[i]));
    }

    pub(crate) fn set_length(&mut self, axis: Axis, length: Length) {
        self.wanted[axis.index()] = length;
    }

    pub(super) fn cancel_lengths(&mut self) {
        self.wanted = Point::default();
    }

    /// Takes the wanted length offsets as applied, with no move.
    pub(super) fn relabel(&mut self) {
        self.applied = self.wanted;
    }

    pub(crate) fn length_offset(&self, axis: Axis) -> Length {
        self.wanted[axis.index()]
    }

    /// The change of length offset that `axis` has yet to take up.
    pub(super) fn pending_length(&self, axis: Axis) -> Length {
        self.wanted[axis.index()] - self.applied[axis.index()]
    }

    /// The machine position of the work system's zero, with the wanted length offset.
    pub(crate) fn zero(&self, axis: Axis) -> Length {
        self.origin[axis.index()] + self.wanted[axis.index()]
    }

    /// A machine position in the work system.
    pub(super) fn in_work(&self, point: &Point) -> Point {
        core::array::from_fn(|i| point[i] - self.origin[i] - self.applied[i])
    }

    /// Where the tool is, as the program would write it.
    pub(super) fn programmed(&self) -> Point {
        self.in_program(&self.position)
    }

    pub(super) fn programmed_before(&self) -> Point {
        self.in_program(&self.previous)
    }

    fn in_program(&self, point: &Point) -> Point {
        let work = self.in_work(point);
        if self.transform.is_identity() {
            return work;
        }
        // Snapping brings back the very numbers that were programmed, so that a full circle stays one.
        self.transform.inverse(work.map(Length::mm)).map(|position| Length::from_mm(position).snapped())
    }

    /// `targets` in the work system. Under a rotation one axis word can move two axes.
    #[inline]
    pub(crate) fn place(&mut self, mut targets: Targets, setup: &Setup) -> Targets {
        if self.polar.is_some() {
            self.unfold_polar(&mut targets, setup.transforms.polar_steps);
        }
        if self.transform.is_identity() { targets } else { self.transformed(targets, setup) }
    }

    fn transformed(&mut self, targets: Targets, setup: &Setup) -> Targets {
        let center = self.transform.center_at(self.in_work(&self.position).map(Length::mm));
        if let Some(rotation) = self.transform.rotation.as_mut().filter(|rotation| rotation.is_new) {
            let in_plane = rotation.plane.axes().map(|axis| targets[axis.index()]);
            rotation.is_new = in_plane.iter().all(Option::is_none);
            if setup.transforms.next_move_centers
                && in_plane.iter().any(|target| matches!(target, Some(Target::By(_))))
            {
                rotation.center = center;
            }
        }
        let here = self.programmed();
        let there = core::array::from_fn(|i| match targets[i] {
            None => here[i],
            Some(Target::At(position)) => position,
            Some(Target::By(step)) => here[i] + step,
        });
        let [from, to] = [here, there].map(|point: Point| self.transform.forward(point.map(Length::mm)));
        Axis::ALL.map(|axis| match (targets[axis.index()], to[axis.index()]) {
            (Some(Target::By(step)), _) if axis.is_rotary() => {
                Some(Target::By(Length::from_mm(step.mm() * self.transform.ratio(axis))))
            }
            (target, to) if to == from[axis.index()] => target.map(|_| Target::By(Length::ZERO)),
            (_, to) => Some(Target::At(Length::from_mm(to))),
        })
    }

    /// The machine position that `targets` in the work system name. Other axes stay where they are.
    #[inline]
    pub(crate) fn resolve(&self, targets: &Targets, setup: &Setup) -> Point {
        Axis::ALL.map(|axis| {
            let here = self.position[axis.index()];
            match targets[axis.index()] {
                None => here,
                Some(Target::By(step)) => here + step + self.pending_length(axis),
                Some(Target::At(to)) => self.approach(axis, self.zero(axis), to, &setup.axes[axis.index()]),
            }
        })
    }

    /// The machine X and Y of a point that a cycle gives in the program's coordinates.
    pub(crate) fn locate(&self, [x, y]: [f64; 2]) -> [f64; 2] {
        let point = self.transform.forward([x, y, 0.0, 0.0, 0.0, 0.0]);
        [Axis::X, Axis::Y].map(|axis| point[axis.index()] + self.zero(axis).mm())
    }

    /// The level in the work system that the program calls `level` on `axis`.
    pub(crate) fn transformed_level(&self, axis: Axis, level: Length) -> Length {
        let point = Axis::ALL.map(|other| if other == axis { level.mm() } else { 0.0 });
        Length::from_mm(self.transform.forward(point)[axis.index()])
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
    #[inline]
    pub(crate) fn arrive(&mut self, to: Point, offset: AxisSet) -> Checked<()> {
        for axis in Axis::ALL {
            if to[axis.index()].abs() > Length::FARTHEST {
                refuse!(Fault::OutOfRange, 0, "{axis} would go beyond {}", Figure(Length::FARTHEST.mm()));
            }
            if offset.contains(axis) {
                self.applied[axis.index()] = self.wanted[axis.index()];
            }
        }
        self.previous = core::mem::replace(&mut self.position, to);
        Ok(())
    }

    /// Where the last move began.
    pub(crate) fn previous(&self) -> &Point {
        &self.previous
    }

    /// Records that `axes` stand at a bare machine position. Their offsets return with their next move.
    pub(super) fn drop_lengths(&mut self, axes: AxisSet) {
        axes.iter().for_each(|axis| self.applied[axis.index()] = Length::ZERO);
    }
}
