//! Round corners against `cavalier_contours`. It trims gouges away in silence, so it judges only the
//! geometry of contours that have none.

use cavalier_contours::core::math::Vector2;
use cavalier_contours::polyline::{PlineSource, PlineSourceMut, Polyline};
use gcode_ir::{Plane, Side};
use toolcomp::{Corners, Options};

use crate::generate::{check, follow, side, star};
use crate::ruler;

#[test]
fn offsets_agree_with_cavalier_contours() {
    let compared = check(600, (star(0.8, 25.0, 12, 0.7), side(), 0.05..5.0), |(outline, side, radius)| {
        let program = follow(Plane::XY, &outline, side, radius);
        let outcome = program.run_with(Options::new().with_corners(Corners::Round));
        let mut polyline = Polyline::new();
        outline.iter().for_each(|&([x, y], sweep)| polyline.add(x, y, (sweep / 4.0).tan()));
        if outcome.error.is_some() || polyline.scan_for_self_intersect() {
            return false;
        }
        let offsets = polyline.parallel_offset(if side == Side::Left { radius } else { -radius });
        let [theirs] = &offsets[..] else { panic!("{} pieces, yet no alarm", offsets.len()) };
        let ours = ruler::cuts(&program, &outcome);
        for [x, y] in ours.iter().flat_map(|cut| cut.samples(8)) {
            assert!(theirs.closest_point(Vector2::new(x, y), 1e-9).unwrap().distance < 0.001);
        }
        for vertex in theirs.iter_vertexes() {
            assert!(ruler::distance_to_all(&ours, [vertex.x, vertex.y]) < 0.001);
        }
        let length: f64 = ours.iter().map(|cut| cut.motion.length(&cut.from)).sum();
        assert!((length - theirs.path_length()).abs() < 0.002);
        true
    });
    assert!(compared > 0.6, "only {compared} of the contours were compared");
}
