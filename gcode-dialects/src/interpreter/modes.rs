//! The modal state, and how a block's G codes change it.

use gcode_ir::{Fault, Feed, Plane};

use super::control::Control;
use super::holes::HoleMode;
use crate::block::{Word, repeated};
use crate::finding::{Checked, refuse};
use crate::length::Length;
use crate::{GCode, GMeaning, Motion};

pub(super) struct Modes {
    pub(super) motion: Motion,
    pub(super) plane: Plane,
    pub(super) inches: bool,
    pub(super) incremental: bool,
    pub(super) exact_stop: bool,
    pub(super) return_to_approach: bool,
    pub(super) hole: Option<HoleMode>,
    work_system: u8,
    per_revolution: bool,
    /// In mm/min.
    minute_feed: f64,
    /// In mm.
    revolution_feed: f64,
    /// The sign with which the tool's length applies, or `None` while it is cancelled.
    length_sign: Option<f64>,
    length_number: u32,
}

impl Modes {
    pub(super) fn new(minute_feed: f64) -> Self {
        Self {
            motion: Motion::Rapid,
            plane: Plane::XY,
            inches: false,
            incremental: false,
            exact_stop: false,
            return_to_approach: false,
            hole: None,
            work_system: 0,
            per_revolution: false,
            minute_feed,
            revolution_feed: 0.0,
            length_sign: None,
            length_number: 0,
        }
    }
}

/// What a block's G codes ask for beyond a change of mode.
#[derive(Default)]
pub(super) struct Commands {
    /// The code that takes the axis words for this block only, and where it stands.
    pub(super) one_shot: Option<(GMeaning, usize)>,
    /// Whether a code sets or cancels the tool's length.
    pub(super) length: bool,
    /// Where the code stands that changes the plane.
    pub(super) plane: Option<usize>,
    /// Where the code stands that changes the work system.
    pub(super) work_system: Option<usize>,
    /// Where the code stands that sets or cancels the cutter's side.
    pub(super) side: Option<usize>,
}

impl Control {
    /// Applies the block's G codes. Their order matters only between motion and cycle codes, where the
    /// last one counts.
    pub(super) fn run_g_codes(&mut self) -> Checked<Commands> {
        let mut commands = Commands::default();
        let was_in_cycle = self.modes.hole.is_some();
        let (plane, work_system) = (self.modes.plane, self.modes.work_system);
        let mut groups = 0_u64;
        for index in 0..self.block.g_codes.len() {
            let word = self.block.g_codes[index];
            let code = self.look_up(&word)?;
            let group = 1 << (code.group % 64);
            if groups & group != 0 && self.dialect.setup.repeats_alarm {
                let in_group =
                    |earlier: &&Word| self.look_up(earlier).is_ok_and(|other| other.group == code.group);
                if let Some(&earlier) = self.block.g_codes[..index].iter().find(in_group) {
                    repeated(&earlier, &word, &mut self.warnings)?;
                }
            }
            groups |= group;
            if code.alone && self.block.len() > 1 {
                self.warnings.depart(
                    Fault::NotAlone,
                    word.at,
                    format_args!("{word} should have a block to itself"),
                )?;
            }
            self.apply(code.meaning, word.at, &mut commands);
        }
        commands.plane.take_if(|_| self.modes.plane == plane);
        commands.work_system.take_if(|_| self.modes.work_system == work_system);
        if let Some(at) = commands.plane.filter(|_| was_in_cycle && self.modes.hole.is_some()) {
            refuse!(Fault::PlaneChangeInCycle, at, "the plane cannot change inside a cycle: cancel it first");
        }
        Ok(commands)
    }

    fn look_up(&self, word: &Word) -> Checked<GCode> {
        let tenths = word.value.scaled_exactly(1);
        match self.dialect.g_codes.iter().find(|code| Some(code.tenths.into()) == tenths) {
            Some(GCode { meaning: GMeaning::Unsupported(function), .. }) => {
                refuse!(Fault::Unsupported, word.at, "{word} ({function}) is not supported")
            }
            Some(code) => Ok(*code),
            None => {
                refuse!(Fault::UnknownGCode, word.at, "{word} is not a code of the {}", self.dialect.name)
            }
        }
    }

    pub(super) fn apply(&mut self, meaning: GMeaning, at: usize, commands: &mut Commands) {
        let modes = &mut self.modes;
        match meaning {
            GMeaning::Motion(motion) => {
                modes.motion = motion;
                self.cancel_cycle();
            }
            GMeaning::Dwell | GMeaning::ReferenceReturn | GMeaning::MachineMove | GMeaning::CornerArc => {
                commands.one_shot = Some((meaning, at))
            }
            GMeaning::Plane(plane) => (modes.plane, commands.plane) = (plane, Some(at)),
            GMeaning::Inches(inches) => modes.inches = inches,
            GMeaning::Incremental(incremental) => modes.incremental = incremental,
            GMeaning::FeedPerRevolution(per_revolution) => modes.per_revolution = per_revolution,
            GMeaning::ExactStop(exact_stop) => modes.exact_stop = exact_stop,
            GMeaning::WorkSystem(index) => {
                (modes.work_system, commands.work_system) = (index, Some(at));
                self.frames.select(&self.dialect.setup, index);
            }
            GMeaning::Compensate(side) => (self.cutter.side, commands.side) = (side, Some(at)),
            GMeaning::AddLength => (modes.length_sign, commands.length) = (Some(1.0), true),
            GMeaning::SubtractLength => (modes.length_sign, commands.length) = (Some(-1.0), true),
            GMeaning::CancelLength => (modes.length_sign, commands.length) = (None, true),
            GMeaning::Hole(kind) => modes.hole.get_or_insert(HoleMode::new(kind)).kind = kind,
            GMeaning::CancelCycle => self.cancel_cycle(),
            GMeaning::ReturnToApproach(to_approach) => modes.return_to_approach = to_approach,
            GMeaning::AlreadyOff | GMeaning::Unsupported(_) => {}
        }
    }

    fn cancel_cycle(&mut self) {
        if self.modes.hole.take().is_some() {
            self.outputs.rigid_tapping = false;
        }
    }

    pub(super) fn read_feed(&mut self) -> Checked<()> {
        let Some(word) = self.block.take(b'F') else { return Ok(()) };
        word.require_not_negative()?;
        let feed = self.length(&word)?.mm();
        let largest = self.dialect.rules.largest_feed_per_revolution;
        if !self.modes.per_revolution {
            self.modes.minute_feed = feed;
        } else if feed <= largest {
            self.modes.revolution_feed = feed;
        } else {
            refuse!(Fault::Feed, word.at, "{word} is more than {largest} mm a revolution");
        }
        Ok(())
    }

    /// The feed for a cut that is about to be made.
    pub(super) fn feed(&self) -> Checked<Feed> {
        let Modes { per_revolution, minute_feed, revolution_feed, .. } = self.modes;
        match if per_revolution { revolution_feed } else { minute_feed } {
            0.0 => refuse!(Fault::Feed, 0, "the feed is zero: give an F before this cut"),
            _ if per_revolution && self.outputs.speed == 0.0 => {
                refuse!(Fault::Feed, 0, "a feed per revolution needs a spindle speed: give an S first")
            }
            feed if per_revolution => Ok(Feed::PerRevolution(feed)),
            feed => Ok(Feed::PerMinute(feed)),
        }
    }

    /// Reads H, and brings the wanted length offset up to date with it and with the block's codes.
    pub(super) fn read_length_offset(&mut self, commands: &Commands) -> Checked<()> {
        let word = self.block.take(b'H');
        if let Some(word) = word {
            self.modes.length_number = word.whole(self.dialect.rules.highest_offset, Fault::OffsetNumber)?;
        }
        match self.modes.length_sign {
            Some(sign) if commands.length || word.is_some() => {
                let length = self.tool(self.modes.length_number).length;
                self.frames.set_length(self.modes.plane.normal(), Length::from_mm(sign * length));
            }
            None if commands.length => self.frames.cancel_lengths(),
            _ => {}
        }
        Ok(())
    }
}
