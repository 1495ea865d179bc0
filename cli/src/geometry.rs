//! Moves as straight pieces.

use chipload::Axis;
use chipload::dialects::Setup;
use chipload::ir::{Move, Pose, Shape};

/// Bounds the work for a curve of absurd size.
const MOST_CHORDS: u32 = 1 << 16;

/// The corners after `from` of a polyline that stays within `sagitta` mm of `motion`. The last is its end.
pub fn corners(motion: &Move, from: &Pose, setup: &Setup, sagitta: f64) -> Vec<Pose> {
    let to = motion.to();
    let chords = |count: f64, point: &dyn Fn(f64) -> Pose| {
        let count = (count.ceil() as u32).clamp(1, MOST_CHORDS);
        (1..count).map(|index| point(f64::from(index) / f64::from(count))).collect()
    };
    let mut corners: Vec<Pose> = match motion.shape() {
        Shape::Arc(arc) => {
            let count = arc.sweep().abs() * (arc.radius_at(from) / (8.0 * sagitta)).sqrt();
            chords(count, &|fraction| arc.point(from, to, fraction))
        }
        Shape::Conic(conic) => {
            chords(conic.chords(from, to, sagitta).into(), &|fraction| conic.point(from, to, fraction))
        }
        // The bound for a full circle of this length holds for any less bent curve.
        Shape::Wrap(wrap) => {
            chords((motion.length(from) / sagitta).sqrt(), &|fraction| wrap.point(from, to, fraction))
        }
        Shape::DogLeg => dog_leg(from, to, setup),
        Shape::AxisByAxis(order) => {
            let arrive = |at: &mut Pose, &axis: &Axis| {
                at[axis] = to[axis];
                Some(*at)
            };
            order.iter().scan(*from, arrive).collect()
        }
        _ => Vec::new(),
    };
    corners.retain(|corner| corner != from && corner != to);
    corners.dedup();
    corners.push(*to);
    corners
}

/// Where the axes are as each of them arrives.
fn dog_leg(from: &Pose, to: &Pose, setup: &Setup) -> Vec<Pose> {
    let seconds = |axis: Axis| (to[axis] - from[axis]).abs() / setup.axes[axis.index()].max_velocity;
    let mut arrivals = Axis::ALL.map(seconds);
    arrivals.sort_by(f64::total_cmp);
    let position = |now: f64, axis: Axis| match seconds(axis) {
        time if time <= now * (1.0 + 1e-9) => to[axis],
        time => from[axis] + (to[axis] - from[axis]) * now / time,
    };
    arrivals.into_iter().map(|now| Pose::from_fn(|axis| position(now, axis))).collect()
}
