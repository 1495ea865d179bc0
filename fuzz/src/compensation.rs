//! A compensated path is finite and continuous, keeps the order of its lines, stays near its contour and
//! comes back to it. It leaves out no long arc. On the contour, the tool keeps its radius from the move that it cuts.

use chipload::ir::*;
use chipload::toolcomp::{Compensator, Corners, Lead, Options};

use crate::choices::Choices;
use crate::moves;

const FEED: Feed = Feed::PerMinute(200.0);
/// The stage's tolerance, and as much again for rounding, in mm.
const TOLERANCE: f64 = 0.002;

/// Compensates the contour that `bytes` choose.
pub fn check(bytes: &[u8]) {
    let c = &mut Choices(bytes);
    let options = Options::new()
        .with_lead(c.of(&[Lead::Direct, Lead::AroundCorner]))
        .with_corners(c.of(&[Corners::Straight, Corners::Round]))
        .with_bare_cancel_waiting(c.flag())
        .with_neck_search(c.flag());
    let plane = c.of(&[Plane::XY, Plane::ZX, Plane::YZ]);
    let offset = ToolOffset::new(plane, c.of(&[Side::Left, Side::Right]), c.offset() / 4.0);
    let (program, is_plain) = contour(c, offset);

    let (mut stage, mut path) = (Compensator::new(Pose::ZERO, options), Vec::new());
    let pushed = (1..).zip(&program).try_for_each(|(line, &(_, op))| {
        let mut pushed = stage.push_in_steps(Sourced::new(Source::at_line(line), op));
        while pushed.is_ok() {
            match stage.resume() {
                Ok(false) => break,
                resumed => pushed = resumed.map(drop),
            }
        }
        path.extend(std::iter::from_fn(|| stage.pop()));
        pushed
    });
    let finished = stage.finish();
    path.extend(std::iter::from_fn(|| stage.pop()));
    assert!(pushed.is_ok() || finished == pushed);
    // The way round a corner may come before the blocks without motion that stand in it.
    assert!(!is_plain || path.is_sorted_by_key(|op| op.source.line()), "{path:?}");

    let mut at = Pose::ZERO;
    for op in &path {
        let (from, line) = (at, op.source.line() as usize);
        moves::follow(&mut at, &op.value, TOLERANCE);
        // The first two lines start compensation, and the last two cancel it.
        if is_plain
            && (4..program.len() - 2).contains(&line)
            && let Op::Move(tool) = op.value
            && let (start, ContourOp::Op(Op::Move(wall))) = program[line - 1]
            && let (Shape::Line, Shape::Line) = (tool.shape(), wall.shape())
        {
            let middle = Pose::from_fn(|axis| (from[axis] + at[axis]) / 2.0);
            let gap = [from, middle, at]
                .map(|point| {
                    distance(point.in_plane(plane), start.in_plane(plane), wall.to().in_plane(plane))
                })
                .into_iter()
                .fold(f64::INFINITY, f64::min);
            assert!(
                gap >= offset.radius.abs() - TOLERANCE,
                "line {line} is cut into: {gap} of {offset:?}, {program:?}"
            );
        }
    }
    // No corner can take all of a long arc.
    for (line, (start, op)) in (1..).zip(&program).filter(|_| is_plain && finished.is_ok()) {
        if let ContourOp::Op(Op::Move(wall)) = op
            && let Shape::Arc(arc) = wall.shape()
            && arc.sweep().abs() > 4.0
            && arc.radius_at(start) > 2.0 * offset.radius.abs() + 1.0
        {
            assert!(path.iter().any(|op| op.source.line() == line), "line {line} is not cut: {program:?}");
        }
    }
    if let (Ok(()), Some((_, ContourOp::Op(Op::Move(last))))) = (finished, program.last()) {
        assert!(at.distance(last.to()) <= 1e-9, "ends at {at:?}, not {last:?}");
    }
}

/// Each op with its start, and whether all between the start-up and the cancel are moves in the plane.
fn contour(c: &mut Choices, offset: ToolOffset) -> (Vec<(Pose, ContourOp)>, bool) {
    let (plane, command) = (offset.plane, ContourOp::Compensation);
    let mut at = Pose::ZERO.with(plane.axes()[0], 150.0);
    let line_to = |to| ContourOp::Op(Move::line(to, FEED).into());
    let (mut program, mut is_plain) =
        (vec![(Pose::ZERO, command(Compensation::On(offset))), (Pose::ZERO, line_to(at))], true);
    let mut is_suspended = false;
    while !c.0.is_empty() && program.len() < 48 {
        let kind = c.byte();
        is_plain &= kind < 224;
        let op = match kind {
            ..224 => ContourOp::Op(moves::cut(c, at, plane, FEED).into()),
            224..232 => line_to(c.near(at, &[plane.normal()])),
            232..236 => ContourOp::Op(Move::rapid(c.near(at, &plane.axes())).into()),
            236..240 => ContourOp::Op(Op::Dwell(0.1)),
            240..244 => command(Compensation::On(ToolOffset::new(
                plane,
                c.of(&[Side::Left, Side::Right]),
                c.number(),
            ))),
            244..248 => {
                is_suspended = !is_suspended;
                command(if is_suspended { Compensation::Suspend } else { Compensation::Resume })
            }
            _ => command(c.of(&[
                Compensation::Off,
                Compensation::RoundCorner,
                Compensation::SquareCorner,
                Compensation::Realign,
            ])),
        };
        program.push((at, op));
        if let ContourOp::Op(Op::Move(motion)) = op {
            is_plain &= *motion.to() != at;
            at = *motion.to();
        }
    }
    program.extend([(at, command(Compensation::Off)), (at, line_to(at.with(plane.axes()[1], 9000.0)))]);
    (program, is_plain)
}

fn distance(point: [f64; 2], from: [f64; 2], to: [f64; 2]) -> f64 {
    let ([u, v], [x, y]) = ([to[0] - from[0], to[1] - from[1]], [point[0] - from[0], point[1] - from[1]]);
    let share = ((x * u + y * v) / (u * u + v * v)).clamp(0.0, 1.0);
    (x - share * u).hypot(y - share * v)
}
