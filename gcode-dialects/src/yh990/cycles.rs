//! The words of the turning, roughing and pecking cycles.

use gcode_ir::{Axis, Cycle, Fault, Holes, ParallelCuts, Peck, Retreat, RoughCut};

use crate::block::Word;
use crate::finding::{Checked, refuse};
use crate::interpreter::{ContourCycle, Control};

/// The manual sets no limit. This one bounds the memory that a contour with no end can take.
const MOST_BLOCKS: u32 = 1000;

/// G93 and G94.
pub(super) fn single(control: &mut Control, code: Word) -> Checked<()> {
    let Some(cut) = control.take_single_cycle(code, false)? else { return Ok(()) };
    let faces = code.code() == 94;
    control.single_pass(cut, if faces { Axis::X } else { Axis::Z }, faces, control.turning.names_side)
}

/// G70 to G73.
pub(super) fn contour(control: &mut Control, code: Word) -> Checked<()> {
    if code.code() != 70 && !control.names_contour() {
        return control.read_roughing_settings(code, 50);
    }
    let (setup, mut cycle) = (&control.dialect.setup.turning, ContourCycle::finishing(MOST_BLOCKS));
    let mut cuts =
        ParallelCuts::new(if code.code() == 71 { Axis::Z } else { Axis::X }, setup.depth, setup.retract);
    (cuts.feeds_to_contour, cuts.may_pass_start) = (true, true);
    cycle.cut = match code.code() {
        70 => None,
        73 => Some(RoughCut::Repeat { stock: setup.stock, passes: setup.repeats.max(2) }),
        _ => Some(RoughCut::Parallel(cuts)),
    };
    control.start_contour(code, cycle)
}

/// G74 along Z, and G75 along X, whose I and K are diameters.
pub(super) fn peck(control: &mut Control, code: Word) -> Checked<()> {
    let axis = if code.code() == 74 { Axis::Z } else { Axis::X };
    let (from, (to, _)) = (control.here(), control.take_cycle_end(code, &[axis], Fault::CycleData)?);
    if to == from {
        refuse!(Fault::NoTravel(axis), code.at, "{code} needs {axis}, the bottom of its cut");
    }
    let scale = control.dialect.display_scale(axis);
    let mut take = |letter| Ok::<_, alloc::boxed::Box<_>>(control.take_mm(letter)?.map(|size| size / scale));
    let (depth, gap, lift) = (take(b'I')?, if axis == Axis::Z { take(b'J')? } else { None }, take(b'K')?);
    let depth = Control::within(code, b'I', depth.unwrap_or(0.0), 0.0005..=99_999.999)?;
    let retreat = match (gap, lift) {
        (Some(gap), None) => Retreat::Full { gap: Control::within(code, b'J', gap, 0.0..=depth)? },
        (None, Some(lift)) => Retreat::By(Control::within(code, b'K', lift, 0.0..=99_999.999)?),
        _ => refuse!(Fault::MissingWord, code.at, "{code} needs one way to back off: K, or in G74 J"),
    };
    let mut holes = Holes::new(from, from[axis], to[axis], control.feed()?);
    (holes.axis, holes.peck, holes.dwell) =
        (axis, Some(Peck::new(depth, retreat)), control.take_time(b'R', 1.0)?.unwrap_or(0.0));
    control.emit_turning_cycle(Cycle::Holes(holes))
}
