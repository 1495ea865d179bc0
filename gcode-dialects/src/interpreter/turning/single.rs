//! The single cycles, which stay in force and remember their words.

use gcode_ir::{Axis, Compensation, Cycle, Fault, Pose, ProgramOp, SinglePass};

use crate::block::Word;
use crate::finding::{Checked, refuse};
use crate::interpreter::Control;
use crate::length::Length;

const AXES: [Axis; 2] = [Axis::Z, Axis::X];

impl Control {
    /// The end and the taper of a single cycle, in mm, if the block runs one. A block with no words at all
    /// comes here only on a control that then repeats the cycle.
    pub(crate) fn take_single_cycle(&mut self, code: Word, is_empty: bool) -> Checked<Option<(Pose, f64)>> {
        let ((end, named), taper) =
            (self.take_cycle_end(code, &AXES, Fault::StrayWord)?, self.take_length(b'R')?);
        let (mut to, words) = (self.here(), &mut self.turning.words);
        if core::mem::replace(&mut words.taper_code, code.code()) != code.code()
            && taper.is_none()
            && words.taper != Length::ZERO
        {
            let message =
                format_args!("{code} keeps the R of the cycle before it: give R0 for a straight cut");
            self.warnings.warn(Fault::CycleWordMissing, 0, message);
        }
        words.taper = taper.unwrap_or(words.taper);
        for (axis, kept) in AXES.into_iter().zip(&mut words.end) {
            let zero = self.frames.zero(axis);
            *kept = named.contains(axis).then(|| Length::from_mm(end[axis]) - zero).or(*kept);
            to[axis] = kept.map_or(to[axis], |position| (position + zero).mm());
        }
        let runs = !named.is_empty() || (is_empty || taper.is_some()) && words.end != [None; 2];
        Ok(runs.then_some((to, words.taper.mm())))
    }

    /// A cut `along` an axis. `offsets` says whether compensation in force applies to it.
    pub(crate) fn single_pass(
        &mut self,
        (to, taper): (Pose, f64),
        along: Axis,
        feeds_out: bool,
        offsets: bool,
    ) -> Checked<()> {
        if to[along] == self.here()[along] && taper == 0.0 {
            let message = format_args!("this cycle has no travel along {along}, so it only plunges at rapid");
            self.warnings.warn(Fault::NoTravel(along), 0, message);
        }
        let mut pass = SinglePass::new(along, to, self.feed()?);
        (pass.taper, pass.feeds_out) = (taper, feeds_out);
        let words = &mut self.turning.words;
        (words.rise, words.run_out, words.starts) = (None, None, None);
        if !(offsets && self.is_compensating()) {
            return self.emit_turning_cycle(Cycle::SinglePass(pass));
        }
        self.require_turning_plane()?;
        let across = if along == Axis::Z { Axis::X } else { Axis::Z };
        if (to[across] + taper - self.here()[across]).abs() < 1e-6 {
            refuse!(
                Fault::NoTravel(across),
                0,
                "under compensation the cycle needs a first move to start the offset on"
            );
        }
        // The offset starts on the first move and ends on the last.
        pass.returns = false;
        for op in [Some(ProgramOp::Cycle(Cycle::SinglePass(pass))), None] {
            self.command(Compensation::Suspend);
            self.come_to_point();
            self.command(Compensation::Resume);
            op.into_iter().for_each(|op| self.push(op));
        }
        self.has_moved = true;
        Ok(())
    }
}
