//! Makes sound moves from choices, and checks that a stage's moves are sound.

use std::f64::consts::PI;

use chipload::ir::{Arc, Feed, Move, Op, Plane, Pose, Rate, Shape};

use crate::choices::Choices;

/// A line or an arc in `plane`.
pub(crate) fn cut(choices: &mut Choices, from: Pose, plane: Plane, feed: Feed) -> Move {
    let (curved, point) = (choices.flag(), choices.near(from, &plane.axes()));
    if !curved || point == from {
        return Move::line(point, feed);
    }
    let sweep = f64::from(choices.byte() % 48 + 1) * PI / 24.0 * choices.turn().sign();
    let arc = Arc::new(plane, point.in_plane(plane), sweep);
    Move::arc(arc.point(&from, &from, 1.0), arc, feed)
}

/// Checks that `op` is finite and joins on at `at`, and moves `at` to its end. An arc's ends may differ in
/// radius by `slack` mm.
pub(crate) fn follow(at: &mut Pose, op: &Op, slack: f64) {
    let motion = match op {
        Op::Move(motion) => motion,
        Op::Dwell(seconds) => return assert!(seconds.is_finite() && *seconds >= 0.0),
        _ => return,
    };
    let bounds = motion.bounds(at);
    assert!(motion.to().is_finite() && bounds.min().is_finite() && bounds.max().is_finite(), "{motion:?}");
    assert!(motion.length(at).is_finite(), "{motion:?}");
    if let Shape::Arc(arc) = motion.shape() {
        let gap = arc.point(at, motion.to(), 1.0).distance(motion.to());
        let growth = arc.radius_at(motion.to()) - arc.radius_at(at);
        assert!(
            gap <= slack && growth.abs() <= slack,
            "{motion:?} does not start at {at:?}: {gap}, {growth}"
        );
    }
    match motion.rate() {
        Rate::Feed(feed) | Rate::Fixed(feed) | Rate::Tap { feed, .. } => {
            let (Feed::PerMinute(feed) | Feed::PerRevolution(feed)) = feed else { panic!("{feed:?}") };
            assert!(feed.is_finite() && feed > 0.0, "{motion:?}");
        }
        Rate::Thread(thread) => assert!(thread.lead.is_finite() && thread.lead > 0.0, "{motion:?}"),
        _ => {}
    }
    *at = *motion.to();
}
