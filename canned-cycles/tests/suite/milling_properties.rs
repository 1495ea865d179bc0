//! Generated milling cycles, replayed against the model in `stock`.

use std::f64::consts::{PI, TAU};

use gcode_ir::{Axis, MillCut, WallSide};
use proptest::prelude::*;

use crate::inspection::{CLOSE, check_steps};
use crate::jobs::{any_face, any_finish, any_pocket, any_wall};
use crate::replay::seeded;
use crate::stock::{Leg, Point, apart, outside};

/// The direction in which `leg` runs at its start (0) or its end (1).
fn heading(leg: &Leg, end: f64) -> f64 {
    let [a, b] = [leg.at(end - 1e-4), leg.at(end + 1e-4)];
    (b[1] - a[1]).atan2(b[0] - a[0])
}

fn is_tangent(before: &Leg, after: &Leg) -> bool {
    (heading(before, 1.0) - heading(after, 0.0)).cos() > 1.0 - CLOSE
}

proptest! {
    #![proptest_config(seeded(512))]

    #[test]
    fn laps_clear_a_pocket_and_spare_its_wall(job in any_pocket(false)) {
        let MillCut::Pocket(pocket) = job.milling.cut else { unreachable!() };
        let cuts = job.check(|point| job.must_go(WallSide::Inside, [pocket.allowance, f64::INFINITY], point));
        job.check_wall(&cuts, WallSide::Inside, pocket.allowance);
        let span = [pocket.allowance + job.milling.cutter_radius, job.half()[0].min(job.half()[1])];
        job.check_laps(&cuts, WallSide::Inside, pocket.step_over, span);
    }

    #[test]
    fn a_spiral_clears_a_pocket_and_spares_its_wall(job in any_pocket(true)) {
        let MillCut::Pocket(pocket) = job.milling.cut else { unreachable!() };
        let cuts = job.check(|point| job.must_go(WallSide::Inside, [pocket.allowance, f64::INFINITY], point));
        job.check_wall(&cuts, WallSide::Inside, pocket.allowance);
        let arcs: Vec<Leg> = job.last_layer(&cuts).into_iter().filter(|leg| leg.arc.is_some()).collect();
        prop_assert!(arcs.windows(2).all(|pair| is_tangent(&pair[0], &pair[1])));
        let half_turns = arcs.iter().filter(|leg| leg.arc.unwrap().1 == job.milling.turn.sign() * PI);
        let steps: Vec<f64> = half_turns.map(|leg| leg.to[0].abs() - leg.from[0].abs()).collect();
        let mut growth = pocket.step_over;
        growth.width /= 2.0;
        check_steps(&steps, growth, job.half()[0] - job.milling.cutter_radius - pocket.allowance);
        prop_assert!(arcs.last().is_none_or(|leg| leg.arc.unwrap().1 == job.milling.turn.sign() * TAU));
    }

    #[test]
    fn laps_take_the_stock_off_a_wall(job in any_wall()) {
        let MillCut::Side(wall) = job.milling.cut else { unreachable!() };
        let cuts = job.check(|point| job.must_go(wall.side, [wall.allowance, wall.stock], point));
        job.check_wall(&cuts, wall.side, wall.allowance);
        let room = if wall.side == WallSide::Inside { job.half()[0].min(job.half()[1]) } else { f64::INFINITY };
        let span = [wall.allowance, wall.stock].map(|stock| (stock + job.milling.cutter_radius).min(room));
        job.check_laps(&cuts, wall.side, wall.step_over, span);
        for plunge in cuts.iter().filter(|leg| leg.is_vertical()) {
            prop_assert!((job.clearance(wall.side, plunge.to) - span[1]).abs() < CLOSE);
        }
        let lifts_at = job.clearance(wall.side, cuts.last().unwrap().to);
        prop_assert!((lifts_at - span[usize::from(wall.backs_off)]).abs() < CLOSE);
    }

    #[test]
    fn a_finishing_lap_follows_the_whole_wall_and_its_leads_spare_it(job in any_finish()) {
        let MillCut::Finish(lap) = job.milling.cut else { unreachable!() };
        let radius = job.milling.cutter_radius;
        let cuts = job.check(|point| job.must_go(lap.side, [0.0, radius], point));
        job.check_wall(&cuts, lap.side, 0.0);
        let start = [job.half()[0] + if lap.side == WallSide::Inside { -lap.standoff } else { lap.standoff }, 0.0];
        prop_assert!(apart(cuts[0].to, start) < CLOSE && apart(cuts.last().unwrap().to, start) < CLOSE);
        let path = job.last_layer(&cuts);
        let is_on_wall = |leg: &Leg| leg.samples().all(|point| job.clearance(lap.side, point) < radius + CLOSE);
        let sense = job.milling.turn.sign();
        prop_assert!(path.iter().filter(|leg| is_on_wall(leg)).all(|leg| leg.swept_area() * sense > -CLOSE));
        for pair in path.windows(2).filter(|pair| is_on_wall(&pair[0]) != is_on_wall(&pair[1])) {
            // A slot as wide as the cutter has no room for an arc.
            let has_room = lap.side == WallSide::Outside || job.half()[1] > radius + CLOSE;
            prop_assert!(is_tangent(&pair[0], &pair[1]) || !has_room, "{pair:?}");
        }
    }

    #[test]
    fn passes_clear_a_face_and_go_down_beside_it(job in any_face()) {
        let MillCut::Face(face) = job.milling.cut else { unreachable!() };
        let (radius, half) = (job.milling.cutter_radius, job.half());
        let cuts = job.check(|point| outside(half, 0.0, point) <= 0.0);
        let [along, across] = if face.along == Axis::X { [0, 1] } else { [1, 0] };
        for leg in &cuts {
            prop_assert!((leg.to[along].abs() - (half[along] + face.margin + radius)).abs() < CLOSE);
        }
        let onward = |point: Point, axis: usize| if face.from_plus[axis] { -point[axis] } else { point[axis] };
        let (mut edge, mut steps) = (-half[across], Vec::new());
        for pass in job.last_layer(&cuts).iter().filter(|leg| leg.from[along] * leg.to[along] < 0.0) {
            prop_assert_eq!(onward(pass.to, along) > 0.0, face.one_way || steps.len() % 2 == 0);
            prop_assert!((pass.from[across] - pass.to[across]).abs() < CLOSE);
            steps.push(onward(pass.to, across) + radius - edge);
            edge = onward(pass.to, across) + radius;
        }
        check_steps(&steps, face.step_over, 2.0 * half[across]);
    }
}
