//! The codes that choose and change origins, length offsets, fences and parameters.

use gcode_ir::{Action, Axis, Fault, Fence, Figure, Pose};

use super::control::Control;
use super::frames::{System, Target, named_axes};
use super::modes::Commands;
use crate::block::Word;
use crate::finding::{Checked, refuse};
use crate::length::{Length, Point};
use crate::{GMeaning, LengthChange, Parameter, ParameterError, Timing, ToolData, ToolField};

/// The largest origin, tool offset and wear that a program may store, in mm.
const LARGEST: [f64; 3] = [99_999.999_9, 999.999, 400.0];

impl Control {
    pub(crate) fn select_system(&mut self, system: System) {
        if !self.dialect.rules.preset_shifts_all {
            self.frames.preset = Point::default();
        }
        if self.dialect.rules.selection_clears_local {
            self.frames.local = Point::default();
        }
        self.frames.system = system;
        self.frames.refresh(&self.dialect.setup.stored);
    }

    /// Reads the P of an extended work system, and checks the block's choice of system.
    #[inline]
    pub(super) fn read_system_number(&mut self, commands: &Commands) -> Checked<()> {
        let Some((code, _)) = commands.work_system else { return Ok(()) };
        let highest = self.dialect.rules.highest_work_system;
        if let Some(word) =
            self.block.get(b'P').filter(|_| highest > 0 && self.frames.system == System::Standard(0))
        {
            if self.has_other_use_for_p(commands) {
                refuse!(
                    Fault::SharedCommand,
                    word.at,
                    "{word} could belong to {code} or to another code: give {code} a block of its own"
                );
            }
            if let Some(number @ 1..) = self.block.take_whole(b'P', highest, Fault::OffsetNumber)? {
                self.select_system(System::Extended(number));
            }
        }
        self.check_system_change(commands)
    }

    fn has_other_use_for_p(&self, commands: &Commands) -> bool {
        use GMeaning::{Dwell, OtherReferenceReturn, OwnMove, Scale};
        match commands.one_shot {
            Some((Dwell | OtherReferenceReturn | Scale(_) | OwnMove(_), _)) => true,
            None if self.modes.hole.is_some_and(|mode| mode.waits()) => true,
            _ => self.m_code_takes_p(),
        }
    }

    pub(super) fn check_system_change(&self, commands: &Commands) -> Checked<()> {
        let Some((code, before)) = commands.work_system else { return Ok(()) };
        self.require_untransformed(code, false)?;
        if self.frames.system != before {
            self.require_uncompensated(Fault::FrameChangeInCompensation, code)?;
        }
        Ok(())
    }

    pub(crate) fn preset(&mut self, code: Word, commands: &Commands) -> Checked<()> {
        let values = self.take_written()?;
        if named_axes(&values).is_empty() {
            return Ok(());
        }
        self.require_untransformed(code, false)?;
        self.require_uncompensated(Fault::FrameChangeInCompensation, code)?;
        if commands.length
            && self.modes.length_sign.is_some()
            && self.dialect.rules.length_change == LengthChange::Moves
        {
            refuse!(Fault::PresetWithLength, code.at, "{code} cannot share its block with a length code");
        }
        let polar = self.frames.polar.take();
        let targets = self.frames.place(values, &self.dialect.setup);
        let here = self.frames.in_work(self.frames.position());
        for (index, target) in targets.into_iter().enumerate() {
            self.frames.preset[index] = match target {
                Some(Target::At(position)) => self.frames.preset[index] + here[index] - position,
                Some(Target::By(step)) => self.frames.preset[index] - step,
                None => continue,
            };
        }
        self.frames.polar = polar;
        self.frames.refresh(&self.dialect.setup.stored);
        Ok(())
    }

    pub(super) fn shift_locally(&mut self) -> Checked<()> {
        let steps = self.take_values()?;
        self.frames.local = core::array::from_fn(|i| self.frames.local[i] + steps[i].unwrap_or_default());
        self.frames.refresh(&self.dialect.setup.stored);
        Ok(())
    }

    /// The stored offsets with this number. Number 0 is always zero.
    pub(crate) fn tool(&self, number: u32) -> ToolData {
        self.dialect.setup.stored.tools.get(number).filter(|_| number != 0).copied().unwrap_or_default()
    }

    /// Reads H, and brings the wanted length offset up to date with it and with the block's codes.
    #[inline]
    pub(super) fn read_length_offset(&mut self, commands: &Commands) -> Checked<()> {
        let word = if self.m_code_takes(b'H') { None } else { self.block.take(b'H') };
        if word.is_none() && !commands.length {
            return Ok(());
        }
        if let Some(word) = word {
            self.note(word);
            self.modes.length_number = word.whole(self.dialect.rules.highest_offset, Fault::OffsetNumber)?;
        }
        let zero = self.frames.zero(self.hole_axis());
        match self.modes.length_sign {
            Some(sign) => {
                let tool = self.tool(self.modes.length_number);
                let axis =
                    if self.dialect.setup.length_on_normal { self.modes.plane.normal() } else { Axis::Z };
                self.frames.set_length(axis, Length::from_mm(sign * (tool.length + tool.length_wear)));
            }
            None => self.frames.cancel_lengths(),
        }
        self.keep_initial_height(zero);
        match self.dialect.rules.length_change {
            LengthChange::Moves => {}
            LengthChange::MovesWithWord if commands.length && self.modes.length_sign.is_some() => {}
            _ => self.frames.relabel(),
        }
        Ok(())
    }

    /// Call after the block's move.
    #[inline]
    pub(super) fn settle_length(&mut self, commands: &Commands) {
        if commands.length && self.dialect.rules.length_change != LengthChange::Moves {
            self.frames.relabel();
        }
    }

    pub(crate) fn cancel_length(&mut self) {
        let axis = self.hole_axis();
        if self.is_in_cycle() && self.frames.length_offset(axis) != Length::ZERO {
            let message = format_args!(
                "this cancels the tool's length while a cycle is on: set it again before the next hole"
            );
            self.warnings.warn(Fault::CycleData, 0, message);
        }
        let zero = self.frames.zero(axis);
        self.modes.length_sign = None;
        self.frames.cancel_lengths();
        self.keep_initial_height(zero);
        self.frames.relabel();
        self.show_as_active(GMeaning::CancelLength);
    }

    /// The stored origin of `system`. The base frame's stands for the external offset.
    pub(super) fn origin(&self, system: System) -> Pose {
        let stored = &self.dialect.setup.stored;
        match system {
            System::Base => stored.external_offset,
            System::Standard(index) => {
                stored.work_offsets.get(usize::from(index)).copied().unwrap_or_default()
            }
            System::Extended(number) => stored.extended_offsets.get(number).copied().unwrap_or_default(),
        }
    }

    pub(super) fn set_origin(&mut self, system: System, axis: Axis, position: f64, at: usize) -> Checked<()> {
        self.require_plain_frame(Fault::OffsetInTransform, at, "an origin cannot change")?;
        if [System::Base, self.frames.system].contains(&system) && self.holds_frame() {
            refuse!(
                Fault::FrameChangeInCompensation,
                at,
                "this origin cannot change under cutter compensation: cancel it first"
            );
        }
        if position.abs() > LARGEST[0] {
            refuse!(Fault::DataValue, at, "an origin cannot be beyond {} mm", Figure(LARGEST[0]));
        }
        let (origin, stored) = (self.origin(system).with(axis, position), &mut self.dialect.setup.stored);
        match system {
            System::Base => stored.external_offset = origin,
            System::Standard(index) => {
                stored.work_offsets.get_mut(usize::from(index)).into_iter().for_each(|own| *own = origin)
            }
            System::Extended(number) => *stored.extended_offset_mut(number) = origin,
        }
        self.frames.refresh(stored);
        Ok(())
    }

    /// Writes the block's axis words into an origin. Under incremental mode they are added.
    pub(crate) fn write_origin(&mut self, system: System, code: Word) -> Checked<()> {
        let (words, old) = (self.take_values()?, self.origin(system));
        if named_axes(&words).is_empty() {
            refuse!(Fault::DataValue, code.at, "{code} needs an axis word to write");
        }
        for (axis, word) in Axis::ALL.into_iter().zip(words).filter_map(|(axis, word)| Some((axis, word?))) {
            let base = if self.modes.incremental { Length::from_mm(old[axis]) } else { Length::ZERO };
            self.set_origin(system, axis, (base + word).mm(), code.at)?;
        }
        Ok(())
    }

    /// A part of a tool offset in mm, as the control's register holds it.
    pub(super) fn tool_field(&self, number: u32, field: ToolField) -> f64 {
        let (mut tool, factor) = (self.tool(number), self.register_factor(field));
        let tip = tool.tip.into();
        field_of(&mut tool, field).map_or(tip, |value| *value * factor)
    }

    pub(super) fn set_tool_field(
        &mut self,
        number: u32,
        field: ToolField,
        value: f64,
        at: usize,
    ) -> Checked<()> {
        self.require_plain_frame(Fault::OffsetInTransform, at, "a tool offset cannot change")?;
        let largest = match field {
            ToolField::Shift(_) => LARGEST[0],
            ToolField::Length | ToolField::Size => LARGEST[1],
            _ => LARGEST[2],
        };
        if number == 0 {
            refuse!(Fault::DataNumber, at, "offset 0 is always zero");
        }
        if value.abs() > largest {
            refuse!(
                Fault::DataValue,
                at,
                "this offset cannot be beyond {largest} mm",
                largest = Figure(largest)
            );
        }
        let value = value / self.register_factor(field);
        let tool = self.dialect.setup.stored.tool_mut(number);
        match field_of(tool, field) {
            Some(stored) => *stored = value,
            None if value <= 9.0 && f64::from(value as u8) == value => tool.tip = value as u8,
            None => refuse!(Fault::DataValue, at, "a tip direction is a whole number from 0 to 9"),
        }
        Ok(())
    }

    /// Writes `word` into a tool offset. Under incremental mode it is added.
    pub(crate) fn write_tool_field(&mut self, number: u32, field: ToolField, word: Word) -> Checked<()> {
        let base = if self.modes.incremental {
            Length::from_mm(self.tool_field(number, field))
        } else {
            Length::ZERO
        };
        let value = base + self.length(&word)?;
        self.set_tool_field(number, field, value.mm(), word.at)
    }

    fn register_factor(&self, field: ToolField) -> f64 {
        let is_size = matches!(field, ToolField::Size | ToolField::SizeWear);
        if is_size && self.dialect.setup.sizes_are_diameters { 2.0 } else { 1.0 }
    }

    /// Changes a parameter while the program runs. The later stages were set up when it began.
    #[inline(never)]
    pub(crate) fn write_parameter(&mut self, parameter: Parameter, value: f64, at: usize) -> Checked<()> {
        let mut changed = self.dialect.boxed();
        let outcome = changed.set_parameter(parameter, value);
        let (old, new) = (&self.dialect.setup, &changed.setup);
        match outcome {
            Ok(()) => {}
            Err(error @ ParameterError::NoEffect) => {
                self.warnings.warn(Fault::Ignored, at, format_args!("{error}"))
            }
            Err(error) => refuse!(Fault::ParameterFormat, at, "{error}"),
        }
        let path_settings = |setup: &crate::Setup| {
            (setup.leads_round_corners, setup.neck_search, setup.overcut_tolerance, setup.tolerance)
        };
        let moves_travel = old.axes.iter().zip(&new.axes).any(|(old, new)| old.travel != new.travel);
        if moves_travel || path_settings(old) != path_settings(new) {
            refuse!(
                Fault::ParameterLocked,
                at,
                "this parameter cannot change while a program runs: set it in the machine file"
            );
        }
        if (&old.axes, old.max_feed, old.rapid_pause) != (&new.axes, new.max_feed, new.rapid_pause) {
            self.warnings.warn(
                Fault::Ignored,
                at,
                format_args!("the drives keep the settings that the program began with"),
            );
        }
        self.limits_changed |= old.soft_limits != new.soft_limits;
        self.frames.refresh(&new.stored);
        core::mem::swap(&mut self.dialect, &mut changed);
        Ok(())
    }

    /// Refuses a block that does not belong between the writing of parameters and its end.
    #[inline]
    pub(super) fn check_data_input(&mut self, commands: &Commands) -> Checked<()> {
        if !self.modes.data_input || matches!(commands.one_shot, Some((GMeaning::OwnBlock(_), _))) {
            return Ok(());
        }
        self.modes.data_input = false;
        if self.has_m_code(|code| code.timing == Timing::Last) {
            return Ok(());
        }
        if self.block.get(b'R').is_some() && self.block.g_codes.is_empty() {
            refuse!(Fault::InDataInput, 0, "each parameter needs a G10 of its own");
        }
        self.warnings.depart(
            Fault::InDataInput,
            0,
            format_args!("parameters are being written: end that with G11 first"),
        )
    }

    pub(super) fn set_fence(&mut self, code: Word) -> Checked<()> {
        let mut corners = self.dialect.setup.fence_corners;
        for (corner, letters) in corners.iter_mut().zip([b"XYZ", b"IJK"]) {
            for (axis, &letter) in Axis::ALL.into_iter().zip(letters) {
                corner[axis] = self.take_length(letter)?.map_or(corner[axis], Length::mm);
            }
        }
        if [Axis::X, Axis::Y, Axis::Z].iter().all(|&axis| corners[0][axis] == corners[1][axis]) {
            refuse!(Fault::OutOfRange, code.at, "the two corners of {code} are the same point");
        }
        self.dialect.setup.fence_corners = corners;
        self.emit(Action::Fence(Some(Fence::new(corners, self.dialect.setup.fence_keeps_out))));
        Ok(())
    }

    /// Gives out the fence that the settings ask for, before the first move that it binds.
    #[inline]
    pub(super) fn announce_soft_limits(&mut self) {
        if core::mem::take(&mut self.limits_changed) {
            let (setup, base) = (&self.dialect.setup, self.frames.base);
            let in_machine = |corner: Pose| Pose::from_fn(|axis| corner[axis] + base[axis.index()].mm());
            let fence = match setup.soft_limits {
                Some(corners) => Fence::new(corners.map(in_machine), false),
                None => Fence::new(setup.fence_corners, setup.fence_keeps_out),
            };
            // The block's own codes may lift it again.
            self.ops.insert(
                0,
                gcode_ir::Sourced::new(self.source, gcode_ir::Op::from(Action::Fence(Some(fence))).into()),
            );
        }
    }
}

/// The length that `field` is, unless it is the tip.
fn field_of(tool: &mut ToolData, field: ToolField) -> Option<&mut f64> {
    Some(match field {
        ToolField::Shift(axis) => &mut tool.shift[axis.index() % 3],
        ToolField::ShiftWear(axis) => &mut tool.shift_wear[axis.index() % 3],
        ToolField::Tip => return None,
        ToolField::Length => &mut tool.length,
        ToolField::LengthWear => &mut tool.length_wear,
        ToolField::Size => &mut tool.radius,
        ToolField::SizeWear => &mut tool.radius_wear,
    })
}
