//! Where the holes of each pattern lie, and in what order they are cut.

use std::f64::consts::FRAC_PI_2;

use gcode_ir::{Axis, Cycle, Holes, Op, Pattern, Pose, Rate};

use crate::replay::{ABOVE, FEED, expand, spell};

fn holes(first: [f64; 2], last: [f64; 2], count: u32, pattern: Pattern) -> Holes {
    let mut holes = Holes::new(Pose::xyz(first[0], first[1], 0.0), 1.0, -2.0, FEED);
    (holes.last, holes.count, holes.pattern) = (Pose::xyz(last[0], last[1], 0.0), count, pattern);
    holes
}

fn drilled(holes: Holes) -> String {
    let places = expand(&Cycle::Holes(holes), ABOVE).unwrap().into_iter().filter_map(|op| match op {
        Op::Move(motion) if motion.rate() != Rate::Rapid => {
            let [x, y] = [Axis::X, Axis::Y].map(|axis| (motion.to()[axis] * 1e6).round() / 1e6 + 0.0);
            Some(format!("{x},{y}"))
        }
        _ => None,
    });
    places.collect::<Vec<_>>().join(" ")
}

fn grid(columns: u32, rows: u32, edge_only: bool) -> String {
    let last = [f64::from(columns) - 1.0, 0.0];
    drilled(holes([0.0; 2], last, columns, Pattern::Grid { rows, step: [0.0, 1.0], edge_only }))
}

#[test]
fn a_row_is_evenly_spaced() {
    assert_eq!(drilled(holes([1.0, 1.0], [7.0, -2.0], 4, Pattern::Row)), "1,1 3,0 5,-1 7,-2");
    assert_eq!(drilled(holes([1.0, 1.0], [7.0, -2.0], 1, Pattern::Row)), "1,1");
}

#[test]
fn an_arc_steps_either_way_from_its_first_hole() {
    let arc = |step| drilled(holes([13.0, 24.0], [0.0; 2], 3, Pattern::Arc { center: [10.0, 20.0], step }));
    assert_eq!(arc(FRAC_PI_2), "13,24 6,23 7,16");
    assert_eq!(arc(-FRAC_PI_2), "13,24 14,17 7,16");
}

#[test]
fn a_grid_is_cut_to_and_fro() {
    assert_eq!(grid(3, 3, false), "0,0 1,0 2,0 2,1 1,1 0,1 0,2 1,2 2,2");
    let turned = Pattern::Grid { rows: 2, step: [-4.0, 3.0], edge_only: false };
    assert_eq!(drilled(holes([0.0; 2], [3.0, 4.0], 2, turned)), "0,0 3,4 -1,7 -4,3");
}

#[test]
fn a_grids_edge_leaves_out_the_inner_holes_and_no_others() {
    for (columns, rows) in (1..6).flat_map(|columns| (1..6).map(move |rows| (columns, rows))) {
        let is_on_edge = |place: &&str| {
            let (x, y) = place.split_once(',').unwrap();
            [0, columns - 1].contains(&x.parse().unwrap()) || [0, rows - 1].contains(&y.parse().unwrap())
        };
        let full = grid(columns, rows, false);
        assert_eq!(
            grid(columns, rows, true),
            full.split(' ').filter(is_on_edge).collect::<Vec<_>>().join(" ")
        );
    }
}

#[test]
fn a_list_is_cut_in_order_as_far_as_its_count() {
    let list = Pattern::List([[2.0, 3.0], [-4.0, 5.0], [6.0, -7.0], [8.0, 9.0]]);
    assert_eq!(drilled(holes([1.0, 1.0], [0.0; 2], 5, list)), "1,1 2,3 -4,5 6,-7 8,9");
    assert_eq!(drilled(holes([1.0, 1.0], [0.0; 2], 2, list)), "1,1 2,3");
}

#[test]
fn repeats_stay_at_the_hole_and_the_tool_may_go_back_to_the_first() {
    let mut row = holes([1.0, 0.0], [5.0, 0.0], 2, Pattern::Row);
    (row.repeats, row.retract, row.returns_to_first) = (2, 9.0, true);
    assert_eq!(spell(&Cycle::Holes(row), ABOVE), "rX1 r1 f-2 r1 f-2 r9 rX5 r1 f-2 r1 f-2 r9 rX1");
}

#[test]
fn a_pattern_of_no_holes_does_not_move() {
    let mut unrepeated = holes([1.0, 0.0], [5.0, 0.0], 2, Pattern::Row);
    unrepeated.repeats = 0;
    let rowless =
        holes([1.0, 0.0], [5.0, 0.0], 3, Pattern::Grid { rows: 0, step: [0.0, 1.0], edge_only: true });
    for empty in [unrepeated, rowless, holes([1.0, 0.0], [5.0, 0.0], 0, Pattern::Row)] {
        assert_eq!(spell(&Cycle::Holes(empty), ABOVE), "");
    }
}
