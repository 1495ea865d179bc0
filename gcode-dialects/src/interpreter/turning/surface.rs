//! Polar and cylindrical interpolation. The program's moves stay flat, with a linear axis standing in for
//! the spindle, so that arcs, corners and compensation work as in any plane.

use alloc::boxed::Box;

use gcode_ir::{Action, Axis, AxisSet, Fault, Plane, Surface, Wrapper};

use crate::block::Word;
use crate::finding::{Checked, refuse};
use crate::interpreter::{Commands, Control};
use crate::length::{Length, point_of};
use crate::{GMeaning, Motion};

const SPINDLE: Axis = Axis::C;

/// How the spindle's words are read on a surface.
#[derive(Clone, Copy)]
pub(crate) struct FlatAxis {
    stand_in: Axis,
    /// On a cylinder, the mm for each degree.
    scale: Option<f64>,
}

impl FlatAxis {
    /// The axis that a word for `axis` moves, whether it is an angle, and what it is multiplied by.
    pub(crate) fn reading(
        self,
        word: &Word,
        axis: Axis,
        by_angle: bool,
    ) -> Checked<(Axis, bool, Option<f64>)> {
        match axis {
            SPINDLE => Ok((self.stand_in, by_angle || self.scale.is_some(), self.scale)),
            _ if axis == self.stand_in => refuse!(
                Fault::OnSurface,
                word.at,
                "{word} cannot move under polar or cylindrical interpolation"
            ),
            _ => Ok((axis, axis.is_rotary(), None)),
        }
    }
}

pub(super) struct OnSurface {
    pub(super) flat: FlatAxis,
    wrapper: Wrapper,
    /// The plane and the stand-in's local shift from before.
    plane: Plane,
    local: Length,
}

impl Control {
    /// Starts on the face, or on a cylinder of this `radius` in mm.
    pub(crate) fn enter_surface(&mut self, code: Word, radius: Option<f64>) -> Checked<()> {
        if !self.dialect.setup.fitted.contains(SPINDLE) {
            refuse!(
                Fault::UnknownAxis,
                code.at,
                "{code} needs the spindle as an axis: an [axes.C] table fits it"
            );
        }
        if radius.is_some() && self.turning.flat_axis().is_some_and(|flat| flat.scale.is_some()) {
            refuse!(Fault::CylinderTwice, code.at, "the cylinder has a radius already: end it with C0 first");
        }
        if self.turning.is_on_surface() || self.is_compensating() || self.modes.per_revolution {
            refuse!(
                Fault::SurfaceEntry,
                code.at,
                "{code} needs a feed per minute, and neither compensation nor such a mode in force"
            );
        }
        if Axis::ALL.into_iter().any(|axis| self.frames.pending_length(axis) != Length::ZERO) {
            refuse!(
                Fault::SurfaceOffset,
                code.at,
                "the tool's offset must be taken up on every axis before {code}"
            );
        }
        let (plane, pole, work) =
            (self.modes.plane, self.frames.zero(Axis::X).mm(), self.frames.programmed());
        let surface = match radius {
            Some(radius) => {
                Surface::cylinder(plane, if plane == Plane::XY { Axis::X } else { Axis::Z }, SPINDLE, radius)
            }
            None if self.here()[Axis::X] < pole => {
                refuse!(Fault::SurfaceEntry, code.at, "{code} cannot start beyond the centre line")
            }
            None => Surface::face(SPINDLE, pole),
        };
        let flat = FlatAxis { stand_in: surface.stand_in(), scale: radius.map(f64::to_radians) };
        let (index, start) =
            (flat.stand_in.index(), work[SPINDLE.index()].within_turn().mm() * flat.scale.unwrap_or(0.0));
        let local = self.frames.local[index];
        self.frames.local[index] = local + work[index] - Length::from_mm(start);
        self.frames.refresh(&self.dialect.setup.stored);
        self.modes.plane = if radius.is_some() { plane } else { Plane::XY };
        self.come_to_point();
        self.emit(Action::Surface(Some(surface)));
        self.turning.surface =
            Some(Box::new(OnSurface { flat, wrapper: Wrapper::new(surface, self.here()), plane, local }));
        Ok(())
    }

    pub(crate) fn leave_surface(&mut self, code: Word, is_cylinder: bool) -> Checked<()> {
        let Some(on) = self.turning.surface.take() else { return Ok(()) };
        if on.flat.scale.is_some() != is_cylinder {
            refuse!(Fault::OnSurface, code.at, "{code} does not end the interpolation that is on");
        }
        if self.is_compensating() {
            refuse!(Fault::SurfaceExit, code.at, "cancel compensation before {code}");
        }
        if self.cutter.offset_plane.is_some() {
            self.realign(AxisSet::XYZ);
            let feed = self.feed()?;
            self.emit(gcode_ir::Move::line(self.here(), feed));
        }
        self.emit(Action::Surface(None));
        self.frames.switch_polar(false);
        (self.modes.plane, self.frames.local[on.flat.stand_in.index()]) = (on.plane, on.local);
        self.frames.refresh(&self.dialect.setup.stored);
        self.rapid(point_of(&on.wrapper.position()), AxisSet::EMPTY)
    }

    pub(super) fn check_surface_block(&mut self, commands: &Commands) -> Checked<()> {
        let flat = self.turning.flat_axis();
        if self.frames.polar.is_some() {
            if flat.is_none_or(|flat| flat.scale.is_some()) {
                refuse!(
                    Fault::OnSurface,
                    0,
                    "a radius and an angle can be given only under polar interpolation"
                );
            }
            if let Some(word) =
                self.block.get(b'X').filter(|word| word.value.to_f64() <= 0.0 && commands.one_shot.is_none())
            {
                refuse!(Fault::SurfaceRadius, word.at, "{word} is a radius here, and must be above zero");
            }
        }
        let Some(flat) = flat else { return Ok(()) };
        let named = self.axes_in_block();
        let refused = match commands.one_shot {
            Some((meaning, _)) => {
                !matches!(meaning, GMeaning::Dwell | GMeaning::MacroCall | GMeaning::ModalCall(_))
                    && !commands.switches_surface
            }
            None if self.modes.motion == Motion::Rapid => {
                named.iter().any(|axis| flat.scale.is_some() || axis != Axis::Z)
            }
            None => matches!(self.modes.motion, Motion::Own(_)) && !named.is_empty(),
        };
        let has_center = flat.scale.is_some()
            && b"IJK".iter().any(|&letter| self.block.get(letter).is_some())
            && commands.one_shot.is_none();
        let changes = commands.plane.is_some() || commands.work_system.is_some() || self.modes.per_revolution;
        if refused || has_center || changes || commands.one_shot.is_none() && self.block.get(b'T').is_some() {
            refuse!(Fault::OnSurface, 0, "this block cannot run under polar or cylindrical interpolation");
        }
        Ok(())
    }

    /// Refuses an arc or a conic whose block names an axis outside its plane.
    pub(crate) fn require_flat_curve(&self, commands: &Commands) -> Checked<()> {
        if commands.one_shot.is_some() || !matches!(self.modes.motion, Motion::Arc(_) | Motion::Curve(_)) {
            return Ok(());
        }
        let stand_in = self.turning.flat_axis().map(|flat| flat.stand_in);
        let moved = |axis| stand_in.filter(|_| axis == SPINDLE).unwrap_or(axis);
        match self.axes_in_block().iter().find(|&axis| !self.modes.plane.axes().contains(&moved(axis))) {
            Some(axis) => {
                refuse!(Fault::HelixAxes, 0, "a curve stays in its plane, so it cannot move {axis}")
            }
            None => Ok(()),
        }
    }

    /// Keeps track of where the flat moves really take the tool.
    pub(super) fn follow_surface(&mut self) -> Checked<()> {
        let Some(mut on) = self.turning.surface.take() else { return Ok(()) };
        if self.ended {
            self.warnings.depart(
                Fault::ModeLeftOpen,
                0,
                format_args!("the program ends under polar or cylindrical interpolation"),
            )?;
        }
        self.moves().for_each(|&motion| on.wrapper.wrap(motion).for_each(drop));
        self.turning.surface = Some(on);
        Ok(())
    }
}
