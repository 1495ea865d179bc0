//! Rolling the tool over moves too short for the corner rules.
//!
//! On a dense polyline, rounding makes some offset moves run backwards, and cutting them as they come
//! would loop. Here the path instead follows the outline of everything within one radius of the contour.
//! It always ends on the circle about the newest corner. For each further move:
//!
//! 1. Walk back along the path to the point X where it first comes within a radius of that move.
//! 2. Drop what lies after X.
//! 3. X is on the outline about the move, so follow that: round its start, then along its side. If X
//!    is already past its end, the tool never touches the move.
//!
//! Nothing here is trusted: the result goes through the same search for gouges as any other path.

use core::f64::consts::TAU;

use crate::corner::{Link, Station};
use crate::curve::{Curve, NOISE, Point, angle_between, left_of, unit};
use crate::cut::{Cut, Role};

/// Halvings that find a crossing on a move of a metre to well under a nanometre.
const BISECTIONS: usize = 44;
/// How far rounded coordinates may put a point off its curve, in mm.
const ROUNDING: f64 = 0.002;

/// Whether the corner rules may give way around this move.
pub(crate) fn is_detail(cut: &Cut, detail: f64) -> bool {
    cut.role == Role::Fragment || (cut.role == Role::Contour && cut.wall.curve.length() <= detail)
}

/// Lays the path anew from the last sound place up to the end of `cuts`, the first `settled` corners of
/// which have been worked out. `None` if that takes moves that have left, or leaves too much material.
pub(crate) fn roll(cuts: &mut [Cut], settled: usize, detail: f64) -> Option<()> {
    // The corner rules treat moves as endless, so a start far beyond a move's own ends means nothing.
    let mut anchor = settled;
    loop {
        let cut = cuts.get(anchor)?;
        let far_mitre = cut.start.at < -1.0 && is_detail(cut, detail) && anchor > 0;
        if !(cut.cornered && (cut.start.at > 1.0 || far_mitre)) {
            break;
        }
        anchor = anchor.checked_sub(1)?;
    }
    let cut = cuts.get_mut(anchor)?;
    if !cut.buried {
        cut.end = Station::square(&cut.wall.curve, 1.0, cut.tool.offset);
        cut.link = Link::NONE;
    }
    if cut.start.at > 1.0 {
        return None;
    }
    (anchor + 1..cuts.len()).try_for_each(|next| {
        let (next, path) = cuts.get_mut(..=next)?.split_last_mut()?;
        roll_onto(path, next, detail)
    })
}

fn roll_onto(path: &mut [Cut], next: &mut Cut, detail: f64) -> Option<()> {
    let (curve, offset) = (next.wall.curve, next.first_offset);
    let exit = find_exit(path, &curve, offset)?;
    let (kept, dropped) = path.get_mut(exit.cut..)?.split_first_mut()?;
    let at = curve.abreast(exit.point, 0.0);
    let (is_before, buried) = (at * curve.length() < -NOISE, at > 1.0);

    // An inside corner of a conic is an ordinary one, however many fragments it takes.
    let one_corner = next.ordinal.wrapping_sub(kept.ordinal) <= 1
        && dropped.iter().all(|cut| cut.role == Role::Fragment)
        && (!buried || next.role == Role::Fragment);
    let is_far = |point: Point| (point - exit.point).norm() - offset.abs() > detail / 2.0 + NOISE;
    let too_much = is_far(curve.start)
        || dropped.iter().any(|cut| is_far(cut.wall.curve.start) || is_far(cut.wall.curve.point(0.5)));
    let wrong_side = !is_before
        && !buried
        && (exit.point - curve.point(at)).dot(&left_of(curve.tangent(at))) * offset < 0.0;
    if (too_much && !one_corner) || wrong_side || (buried && next.tool.offset != offset) {
        return None;
    }

    kept.truncate(exit.piece, exit.at, exit.point);
    dropped.iter_mut().for_each(|cut| cut.bury(exit.point));
    next.cornered = false;
    next.buried = false;
    next.link = Link::NONE;
    next.end = Station::square(&curve, 1.0, next.tool.offset);
    next.start = Station { point: exit.point, at: at.max(0.0) };
    if buried {
        next.bury(exit.point);
    } else if is_before {
        next.start = Station::square(&curve, 0.0, offset);
        let mut sweep = angle_between(exit.point - curve.start, next.start.point - curve.start);
        if sweep * offset.signum() > 1.0 {
            sweep -= TAU * offset.signum();
        }
        let arc = Curve { start: exit.point, end: next.start.point, center: curve.start, sweep };
        let last = path.last_mut()?;
        // From the tip of a straight corner, no arc about this one leads to the move.
        let is_off_circle = ((exit.point - curve.start).norm() - offset.abs()).abs() > ROUNDING;
        if is_off_circle || last.pieces().len() > 1 {
            return None;
        }
        last.link = Link::Round(arc);
    }
    Some(())
}

/// The last point of the path that is clear of a move.
struct Exit {
    cut: usize,
    piece: usize,
    at: f64,
    point: Point,
}

fn find_exit(path: &[Cut], curve: &Curve, offset: f64) -> Option<Exit> {
    let radius = offset.abs();
    let intrudes = |point: Point| curve.nearest(point).1 < radius - NOISE;
    for (index, cut) in path.iter().enumerate().rev() {
        if cut.tool.offset != offset || cut.link_crosses {
            return None;
        }
        let pieces = cut.pieces();
        // An arc cannot be aimed elsewhere, only cut short.
        if cut.role == Role::StartUp && !cut.link.is_round() {
            let point = aim_anew(cut.last_point(), path.get(index + 1..)?, curve, offset);
            return Some(Exit { cut: index, piece: pieces.len() - 1, at: 1.0, point });
        }
        for (piece, shape) in pieces.iter().enumerate().rev() {
            let exit = |at: f64| Some(Exit { cut: index, piece, at, point: shape.point(at) });
            if !intrudes(shape.end) {
                return exit(1.0);
            }
            // An arc may come back to where it began, with all between in the clear.
            if let Some(mut clear) = [0.5, 0.0].into_iter().find(|&at| !intrudes(shape.point(at))) {
                let mut within = 1.0;
                for _ in 0..BISECTIONS {
                    let middle = (clear + within) / 2.0;
                    if curve.nearest(shape.point(middle)).1 < radius {
                        within = middle;
                    } else {
                        clear = middle;
                    }
                }
                return exit(clear);
            }
        }
    }
    None
}

/// A new end for a start-up whose old one, square to the first of `skipped`, is too near to `curve`.
fn aim_anew(old: Point, skipped: &[Cut], curve: &Curve, offset: f64) -> Point {
    let square = curve.beside(0.0, offset);
    let depth = skipped.iter().map(|cut| offset.abs() - cut.wall.curve.nearest(square).1).fold(0.0, f64::max);
    let (at, _) = curve.nearest(old);
    // A move that starts `depth` too far out must be long enough to come down behind what was skipped.
    let gentle = depth <= ROUNDING / 4.0 || curve.length() >= libm::sqrt(2.0 * offset.abs() * depth);
    if depth <= ROUNDING && gentle && !curve.is_arc() {
        // What was skipped is only noise, so this is the first move that has a direction.
        curve.beside(0.0, offset + depth.copysign(offset))
    } else if at > 0.0 && at < 1.0 {
        curve.beside(at, offset)
    } else {
        curve.point(at) + unit(old - curve.point(at)) * offset.abs()
    }
}
