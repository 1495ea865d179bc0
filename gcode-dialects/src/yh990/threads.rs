//! The words of the threads and the tap.

use gcode_ir::{Axis, Fault, ThreadInfeed, ThreadPasses, Threading};

use crate::block::Word;
use crate::finding::{Checked, refuse};
use crate::interpreter::{Control, ThreadWords};

const AXES: [Axis; 2] = [Axis::X, Axis::Z];
const LENGTHS: core::ops::RangeInclusive<f64> = 0.0005..=99_999.999;

/// G32 and G34.
pub(super) fn single_move(control: &mut Control, code: Word) -> Checked<()> {
    control.read_lead()?;
    let growth = if code.code() == 34 { control.take_mm(b'K')?.unwrap_or(0.0) } else { 0.0 };
    control.thread_move(code, &ThreadWords { growth, ..ThreadWords::default() })
}

/// G33. Its J, the speed at which the spindle may reverse, is the drive's business.
pub(super) fn tap(control: &mut Control, code: Word) -> Checked<()> {
    control.read_lead()?;
    control.take_size(b'J')?;
    control.tap_and_return(code, 1)
}

/// G92.
pub(super) fn cycle(control: &mut Control, code: Word) -> Checked<()> {
    control.read_lead()?;
    let (rise, run_out) = (control.take_mm(b'J')?.map(f64::abs), control.take_mm(b'K')?.map(f64::abs));
    let (starts, phase) =
        (control.block.take_whole(b'L', 99, Fault::ThreadData)?, control.take_angle(b'Q')?.unwrap_or(0.0));
    let kept = &mut control.turning.words;
    (kept.rise, kept.run_out, kept.starts) =
        (rise.or(kept.rise), run_out.or(kept.run_out), starts.or(kept.starts));
    let Some(cut) = control.take_single_cycle(code, false)? else { return Ok(()) };
    let (mut threading, kept) = (control.threading(cut)?, control.turning.words);
    threading.run_out = if kept.rise == Some(0.0) {
        0.0
    } else {
        kept.run_out.unwrap_or(control.default_run_out(threading.lead))
    };
    (threading.run_out_rise, threading.starts) =
        (kept.rise.filter(|&rise| rise > 0.0), kept.starts.unwrap_or(1).max(1));
    threading.phase = Control::within(code, b'Q', phase, 0.0..=360.0)?.to_radians();
    // The manual also calls X the thread's start, which matters only on a taper.
    if threading.taper != 0.0 {
        control.warn_assumed(code);
    }
    control.emit_threading(threading)
}

/// G76.
pub(super) fn passes(control: &mut Control, code: Word) -> Checked<()> {
    control.read_lead()?;
    if control.axes_in_block().is_empty() {
        control.read_thread_form(false)?;
        let (least, allowance) = (control.take_mm(b'Q')?, control.take_mm(b'R')?);
        let setup = &mut control.dialect.setup.turning;
        Control::within(code, b'P', setup.tip_angle, 0.0..=90.0)?;
        setup.least_cut = Control::within(code, b'Q', least.unwrap_or(setup.least_cut), 0.0..=99.999)?;
        setup.thread_allowance = Control::within(code, b'R', allowance.unwrap_or(0.0), 0.0..=99.999)?;
        return Ok(());
    }
    let cut =
        (control.take_cycle_end(code, &AXES, Fault::StrayWord)?.0, control.take_mm(b'R')?.unwrap_or(0.0));
    let mut take = |letter| Control::within(code, letter, control.take_mm(letter)?.unwrap_or(0.0), LENGTHS);
    let (height, depth, first) = (take(b'P')?, take(b'Q')?, control.take_mm(b'J')?);
    let setup = &mut control.dialect.setup.turning;
    let mut passes = ThreadPasses::new(height, ThreadInfeed::EqualArea { depth, least: setup.least_cut });
    (passes.tip_angle, passes.finishing_passes) =
        (setup.tip_angle.to_radians(), setup.finishing_passes.max(1));
    (passes.allowance, passes.first_depth) =
        (core::mem::take(&mut setup.thread_allowance), first.filter(|&depth| depth != 0.0));
    let mut threading = control.threading(cut)?;
    threading.run_out = control
        .turning
        .own_run_out
        .map_or(control.default_run_out(threading.lead), |tenths| tenths * threading.lead / 10.0);
    (threading.passes, threading.run_out_rise) =
        (Some(passes), Some(threading.run_out).filter(|&rise| rise > 0.0));
    control.emit_threading(threading)
}

/// G86, and G87, whose K is threads to an inch.
pub(super) fn even_passes(control: &mut Control, code: Word) -> Checked<()> {
    let is_position = control.block.get(b'X').is_some();
    let (from, (to, _)) = (control.here(), control.take_cycle_end(code, &AXES, Fault::StrayWord)?);
    let pitch = Control::within(code, b'K', control.take_mm(b'K')?.unwrap_or(0.0), 0.001..=25_400.0)?;
    let height = Control::within(code, b'R', control.take_diameter(b'R')?.unwrap_or(0.0), LENGTHS)?;
    let (retreat, start) = match (control.take_diameter(b'I')?, control.take_diameter(b'D')?) {
        (Some(retreat), None) if retreat != 0.0 => (retreat, from[Axis::X]),
        (None, Some(ramp)) if ramp != 0.0 => (ramp, from[Axis::X] - ramp),
        _ => refuse!(
            Fault::ThreadData,
            code.at,
            "{code} needs either I or D, above zero for an outside thread and below it for a bore"
        ),
    };
    // U counts from the crest, which the tool stands clear of before a ramp.
    let (side, end) = (retreat.signum(), to[Axis::X] + if is_position { 0.0 } else { start - from[Axis::X] });
    let mut threading = Threading::new(
        to.with(Axis::X, end - side * height),
        if code.code() == 86 { pitch } else { 25.4 / pitch },
    );
    (threading.taper, threading.ramps_in) = (start - end, start != from[Axis::X]);
    threading.clearance = Some(side * (side * start).max(side * end) + retreat);
    threading.run_out = control.take_mm(b'J')?.map_or(control.default_run_out(threading.lead), f64::abs);
    threading.starts = control.block.take_whole(b'P', 99, Fault::ThreadData)?.unwrap_or(1).max(1);
    let count = Control::within(
        code,
        b'L',
        control.block.take_whole(b'L', 9999, Fault::ThreadData)?.unwrap_or(0).into(),
        1.0..=9999.0,
    )?;
    let mut passes = ThreadPasses::new(height, ThreadInfeed::Even(count as u32));
    (passes.first_depth, passes.allowance) = (
        control.take_diameter(b'Q')?.filter(|&depth| depth != 0.0),
        control.dialect.setup.turning.even_thread_allowance,
    );
    passes.finishing_passes = u32::from(passes.allowance > 0.0);
    threading.passes = Some(passes);
    control.warn_assumed(code);
    control.emit_threading(threading)
}
