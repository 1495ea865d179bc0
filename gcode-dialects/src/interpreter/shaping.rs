//! The codes that scale, rotate and mirror, and what they forbid.

use gcode_ir::{Axis, Fault, Figure};

use super::control::Control;
use super::transform::{Rotation, Scaling, Vector};
use crate::block::Word;
use crate::finding::{Checked, refuse};
use crate::length::{Length, Point};

const RATIOS: core::ops::RangeInclusive<f64> = 0.0001..=9999.9999;

fn placed(words: [Option<Length>; 6], otherwise: Vector) -> Vector {
    core::array::from_fn(|i| words[i].map_or(otherwise[i], Length::mm))
}

impl Control {
    /// The tool's place, as the centre of a scaling or a rotation.
    fn center_here(&self) -> Vector {
        self.frames.transform.center_at(self.frames.in_work(self.frames.position()).map(Length::mm))
    }

    pub(super) fn scale(&mut self, code: Word) -> Checked<()> {
        let setup = self.dialect.setup.transforms.clone();
        if !setup.scaling {
            refuse!(Fault::ScalingOff, code.at, "a parameter switches scaling off");
        }
        self.frames.transform.end_scaling();
        let named = self.take_values()?;
        let mut take = |letter| self.block.take(letter).map(|word| (self.block.exact(&word), word));
        let (uniform, own) = (take(b'P'), [b'I', b'J', b'K'].map(take));
        if let Some(((_, all), (_, word))) = uniform.zip(own.into_iter().flatten().next()) {
            self.warnings.warn(
                Fault::Ignored,
                word.at,
                format_args!("{all} sets the ratio, so {word} has no effect"),
            );
        }
        // A ratio in thousandths has no point and no sign.
        if let Some((ratio, word)) = uniform.filter(|_| setup.unit_ratio > 1.0)
            && (ratio != libm::trunc(ratio) || !(1.0..=99_999.0).contains(&ratio))
        {
            refuse!(
                Fault::ScaleRatio,
                word.at,
                "{word} must be a whole number from 1 to 99999, where {} is full size",
                Figure(setup.unit_ratio)
            );
        }
        let mut ratios = [1.0; 6];
        for axis in [Axis::X, Axis::Y, Axis::Z].into_iter().filter(|&axis| setup.scaled_axes.contains(axis)) {
            let index = axis.index();
            let (ratio, word) = match (uniform, own[index]) {
                (Some(_), _) if setup.scales_named_axes && named[index].is_none() => continue,
                (Some((ratio, word)), _) => (ratio / setup.unit_ratio, word),
                (None, Some(own)) => own,
                (None, None) if setup.scales_named_axes && own.iter().any(Option::is_some) => continue,
                (None, None) if setup.ratios_by_axis => (setup.axis_ratios[index], code),
                (None, None) => (setup.ratio, code),
            };
            if !RATIOS.contains(&ratio.abs()) {
                refuse!(
                    Fault::ScaleRatio,
                    word.at,
                    "{word} gives a ratio of {ratio}, which is not usable",
                    ratio = Figure(ratio)
                );
            }
            ratios[index] = ratio;
        }
        self.frames.transform.scaling = Some(Scaling { center: placed(named, self.center_here()), ratios });
        Ok(())
    }

    /// Refuses a machine position that no word could have named without the scaling.
    pub(super) fn check_scaled(&self, to: &Point) -> Checked<()> {
        let largest = self.dialect.largest_value() * if self.modes.inches { 25.4 } else { 1.0 };
        if self.frames.in_work(to)[..3].iter().any(|position| position.mm().abs() > largest) {
            refuse!(
                Fault::ScaledRange,
                0,
                "scaling takes this move beyond {largest} mm",
                largest = Figure(largest)
            );
        }
        Ok(())
    }

    pub(super) fn rotate(&mut self, code: Word) -> Checked<()> {
        let (plane, named, angle) = (self.modes.plane, self.take_values()?, self.take_angle(b'R')?);
        if let Some(axis) = super::frames::named_axes(&named).iter().find(|axis| !plane.axes().contains(axis))
        {
            let message = format_args!("{axis} is not in the plane, so it has no effect on {code}");
            self.warnings.warn(Fault::Ignored, code.at, message);
        }
        let (setup, here) = (&self.dialect.setup.transforms, self.center_here());
        let center =
            if self.modes.incremental && !setup.next_move_centers { here } else { placed(named, here) };
        let earlier = self.frames.transform.rotation.filter(|_| self.modes.incremental && setup.angle_adds);
        let degrees = angle.unwrap_or(setup.angle) + earlier.map_or(0.0, |rotation| rotation.degrees);
        self.frames.transform.rotation = Some(Rotation { plane, center, degrees, is_new: true });
        Ok(())
    }

    pub(super) fn mirror(&mut self, code: Word, on: bool) -> Checked<()> {
        let named = self.take_values()?;
        let mirrors = &mut self.frames.transform.mirrors;
        match super::frames::named_axes(&named) {
            axes if axes.is_empty() && on => {
                refuse!(Fault::MissingWord, code.at, "{code} needs the axis to mirror")
            }
            axes if axes.is_empty() => *mirrors = [None; 6],
            axes => {
                if let Some(axis) = axes.iter().find(|axis| on && !self.modes.plane.axes().contains(axis)) {
                    refuse!(
                        Fault::BadAddress,
                        code.at,
                        "{axis} is not in the plane, so {code} cannot mirror it"
                    );
                }
                axes.iter().for_each(|axis| {
                    mirrors[axis.index()] = named[axis.index()].filter(|_| on).map(Length::mm)
                });
            }
        }
        Ok(())
    }

    pub(super) fn check_plane_change(&mut self, at: usize) -> Checked<()> {
        if self.dialect.rules.locks_transformed_frames && self.frames.transform.rotation.is_some() {
            refuse!(Fault::RotationPlane, at, "the plane cannot change under rotation: cancel it first");
        }
        match &self.frames.polar {
            Some(polar) if polar.is_new() => {}
            Some(_) if self.dialect.rules.locks_transformed_frames => {
                refuse!(Fault::InPolar, at, "the plane cannot change under polar input: cancel it first")
            }
            Some(_) => self.frames.switch_polar(true),
            None => {}
        }
        Ok(())
    }

    /// The mode that locks the frames, if the control has such a rule: its fault and its name.
    fn locking_mode(&self) -> Option<(Fault, &'static str)> {
        let transform = &self.frames.transform;
        let modes = [
            (transform.rotation.is_some(), Fault::InRotation, "rotation"),
            (transform.scaling.is_some(), Fault::InScaling, "scaling"),
            (self.frames.polar.is_some(), Fault::InPolar, "polar input"),
        ];
        let locks = self.dialect.rules.locks_transformed_frames;
        modes.into_iter().find(|&(on, ..)| on && locks).map(|(_, fault, name)| (fault, name))
    }

    /// Refuses `what` with `fault` under a mode that locks the frames.
    pub(crate) fn require_plain_frame(&self, fault: Fault, at: usize, what: &str) -> Checked<()> {
        match self.locking_mode() {
            Some((_, mode)) => refuse!(fault, at, "{what} under {mode}: cancel it first"),
            None => Ok(()),
        }
    }

    /// Refuses a code for a reference point (`is_reference`) or a coordinate system under such a mode.
    pub(super) fn require_untransformed(&self, code: Word, is_reference: bool) -> Checked<()> {
        match self.locking_mode().filter(|&(fault, _)| is_reference || fault != Fault::InPolar) {
            Some((fault, mode)) => refuse!(fault, code.at, "{code} cannot run under {mode}: cancel it first"),
            None => Ok(()),
        }
    }
}
