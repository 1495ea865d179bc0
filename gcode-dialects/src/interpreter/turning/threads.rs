//! Leads, single thread moves, threading cycles and taps.

use gcode_ir::{
    Axis, Cycle, Fault, Feed, Figure, HoleCut, Holes, Move, Pose, Rate, Shape, Tapping, Thread, Threading,
    Turn,
};

use super::CycleWords;
use crate::block::Word;
use crate::finding::{Checked, refuse};
use crate::interpreter::Control;
use crate::length::point_of;

/// The words of one thread move beyond its end and its lead. Lengths are mm.
#[derive(Default)]
pub(crate) struct ThreadWords {
    pub(crate) growth: f64,
    /// In degrees.
    pub(crate) phase: f64,
    /// The run-out's length, and its signed travel on the short axis.
    pub(crate) run_out: Option<[f64; 2]>,
}

impl Control {
    /// Reads F, or I for threads to an inch, into the lead.
    pub(crate) fn read_lead(&mut self) -> Checked<()> {
        match (self.block.take(b'F'), self.block.take(b'I')) {
            (Some(lead), Some(count)) => {
                refuse!(Fault::Repeated, count.at, "{lead} and {count} both give the lead")
            }
            (Some(word), None) => {
                self.note(word);
                self.turning.lead = self.length(&word)?.mm();
            }
            (None, Some(word)) => self.turning.lead = 25.4 / word.bounded(25_400.0)?,
            (None, None) => {}
        }
        Ok(())
    }

    /// The lead in force and its hand, for a code that turns the spindle itself.
    pub(crate) fn handed_lead(&self) -> Checked<(f64, Turn)> {
        let lead = self.turning.lead;
        if !(0.001..=500.0).contains(&lead.abs()) {
            refuse!(
                Fault::LeadRange,
                0,
                "a lead from 0.001 to 500 mm is needed: give F, or I for threads to an inch"
            );
        }
        Ok((lead.abs(), if lead < 0.0 { Turn::Ccw } else { Turn::Cw }))
    }

    /// The lead in force, for a code that follows the spindle.
    pub(crate) fn lead(&self) -> Checked<f64> {
        match self.handed_lead()? {
            (lead, Turn::Cw) => Ok(lead),
            _ => refuse!(Fault::LeadRange, 0, "the lead cannot be negative here"),
        }
    }

    /// Refuses a thread whose `lead` the spindle cannot drive, and gives the spindle's sense.
    fn require_spindle_for(&mut self, lead: f64) -> Checked<Turn> {
        let Some(turn) = self.outputs.turn.filter(|_| self.outputs.speed > 0.0) else {
            refuse!(Fault::SpindleStopped, 0, "the spindle must turn for this: give M03 or M04, and an S")
        };
        if self.outputs.surface.is_some() {
            self.warnings.warn(
                Fault::UnsteadySpeed,
                0,
                format_args!("the spindle's speed changes from pass to pass: use a fixed one for a thread"),
            );
        }
        let (feed, setup) =
            (lead * self.known_speed("a thread", Fault::SpindleStopped)?, &self.dialect.setup);
        let highest = setup.turning.max_thread_feed.unwrap_or(setup.max_feed);
        if feed > highest {
            refuse!(
                Fault::ThreadSpeed,
                0,
                "this lead and speed need {feed:.0} mm/min, and the highest is {highest}",
                feed = Figure(feed),
                highest = Figure(highest)
            );
        }
        Ok(turn)
    }

    /// One thread move, with its run-out, to the block's axis words.
    pub(crate) fn thread_move(&mut self, code: Word, words: &ThreadWords) -> Checked<()> {
        let (from, (to, named)) =
            (self.here(), self.take_cycle_end(code, &[Axis::X, Axis::Z], Fault::StrayWord)?);
        self.turning.words =
            CycleWords { end: [None; 2], taper: Default::default(), starts: None, ..self.turning.words };
        if to == from {
            return Ok(());
        }
        self.require_turning_plane()?;
        let travel = |axis: Axis| (to[axis] - from[axis]).abs();
        let [long, short] =
            if travel(Axis::X) > travel(Axis::Z) { [Axis::X, Axis::Z] } else { [Axis::Z, Axis::X] };
        let (lead, length) = (self.lead()?, travel(long));
        let lead_after = |distance: f64| libm::sqrt(lead * lead + 2.0 * words.growth * distance);
        if lead * lead + 2.0 * words.growth * length < 1e-6 {
            refuse!(Fault::ThreadLead, 0, "the lead falls to zero before the end of this thread");
        }
        self.require_spindle_for(lead.max(lead_after(length)))?;
        let [run_out, rise] = words.run_out.unwrap_or_default();
        if run_out >= length {
            refuse!(Fault::ThreadData, 0, "the run-out is longer than the thread");
        }
        let first = self.ops.len();
        let mut thread = Thread::new(long, lead);
        (thread.growth, thread.phase, thread.chained) =
            (words.growth, words.phase.to_radians(), self.turning.threading);
        if !thread.chained {
            self.come_to_point();
        }
        let end = to.with(short, to[short] + rise);
        if run_out > 0.0 {
            let share = 1.0 - run_out / length;
            self.emit(Move::new(
                Pose::from_fn(|axis| from[axis] + share * (to[axis] - from[axis])),
                Shape::Line,
                Rate::Thread(thread),
            ));
            (thread.lead, thread.chained) = (lead_after(length - run_out), true);
        }
        self.emit(Move::new(end, Shape::Line, Rate::Thread(thread)));
        self.suspend_compensation_from(first);
        self.arrive(point_of(&end), named)
    }

    /// A threading cycle to `to`, with the lead in force and no run-out yet.
    pub(crate) fn threading(&self, (to, taper): (Pose, f64)) -> Checked<Threading> {
        let mut threading = Threading::new(to, self.lead()?);
        threading.taper = taper;
        Ok(threading)
    }

    /// Reads the P of a threading cycle's first block: two digits each for the finishing passes, the run-out
    /// and the tip's angle. A shorter one sets only the last of those.
    pub(crate) fn read_thread_form(&mut self, shares_run_out: bool) -> Checked<()> {
        let Some(word) = self.block.take(b'P') else { return Ok(()) };
        let (packed, digits) =
            (word.whole(999_999, Fault::OutOfRange)?, if word.digits == 0 { 6 } else { word.digits });
        let setup = &mut self.dialect.setup.turning;
        setup.tip_angle = (packed % 100).into();
        if digits > 2 {
            let tenths = *self.turning.own_run_out.insert((packed / 100 % 100).into());
            setup.run_out = if shares_run_out { tenths } else { setup.run_out };
        }
        if digits > 4 {
            setup.finishing_passes = packed / 10_000;
        }
        Ok(())
    }

    /// The length of a run-out that no word has set, in mm.
    pub(crate) fn default_run_out(&self, lead: f64) -> f64 {
        self.dialect.setup.turning.run_out * lead / 10.0
    }

    pub(crate) fn emit_threading(&mut self, threading: Threading) -> Checked<()> {
        self.require_spindle_for(threading.lead)?;
        self.emit_turning_cycle(Cycle::Threading(threading))
    }

    /// Taps along Z with the spindle as it turns, `repeats` times, and comes back.
    pub(crate) fn tap_and_return(&mut self, code: Word, repeats: u32) -> Checked<()> {
        let (from, (to, _)) = (self.here(), self.take_cycle_end(code, &[Axis::Z], Fault::TapAxis)?);
        if to == from {
            return Ok(());
        }
        let lead = self.lead()?;
        let turn = self.require_spindle_for(lead)?;
        let mut holes = tapped(from, Axis::Z, to[Axis::Z], (lead, turn));
        (holes.repeats, self.outputs.turn) = (repeats, None);
        self.emit_turning_cycle(Cycle::Holes(holes))
    }
}

/// A hole from `from` to `bottom` along `axis`, after which the spindle is left stopped.
pub(crate) fn tapped(from: Pose, axis: Axis, bottom: f64, (lead, turn): (f64, Turn)) -> Holes {
    let (mut holes, mut tapping) =
        (Holes::new(from, from[axis], bottom, Feed::PerRevolution(lead)), Tapping::new(turn, lead));
    tapping.stops_spindle = true;
    (holes.axis, holes.cut) = (axis, HoleCut::Tap(tapping));
    holes
}
