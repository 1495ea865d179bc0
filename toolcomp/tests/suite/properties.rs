//! What holds for every contour.

use gcode_ir::*;
use proptest::collection::vec;
use proptest::prelude::*;
use toolcomp::{Compensator, Corners, ErrorKind, Lead, Options};

use crate::generate::{Outline, *};
use crate::program::{FEED, Outcome, Program};
use crate::ruler::{self, assert_continuous, clearance};

fn corner_styles() -> impl Strategy<Value = Options> {
    prop_oneof![Just(Corners::Straight), Just(Corners::Round)]
        .prop_map(|style| Options::new().with_corners(style))
}

/// What did come out is sound, alarm or not. Says whether the whole contour was cut.
fn is_clear(program: &Program, outcome: &Outcome, radius: f64) -> bool {
    assert_continuous(program, outcome);
    let mut known = program.clone();
    if let Some(last) = outcome.refused_at {
        // The stage can only answer for the walls that it had been given. One more stands for the cancel.
        known.ops.retain(|op| op.source.line() <= last + 1);
    }
    let (least, _) = clearance(&known, outcome, 24);
    assert!(least >= radius - 0.001, "{least} from the contour: {}", outcome.path());
    outcome.error.is_none()
}

#[test]
fn the_tool_clears_a_jagged_contour_or_alarms() {
    let cases = (star(0.85, 8.0, 24, 0.6), plane(), side(), 0.01..14.0, corner_styles());
    let cut = check(1500, cases, |(outline, plane, side, radius, options)| {
        let program = follow(plane, &outline, side, radius);
        let outcome = program.run_with(options);
        // Where arcs make the contour cross itself, the part outside the loop counts as a lead.
        !crosses_itself(&program) && is_clear(&program, &outcome, radius)
    });
    assert!((0.4..0.95).contains(&cut), "{cut} of the contours were cut");
}

fn crosses_itself(program: &Program) -> bool {
    let points: Vec<_> = ruler::contour(program).iter().flat_map(|step| step.samples(24).skip(1)).collect();
    let turn =
        |a: [f64; 2], b: [f64; 2], c: [f64; 2]| (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
    let parts = |p: &[[f64; 2]], q: &[[f64; 2]]| turn(p[0], p[1], q[0]) * turn(p[0], p[1], q[1]) < -1e-12;
    points
        .windows(2)
        .enumerate()
        .any(|(i, p)| points.windows(2).skip(i + 2).any(|q| parts(p, q) && parts(q, p)))
}

#[test]
fn the_tool_clears_moves_of_every_scale_or_alarms() {
    let cut =
        check(4000, (ridge(), side(), -3.0..0.7, corner_styles()), |(outline, side, exponent, options)| {
            let radius = 10f64.powf(exponent);
            let program = follow(Plane::XY, &outline, side, radius);
            is_clear(&program, &program.run_with(options), radius)
        });
    assert!((0.3..0.95).contains(&cut), "{cut} of the contours were cut");
}

/// The polyline is cut without an alarm, close to its true offset, and never backwards.
fn assert_smooth(outline: &Outline, side: Side, radius: f64, options: Options) {
    let program = follow(Plane::XY, outline, side, radius);
    let outcome = program.run_with(options);
    assert_eq!(outcome.error, None);
    assert_continuous(&program, &outcome);
    let (least, most) = clearance(&program, &outcome, 3);
    assert!(least >= radius - 0.001 && most <= radius * 1.42 + 0.001, "{least} to {most} from the contour");
    let cuts = ruler::cuts(&program, &outcome);
    let heading = |step: &ruler::Step| [0, 1].map(|axis| step.point(1.0)[axis] - step.point(0.0)[axis]);
    let contour = ruler::contour(&program);
    for cut in cuts {
        let index = (cut.line - contour[0].line) as usize;
        let near = &contour[index.saturating_sub(4)..(index + 5).min(contour.len())];
        let ahead = [0, 1].map(|axis| near.iter().map(|step| heading(step)[axis]).sum::<f64>());
        let [u, v] = heading(&cut);
        let progress = (u * ahead[0] + v * ahead[1]) / ahead[0].hypot(ahead[1]);
        assert!(progress >= -0.001 - 0.5 * u.hypot(v), "line {} runs {progress} backwards", cut.line);
    }
}

#[test]
fn rounded_polylines_run_under_a_wear_offset() {
    let polyline = prop_oneof![cam_polyline(0.02), cam_polyline(0.1), cam_polyline(0.5)];
    check(400, (polyline, side(), 0.001..0.1, corner_styles()), |(outline, side, radius, options)| {
        assert_smooth(&outline, side, radius, options);
        true
    });
}

#[test]
fn a_mirrored_contour_with_the_side_swapped_gives_the_mirrored_path() {
    let cases = (star(0.85, 20.0, 10, 1.0), side(), 0.1..4.0, corner_styles());
    let cut = check(500, cases, |(outline, side, radius, options)| {
        let options = options.with_lead(Lead::AroundCorner);
        let program = follow(Plane::XY, &outline, side, radius);
        let flip = |pose: &Pose| pose.with(Axis::X, -pose[Axis::X]);
        let mirror = |motion: &Move| match motion.shape() {
            Shape::Arc(arc) => {
                let center = [-arc.center()[0], arc.center()[1]];
                Move::arc(flip(motion.to()), Arc::new(Plane::XY, center, -arc.sweep()), FEED)
            }
            _ => Move::line(flip(motion.to()), FEED),
        };
        let mut mirrored = program.clone();
        mirrored.start = flip(&program.start);
        for op in &mut mirrored.ops {
            match &mut op.value {
                ContourOp::Op(Op::Move(motion)) => *motion = mirror(motion),
                ContourOp::Compensation(Compensation::On(offset)) => offset.side = side.opposite(),
                _ => {}
            }
        }
        let (mut expected, outcome) = (program.run_with(options), mirrored.run_with(options));
        for op in &mut expected.ops {
            if let Op::Move(motion) = &mut op.value {
                *motion = mirror(motion);
            }
        }
        assert_eq!(outcome.path(), expected.path());
        assert_eq!(outcome.error.map(|error| error.kind()), expected.error.map(|error| error.kind()));
        outcome.error.is_none()
    });
    assert!(cut > 0.5);
}

#[test]
fn the_radius_that_an_alarm_names_gets_past_that_place() {
    let named = check(1500, (star(0.85, 8.0, 20, 0.6), side(), 4.0..20.0), |(outline, side, radius)| {
        let run = |radius| follow(Plane::XY, &outline, side, radius).run().error;
        let Some(error) = run(radius).filter(|error| error.kind() != ErrorKind::Gouge) else { return false };
        let place = |radius| run(radius).map(|error| (error.kind(), error.location()));
        let fits = error.largest_radius().unwrap();
        assert!(fits < radius);
        assert_ne!(place(fits - 1e-6), place(radius));
        true
    });
    assert!(named > 0.1);
}

#[test]
fn a_reported_gouge_is_real_and_the_radius_that_it_names_clears_it() {
    let found = check(1500, (star(0.95, 3.0, 20, 0.3), side(), 2.0..12.0), |(outline, side, radius)| {
        let program = follow(Plane::XY, &outline, side, radius);
        let Some(error) = program.run().error.filter(|error| error.kind() == ErrorKind::Gouge) else {
            return false;
        };
        let unchecked = program.run_with(Options::new().with_neck_search(false));
        if unchecked.error.is_none() {
            assert!(clearance(&program, &unchecked, 400).0 < radius - 0.0005);
        }
        let smaller = follow(Plane::XY, &outline, side, error.largest_radius().unwrap()).run();
        assert!(smaller.error.is_none_or(|next| next.between() != error.between()), "{error}: {smaller:?}");
        true
    });
    assert!(found > 0.02);
}

#[test]
fn rounded_polylines_run_under_a_whole_radius() {
    check(200, (cam_polyline(0.3), side(), 0.1..1.5), |(outline, side, radius)| {
        assert_smooth(&outline, side, radius, Options::new());
        true
    });
}

#[test]
fn a_rounded_polygon_may_run_on_over_its_start() {
    check(200, (12..90u32, 0.5..9.0, side(), 0.005..0.1), |(sides, size, side, radius): (_, f64, _, _)| {
        let corner = |step: u32| {
            // The contour stops part of the way along a side that it has already cut.
            let [a, b] = [step, step.max(1) - 1]
                .map(|step| (f64::from(step) / f64::from(sides) * std::f64::consts::TAU).sin_cos());
            let share = if step == sides + 3 { 0.4 } else { 0.0 };
            [a.1 + share * (b.1 - a.1), a.0 + share * (b.0 - a.0)]
                .map(|value| (value * size * 1e3).round() / 1e3)
        };
        let outline = (0..sides + 4).map(|step| (corner(step), 0.0)).collect();
        follow(Plane::XY, &outline, side, radius).run().passes();
        true
    });
}

#[test]
fn rounded_tangent_arcs_run() {
    let moves = vec((-2.0..0.7, -1.0..1.0, 0.0..1.5, any::<bool>()), 3..20);
    check(
        600,
        (moves, side(), -2.3..0.4),
        |(moves, side, exponent): (Vec<(f64, f64, f64, bool)>, _, f64)| {
            let radius = 10f64.powf(exponent);
            let round = |point: [f64; 2]| point.map(|value| (value * 1e3).round() / 1e3);
            let (mut at, mut heading) = ([0.0; 2], 0.3_f64);
            let mut program = Program::from(-9.0, 0.0).side(side, radius).to(0.0, 0.0);
            for (exponent, aim, bend, straight) in moves {
                let (length, bend) = (10f64.powf(exponent), (3.0 * 10f64.powf(bend)).copysign(aim - heading));
                if straight {
                    at = [at[0] + length * heading.cos(), at[1] + length * heading.sin()];
                    program = program.through(&[round(at)]);
                    continue;
                }
                let center = [at[0] - bend * heading.sin(), at[1] + bend * heading.cos()];
                heading += (length / bend).clamp(-0.4, 0.4);
                at = [center[0] + bend * heading.sin(), center[1] - bend * heading.cos()];
                let (center, [u, v]) = (round(center), round(at));
                let bearing =
                    |point: [f64; 2]| ((point[0] - center[0]) / bend).atan2((center[1] - point[1]) / bend);
                let arc =
                    Arc::new(Plane::XY, center, bearing([u, v]) - bearing(program.at.in_plane(Plane::XY)));
                program = program.op(Move::arc(Pose::xyz(u, v, 0.0), arc, FEED));
            }
            let program = program.off().to(200.0, 0.0);
            let outcome = program.run();
            // Each arc's own ends disagree about its radius by up to 1.5 µm, on top of the tolerance.
            assert!(clearance(&program, outcome.passes(), 6).0 >= radius - 0.0025);
            true
        },
    );
}

fn any_number() -> impl Strategy<Value = f64> {
    let odd = prop::sample::select(vec![f64::NAN, f64::INFINITY, -1e300, 9e5, 1e-300, 1e-5, 1e-3]);
    prop_oneof![30 => (-3..4).prop_map(f64::from), 10 => -9.0..9.0, 1 => odd]
}

#[test]
fn no_input_panics_or_gives_a_value_that_is_not_finite() {
    let op = (0..24, vec(any_number(), 6));
    check(20_000, (vec(op, 1..24), corner_styles(), any::<bool>()), |(ops, options, lenient)| {
        let mut program = Program::from(0.0, 0.0).left(0.5).to(1.0, 0.0);
        for (kind, n) in ops {
            let to = Pose::xyz(n[0], n[1], 0.0);
            let conic = |conic| Move::new(to, Shape::Conic(conic), Rate::Rapid);
            program = match kind {
                0 => program.left(n[0] / 8.0),
                1 => program.off(),
                2 => program.with(Compensation::Suspend).with(Compensation::Realign),
                3 => program.with(Compensation::Resume),
                4 => program.with(Compensation::RoundCorner),
                5 => program.with(Compensation::SquareCorner),
                6 => program.height(n[0]),
                7 => program.op(Move::arc(to, Arc::new(Plane::XY, [n[2], n[3]], n[4]), FEED)),
                8 => program.op(conic(Conic::parabola(Plane::XY, [n[2], n[3]]))),
                9 => program.op(conic(Conic::ellipse(Plane::XY, [n[2], n[3]], [n[4], n[5]], n[0]))),
                10 | 11 => program.arc([n[0], n[1]], 90.0 * n[2]),
                _ => program.to(n[0], n[1]),
            };
        }
        let lead = if lenient { Lead::AroundCorner } else { Lead::Direct };
        let options =
            options.with_lead(lead).with_square_overcuts_as_warnings(lenient).with_neck_search(!lenient);
        let outcome = program.run_on(Compensator::<4>::with_window(program.start, options));
        assert_ne!(outcome.error.map(|error| error.kind()), Some(ErrorKind::NotDrained));
        // With compensation off, the stage passes on what it is given.
        let given = |op: &Sourced<Op>| {
            program.ops.iter().any(|given| format!("{:?}", given.value) == format!("Op({:?})", op.value))
        };
        for op in &outcome.ops {
            let Op::Move(motion) = op.value else { continue };
            assert!(motion.to().is_finite() || given(op), "{op:?}");
        }
        outcome.error.is_none()
    });
}

#[test]
fn a_contour_that_ends_in_steps_gives_the_same_ops_and_the_same_alarm() {
    let cases = (star(1.0, 8.0, 40, 0.6), plane(), side(), 0.01..14.0, corner_styles(), 0..4);
    let paused = check(600, cases, |(outline, plane, side, radius, options, ending)| {
        let mut program = follow(plane, &outline, side, radius);
        program.ops.truncate(program.ops.len() - if ending == 0 { 0 } else { 2 });
        let program = match ending {
            1 => program.op(Action::End),
            2 => program.off().end_block().op(Op::Dwell(1.0)).side(side, radius).to(99.0, 0.0).to(99.0, 50.0),
            3 => program.off().with(Compensation::Realign).to(99.0, 0.0),
            _ => program,
        };
        let (mut stage, mut ops, mut pauses) = (Compensator::new(program.start, options), Vec::new(), 0);
        for &op in &program.ops {
            let _ = stage.push_in_steps(op);
            ops.extend(std::iter::from_fn(|| stage.pop()));
            while stage.resume() != Ok(false) {
                ops.extend(std::iter::from_fn(|| stage.pop()));
                pauses += 1;
            }
        }
        let error = stage.finish().err();
        ops.extend(std::iter::from_fn(|| stage.pop()));
        let at_once = program.run_with(options);
        assert_eq!((ops, error), (at_once.ops, at_once.error));
        pauses > 2
    });
    assert!(paused > 0.2, "{paused} of the contours took several steps");
}
