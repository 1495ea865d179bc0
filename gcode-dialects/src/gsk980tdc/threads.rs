//! The words of the threads.

use gcode_ir::{Action, Axis, AxisSet, Fault, ThreadInfeed, ThreadPasses, Threading};

use super::blocks::require_uncompensated;
use super::tapping::require_spindle_axis;
use crate::block::Word;
use crate::finding::{Checked, refuse};
use crate::interpreter::{Control, Target, ThreadWords};

/// Reads the lead, and the run-out's J and K, which last as long as threads follow one another.
fn read_words(control: &mut Control) -> Checked<()> {
    control.read_lead()?;
    control.turning.words.rise = control.take_mm(b'J')?.or(control.turning.words.rise);
    control.turning.words.run_out = control.take_mm(b'K')?.map(f64::abs).or(control.turning.words.run_out);
    Ok(())
}

/// G32 and G34.
pub(super) fn single_move(control: &mut Control, code: Word) -> Checked<()> {
    read_words(control)?;
    if control.axes_in_block().is_empty() {
        return Ok(());
    }
    require_uncompensated(control, "a thread")?;
    let kept = control.turning.words;
    let run_out = kept
        .rise
        .filter(|&rise| rise != 0.0)
        .map(|rise| [kept.run_out.filter(|&length| length > 0.0).unwrap_or(rise.abs()), rise]);
    let phase = control
        .block
        .take(b'Q')
        .map_or(Ok(0.0), |word| Control::within(code, b'Q', word.value.to_f64(), 0.0..=360_000.0))?
        / 1000.0;
    let growth = if code.code() == 34 { control.take_mm(b'R')?.unwrap_or(0.0) } else { 0.0 };
    control.thread_move(code, &ThreadWords { growth, phase, run_out })
}

/// G32.1: the control starts and stops the spindle itself, and C is where the groove begins.
pub(super) fn rigid(control: &mut Control, code: Word) -> Checked<()> {
    control.read_lead()?;
    if control.axes_in_block().is_empty() {
        return Ok(());
    }
    require_spindle_axis(control, code)?;
    require_uncompensated(control, "a thread")?;
    let (lead, turn) = control.handed_lead()?;
    let mut angle = [None; 6];
    angle[Axis::C.index()] =
        control.take_angle(b'C')?.map(Target::at).or(control.take_angle(b'H')?.map(Target::by));
    if angle[Axis::C.index()].is_some() {
        control.rapid(control.frames.resolve(&angle, &control.dialect.setup), AxisSet::EMPTY)?;
    }
    let phase = control.frames.position()[Axis::C.index()].within_turn().mm();
    let handed = core::mem::replace(&mut control.turning.lead, lead);
    control.turning.threading = false;
    control.act(Action::Spindle(Some(turn)));
    control.thread_move(code, &ThreadWords { phase, ..ThreadWords::default() })?;
    control.act(Action::Spindle(None));
    control.turning.lead = handed;
    Ok(())
}

fn set_run_out(control: &Control, threading: &mut Threading) {
    let kept = control.turning.words;
    let length = kept.run_out.filter(|&length| length > 0.0);
    (threading.run_out, threading.run_out_rise) = match kept.rise.map(f64::abs) {
        Some(0.0) => (0.0, None),
        Some(rise) => (length.unwrap_or(rise), Some(rise)),
        None => {
            let length = length.unwrap_or(control.default_run_out(threading.lead));
            (length, Some(length).filter(|&length| length > 0.0))
        }
    };
}

/// G92.
pub(super) fn cycle(control: &mut Control, code: Word) -> Checked<()> {
    run_cycle(control, code, false)
}

pub(super) fn run_cycle(control: &mut Control, code: Word, is_empty: bool) -> Checked<()> {
    read_words(control)?;
    control.turning.words.starts =
        control.block.take_whole(b'L', 99, Fault::OutOfRange)?.or(control.turning.words.starts);
    let Some(cut) = control.take_single_cycle(code, is_empty)? else { return Ok(()) };
    let mut threading = control.threading(cut)?;
    threading.starts = control.turning.words.starts.unwrap_or(1).max(1);
    set_run_out(control, &mut threading);
    control.emit_threading(threading)
}

/// G76.
pub(super) fn passes(control: &mut Control, code: Word) -> Checked<()> {
    if control.axes_in_block().is_empty() {
        control.read_lead()?;
        control.read_thread_form(true)?;
        let (least, allowance) = (control.take_increments(b'Q')?, control.take_mm(b'R')?);
        let setup = &mut control.dialect.setup.turning;
        setup.least_cut = Control::within(code, b'q', least.unwrap_or(setup.least_cut), 0.0..=99.999)?;
        setup.thread_allowance =
            Control::within(code, b'R', allowance.unwrap_or(setup.thread_allowance), 0.0..=99.999)?;
        return Ok(());
    }
    read_words(control)?;
    let (to, _) = control.take_cycle_end(code, &[Axis::X, Axis::Z], Fault::StrayWord)?;
    if to[Axis::X] == control.here()[Axis::X] || to[Axis::Z] == control.here()[Axis::Z] {
        refuse!(Fault::ThreadTravel, code.at, "{code} needs travel along both X and Z");
    }
    let taper = control.take_mm(b'R')?.unwrap_or(0.0);
    let mut take = |letter| {
        Control::within(code, letter, control.take_increments(letter)?.unwrap_or(0.0), 0.0001..=99_999.999)
    };
    let (height, depth, setup) = (take(b'P')?, take(b'Q')?, &control.dialect.setup.turning);
    let mut passes = ThreadPasses::new(height, ThreadInfeed::EqualArea { depth, least: setup.least_cut });
    (passes.allowance, passes.tip_angle, passes.finishing_passes) =
        (setup.thread_allowance, setup.tip_angle.to_radians(), setup.finishing_passes.max(1));
    let mut threading = control.threading((to, taper))?;
    threading.passes = Some(passes);
    set_run_out(control, &mut threading);
    control.turning.words = Default::default();
    control.emit_threading(threading)
}
