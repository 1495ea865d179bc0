//! The modal state, and how a block's G codes change it.

use gcode_ir::{Action, Fault, Feed, Figure, Plane};

use super::control::Control;
use super::frames::System;
use super::holes::HoleMode;
use crate::block::{Word, repeated};
use crate::finding::{Checked, refuse};
use crate::{GCode, GMeaning, Hook, Language, Motion};

const GROUPS: usize = 32;

#[derive(Clone)]
pub(crate) struct Modes {
    pub(crate) motion: Motion,
    pub(crate) motion_code: Word,
    /// Whether F is a lead under it.
    pub(crate) leads: bool,
    pub(crate) plane: Plane,
    pub(crate) inches: bool,
    pub(crate) incremental: bool,
    pub(super) exact_stop: bool,
    pub(super) fixed_feed: bool,
    pub(crate) return_to_approach: bool,
    pub(super) hole: Option<HoleMode>,
    pub(super) per_revolution: bool,
    /// In mm/min.
    minute_feed: f64,
    /// In mm.
    revolution_feed: f64,
    /// The sign with which the tool's length applies, or `None` while it is cancelled.
    pub(super) length_sign: Option<f64>,
    pub(super) length_number: u32,
    /// Whether parameters are being written.
    pub(crate) data_input: bool,
    /// Whether the last move was a cycle whose code does not stay in force.
    pub(crate) after_lone_cycle: bool,
    /// The code in force in each group, in tenths.
    active: [Option<u16>; GROUPS],
}

impl Modes {
    pub(super) fn new(minute_feed: f64) -> Self {
        Self {
            motion: Motion::Rapid,
            motion_code: Word::default(),
            leads: false,
            plane: Plane::XY,
            inches: false,
            incremental: false,
            exact_stop: false,
            fixed_feed: false,
            return_to_approach: false,
            hole: None,
            per_revolution: false,
            minute_feed,
            revolution_feed: 0.0,
            length_sign: None,
            length_number: 0,
            data_input: false,
            after_lone_cycle: false,
            active: [None; GROUPS],
        }
    }

    /// The F in force, in mm for a minute or for a turn.
    pub(super) fn feed_value(&self) -> f64 {
        if self.per_revolution { self.revolution_feed } else { self.minute_feed }
    }

    pub(super) fn active_code(&self, group: u32, language: &Language) -> Option<f64> {
        let tenths = (*self.active.get(group as usize)?)?;
        let special = language.code_numbers.iter().find(|&&(own, _)| own == tenths);
        Some(special.map_or(f64::from(tenths) / 10.0, |&(_, number)| number.into()))
    }
}

/// What a block's G codes ask for beyond a change of mode.
#[derive(Default)]
pub(crate) struct Commands {
    /// The code that takes the axis words for this block only.
    pub(crate) one_shot: Option<(GMeaning, Word)>,
    /// A code that is bound to a macro, and that macro's number.
    pub(super) bound: Option<(Word, u32)>,
    /// Whether a code sets the way of moving, names a cycle, or sets or cancels the tool's length.
    pub(crate) motion: bool,
    pub(super) cycle: bool,
    pub(super) length: bool,
    pub(super) stop_once: bool,
    /// Whether the one-shot code starts or ends polar or cylindrical interpolation.
    pub(crate) switches_surface: bool,
    /// Whether F is a lead for the one-shot code.
    pub(crate) leads: bool,
    /// Whether a code makes S a cutting speed, or ends that.
    pub(super) speed_mode: bool,
    /// Where the code stands that changes the plane.
    pub(super) plane: Option<usize>,
    /// The code that selects a work system, and the system before it.
    pub(crate) work_system: Option<(Word, System)>,
    /// Where the code stands that sets or cancels the cutter's side.
    pub(crate) side: Option<usize>,
    /// A feed for this block only.
    pub(super) own_feed: Option<Feed>,
}

impl Control {
    pub(super) fn power_on(&mut self) {
        self.modes.plane = self.dialect.setup.plane;
        for index in 0..self.dialect.setup.power_on.len() {
            let tenths = self.dialect.setup.power_on[index];
            if let Some(&code) = self.dialect.g_codes.iter().find(|code| code.tenths == tenths) {
                // Nothing is in force yet that could forbid a code.
                let _ = self.apply(code, Word::default(), &mut Commands::default());
            }
        }
        self.ops.clear();
        if let Some(fence) = self.dialect.setup.power_on.iter().rev().find_map(|&tenths| {
            let code = self.dialect.g_codes.iter().find(|code| code.tenths == tenths)?;
            if let GMeaning::Fence(on) = code.meaning { Some(on) } else { None }
        }) {
            self.limits_changed |= fence;
        }
    }

    /// Applies the block's G codes. Their order matters only between motion and cycle codes, where the
    /// last one counts.
    pub(super) fn run_g_codes(&mut self) -> Checked<Commands> {
        let mut commands = Commands::default();
        let (was_in_cycle, plane, inches) = (self.modes.hole.is_some(), self.modes.plane, self.modes.inches);
        let mut groups = 0_u64;
        for index in 0..self.block.g_codes.len() {
            let word = self.block.g_codes[index];
            if let Some(program) = self.bound_program(&word) {
                commands.bound = Some((word, program));
                continue;
            }
            let code = self.look_up(&word)?;
            let group = 1 << (code.group % 64);
            if groups & group != 0
                && self.dialect.setup.repeats_alarm
                && !self.dialect.rules.last_wins.contains(&b'G')
            {
                let in_group =
                    |earlier: &&Word| self.look_up(earlier).is_ok_and(|other| other.group == code.group);
                if let Some(&earlier) = self.block.g_codes[..index].iter().find(in_group) {
                    repeated(&earlier, &word, &mut self.warnings)?;
                }
            }
            groups |= group;
            self.apply(code, word, &mut commands)?;
            let takes_words = commands.one_shot.is_some_and(|(_, taker)| taker.at == word.at);
            let others = if takes_words { self.block.g_codes.len() } else { self.block.len() } - 1;
            if code.alone && others > 0 {
                let message = format_args!("{word} should have a block to itself");
                let is_fence = matches!(code.meaning, GMeaning::Fence(_));
                self.warnings.depart(
                    if is_fence { Fault::FenceNotAlone } else { Fault::NotAlone },
                    word.at,
                    message,
                )?;
            }
        }
        commands.plane.take_if(|_| self.modes.plane == plane);
        if let Some(at) = commands.plane {
            if was_in_cycle && self.modes.hole.is_some() {
                refuse!(
                    Fault::PlaneChangeInCycle,
                    at,
                    "the plane cannot change inside a cycle: cancel it first"
                );
            }
            self.check_plane_change(at)?;
        }
        if inches != self.modes.inches {
            self.require_plain_frame(Fault::UnitsInTransform, 0, "the units cannot change")?;
            if self.dialect.rules.units_come_first && self.frames.previous() != self.frames.position() {
                self.warnings.warn(
                    Fault::NotAlone,
                    0,
                    format_args!("the units should be chosen before the first move"),
                );
            }
        }
        if let Some(polar) = self.frames.polar.as_mut().filter(|polar| polar.is_new()) {
            polar.plane = self.modes.plane;
            self.frames.start_polar(self.modes.incremental && !self.dialect.setup.transforms.polar_steps);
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
                let others = crate::hints::other_dialects(word.value, &self.dialect);
                refuse!(
                    Fault::UnknownGCode,
                    word.at,
                    "{word} is not a code of the {}{others}",
                    self.dialect.name
                )
            }
        }
    }

    fn apply(&mut self, code: GCode, word: Word, commands: &mut Commands) -> Checked<()> {
        let modes = &mut self.modes;
        if code.meaning != GMeaning::MacroCall {
            modes.active[usize::from(code.group) % GROUPS] = Some(code.tenths);
        }
        match code.meaning {
            GMeaning::Motion(motion) => {
                modes.leads = code.leads;
                self.set_motion(motion, word, commands);
            }
            GMeaning::OneWay if self.dialect.setup.one_way_is_modal => {
                self.set_motion(Motion::OneWay, word, commands)
            }
            GMeaning::Plane(plane) => (modes.plane, commands.plane) = (plane, Some(word.at)),
            GMeaning::Inches(inches) => modes.inches = inches,
            GMeaning::Incremental(incremental) => modes.incremental = incremental,
            GMeaning::FeedPerRevolution(per_revolution) => modes.per_revolution = per_revolution,
            GMeaning::ExactStop(exact_stop) => (modes.exact_stop, modes.fixed_feed) = (exact_stop, false),
            GMeaning::TappingMode => (modes.exact_stop, modes.fixed_feed) = (false, true),
            GMeaning::StopOnce => commands.stop_once = true,
            GMeaning::WorkSystem(index) => {
                commands.work_system = Some((word, self.frames.system));
                self.select_system(System::Standard(index));
            }
            GMeaning::Compensate(side) => (self.cutter.side, commands.side) = (side, Some(word.at)),
            GMeaning::AddLength => (modes.length_sign, commands.length) = (Some(1.0), true),
            GMeaning::SubtractLength => (modes.length_sign, commands.length) = (Some(-1.0), true),
            GMeaning::CancelLength => (modes.length_sign, commands.length) = (None, true),
            GMeaning::Hole(kind) => {
                commands.cycle = true;
                let mode = modes.hole.get_or_insert_with(|| HoleMode::new(kind));
                (mode.kind, mode.code) = (kind, word);
            }
            GMeaning::CancelCycle => self.cancel_cycle(),
            GMeaning::ReturnToApproach(to_approach) => modes.return_to_approach = to_approach,
            GMeaning::Polar(on) => self.frames.switch_polar(on),
            GMeaning::Scale(false) => self.frames.transform.end_scaling(),
            GMeaning::Rotate(false) => self.frames.transform.end_rotation(),
            GMeaning::Fence(false) => self.emit(Action::Fence(None)),
            GMeaning::SurfaceSpeed(on) => {
                commands.speed_mode = true;
                self.switch_surface_speed(on, word)?;
            }
            GMeaning::ModalCall(false) => self.calls.cancel_modal(),
            GMeaning::EndDataInput => modes.data_input = false,
            GMeaning::OwnState(Hook(change)) => change(self, word)?,
            GMeaning::Inert | GMeaning::Unsupported(_) => {}
            meaning => match commands.one_shot.replace((meaning, word)) {
                Some((earlier, other)) if earlier != meaning => {
                    refuse!(
                        Fault::SharedCommand,
                        word.at,
                        "{other} and {word} each need a block of their own"
                    )
                }
                _ => commands.leads = code.leads,
            },
        }
        Ok(())
    }

    fn set_motion(&mut self, motion: Motion, code: Word, commands: &mut Commands) {
        (self.modes.motion, self.modes.motion_code, commands.motion) = (motion, code, true);
        self.cancel_cycle();
    }

    fn cancel_cycle(&mut self) {
        if self.modes.hole.is_some() {
            (self.modes.hole, self.outputs.rigid_tapping) = (None, false);
            self.show_as_active(GMeaning::CancelCycle);
        }
    }

    /// Records a motion code that has come back into force.
    pub(crate) fn show_motion_as_active(&mut self) {
        if let Ok(code) = self.look_up(&self.modes.motion_code) {
            self.modes.active[usize::from(code.group) % GROUPS] = Some(code.tenths);
        }
    }

    /// Records a change of mode that another code has implied.
    pub(super) fn show_as_active(&mut self, meaning: GMeaning) {
        if let Some(code) = self.dialect.g_codes.iter().find(|code| code.meaning == meaning) {
            self.modes.active[usize::from(code.group) % GROUPS] = Some(code.tenths);
        }
    }

    #[inline]
    pub(super) fn read_feed(&mut self) -> Checked<()> {
        let Some(word) = self.block.take(b'F') else { return Ok(()) };
        self.note(word);
        let feed = self.feed_value(word)?;
        *(if self.modes.per_revolution {
            &mut self.modes.revolution_feed
        } else {
            &mut self.modes.minute_feed
        }) = feed;
        Ok(())
    }

    /// An F in mm, for a minute or for a turn as the mode is.
    pub(super) fn feed_value(&mut self, word: Word) -> Checked<f64> {
        word.require_not_negative()?;
        let (feed, rules) = (self.length(&word)?.mm(), &self.dialect.rules);
        let (largest, rated) =
            (rules.largest_feed_per_revolution, rules.rated_feeds[usize::from(self.modes.per_revolution)]);
        if self.modes.per_revolution && feed > largest {
            refuse!(
                Fault::Feed,
                word.at,
                "{word} is more than {largest} mm a revolution",
                largest = Figure(largest)
            );
        }
        let highest = self.dialect.setup.max_feed;
        if rules.refuses_fast_feed && !self.modes.per_revolution && feed > highest {
            self.warnings.depart(
                Fault::Feed,
                word.at,
                format_args!("{word} is above the highest feed, {highest} mm/min", highest = Figure(highest)),
            )?;
        }
        if feed > rated {
            self.warnings.warn(
                Fault::Feed,
                word.at,
                format_args!("{word} is beyond the control's range of {rated}", rated = Figure(rated)),
            );
        }
        Ok(feed)
    }

    /// The feed for a cut that is about to be made.
    #[inline]
    pub(crate) fn feed(&mut self) -> Checked<Feed> {
        self.feed_of(self.modes.feed_value())
    }

    #[inline]
    pub(super) fn feed_of(&mut self, value: f64) -> Checked<Feed> {
        if value == 0.0 {
            refuse!(Fault::Feed, 0, "the feed is zero: give an F before this cut");
        }
        if !self.modes.per_revolution {
            return Ok(Feed::PerMinute(value.max(self.dialect.setup.min_feed)));
        }
        if !self.dialect.is_lathe() {
            self.known_speed("a feed per revolution", Fault::Feed)?;
        } else if self
            .known_speed("a feed per revolution", Fault::SpindleStopped)
            .map(|_| self.outputs.turn)?
            .is_none()
        {
            let message = format_args!("a feed per revolution needs the spindle to turn: give M03 or M04");
            self.warnings.warn(Fault::SpindleStopped, 0, message);
        }
        Ok(Feed::PerRevolution(value))
    }
}
