//! Cases that the property tests once found.

use gcode_ir::{Feed, Move, Pose};
use motion_plan::Control;

use crate::bench::Bench;
use crate::generate::{Course, Stroke, Way};
use crate::judge::Rig;
use crate::properties::drive;

fn line(length: f64) -> Stroke {
    Way::Line { turn: 0.0, length }.into()
}

fn turning(toward: [f64; 3], way: Way) -> Stroke {
    Stroke { toward: [toward[0], toward[1], toward[2], 0.0, 0.0, 0.0], ..way.into() }
}

#[test]
fn a_small_ring_full_of_overhangs_still_moves() {
    let chords = Way::Chords { count: 6, length: 0.5, turn: 0.3 };
    let arc = Way::Arc { plane: 0, radius: 1.0, length: 1.0, kink: 0.0, rise: 0.0 };
    for tolerance in [0.002, 0.01, 0.1] {
        let rig = Rig { tolerance, ..Rig::mill() };
        for strokes in [
            [line(0.328), line(0.0039), turning([0.0, 1.0, 0.0], chords.clone())],
            [arc.clone().into(), line(0.01), line(1.0)],
        ] {
            drive::<f64, 16>(&rig, Course::new(&rig, &strokes), &[]);
        }
    }
}

#[test]
fn a_stop_that_falls_short_by_rounding_does_not_back_up() {
    let rig = Rig {
        tolerance: 0.0030721853712543995,
        start: [2000.0, 2000.0, 2000.0, 0.0, 0.0, 0.0],
        ..Rig::mill()
    };
    let strokes = [
        line(1.0),
        Stroke {
            feed: Some(3.0000000000000004),
            ..Way::Chords { count: 23, length: 0.02881442986067726, turn: 0.0 }.into()
        },
        turning(
            [0.0, -0.03561760061568351, -0.16358806468507156],
            Way::Line { turn: 3.0629332899632074, length: 0.25011408710231386 },
        ),
        Way::Arc { plane: 0, radius: 5266.8797450536285, length: 5.435939959832525, kink: 0.0, rise: 0.0 }
            .into(),
    ];
    let interruptions = [
        (177, Control::DryRun(Some(25.94474232070462))),
        (10, Control::FeedOverride(0.0)),
        (160, Control::FeedOverride(1.989692763027693)),
        (277, Control::FeedOverride(0.0)),
        (158, Control::Resume),
    ];
    drive::<f64, 256>(
        &rig,
        Course::new(&rig, &strokes),
        &interruptions.map(|(polls, control)| (polls, Some(control))),
    );
}

/// Soft axes beside a stiff one, and a fine tolerance: short ticks, in which rounding is a large jerk.
fn soft_rig() -> Rig {
    let axes = vec![[44.0, 100.0, 333.0], [10.0, 3900.0, 13_000.0], [10.0, 100.0, 333.0]];
    Rig { axes, tolerance: 0.002, ..Rig::mill() }
}

#[test]
fn the_rounding_of_f32_does_not_show_between_spans() {
    let arc = |plane, radius, length| Way::Arc { plane, radius, length, kink: 0.0, rise: 0.0 }.into();
    for length in (1..12).map(|step| 0.997 * f64::from(step)) {
        let strokes =
            [line(1.0), line(length), arc(2, 29_078.0, length), arc(0, 1.0, 1.0), arc(0, -9.0, length)];
        drive::<f32, 128>(&soft_rig(), Course::new(&soft_rig(), &strokes), &[]);
    }
}

#[test]
fn an_override_cut_while_braking_still_stops_in_time_in_f32() {
    for tenths in 300..320 {
        let end = f64::from(tenths) / 10.0;
        let cut = Move::line(Pose::xyz(end, 0.0, 0.0), Feed::PerMinute(2400.0));
        let mut bench = Bench::<f32, 128>::new(&soft_rig(), [cut.into()], Vec::new());
        while bench.x() < end - 14.0 && bench.step() {}
        bench.planner.control(Control::FeedOverride(0.1));
        bench.finish();
        assert_eq!(bench.x(), end);
    }
}

#[test]
fn moves_too_short_to_plan_leave_no_gap() {
    let creep =
        (1..=200).map(|i| Move::rapid(Pose::xyz(f64::from(i) * 9e-8, 0.0, 0.0)).with_exact_stop(true));
    let ops = creep.chain([Move::rapid(Pose::xyz(1.0, 0.0, 0.0))]).map(Into::into);
    let mut bench: Bench = Bench::new(&soft_rig(), ops, Vec::new());
    bench.finish();
    assert_eq!(bench.x(), 1.0);
}

#[test]
fn a_hold_that_rests_a_few_ulps_before_a_stop_can_be_resumed() {
    let axes = vec![
        [10.648008197357806, 389.14540199037435, 1703.6688224187783],
        [10.000000000000002, 865.0729047008987, 2883.576349002996],
        [10.000000000000002, 100.00000000000004, 2633.1462316164957],
        [10.000000000000002, 3990.1367328284978, 13300.455776094994],
        [10.000000000000002, 326.91378971687544, 1089.7126323895848],
    ];
    let rig = Rig { axes, tolerance: 0.0023602961617891203, ..Rig::mill() };
    let toward = [
        -0.7373700672448049,
        -0.08281299241717373,
        0.5735520086714483,
        0.6804503719674366,
        -0.49137024535924745,
        0.0,
    ];
    let stroke = Stroke { toward, ..Way::Line { turn: 0.4645521253378371, length: 5.25943344132704 }.into() };
    let holds = [[44, 295], [83, 23], [7, 89], [623, 300]]
        .map(|[moving, held]| [(moving, Some(Control::Hold)), (held, Some(Control::Resume))]);
    drive::<f64, 256>(&rig, Course::new(&rig, &[stroke]), holds.as_flattened());
}

#[test]
fn a_helix_narrower_than_the_tolerance_is_followed() {
    let rig = Rig { tolerance: 0.2635188525242406, ..Rig::mill() };
    let arc = |radius, length, rise| Way::Arc { plane: 2, radius, length, kink: 0.0, rise }.into();
    let strokes = [arc(0.207040080307708, 1.332504199351083, 0.6385873731561076), arc(1.0, 1.0, 0.0)];
    drive::<f32, 64>(
        &rig,
        Course::new(&rig, &strokes),
        &[(35, Some(Control::Hold)), (200, Some(Control::Resume))],
    );
}
