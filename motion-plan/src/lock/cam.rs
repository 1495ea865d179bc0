//! Where the axes are at each angle of the spindle: a chain of links, averaged over a kernel.
//!
//! An average never leaves the convex hull of what it is taken over. So the tool stays on the line of a
//! straight thread, and never passes its end. Away from the corners an even thread is not changed at all.

use core::ops::Range;

use gcode_ir::{Real, Source};

use super::budget::{Allowance, Chain, Load, kernel_for};
use super::follower::{Reach, Spin};
use super::link::{Kernel, Link};
use crate::machine::Machine;
use crate::memory::Memory;
use crate::order::Order;
use crate::path::{HEADROOM, Pace, Path};
use crate::ring::Id;

/// How much faster than commanded the spindle may turn, where the axes allow.
const FASTEST: f64 = 1.15;
/// The follower is given at least this acceleration in turns a second squared, and enough for a speed that
/// swings by this share once a turn, where the axes allow.
const LEAST_ACCELERATION: f64 = 100.0;
const RIPPLE: f64 = 0.07;
/// A last link that turns off the thread is a run-out if it takes no more turns than this.
const LONGEST_RUN_OUT: f64 = 2.0;

pub(super) enum Links<const N: usize> {
    /// These pieces of the path.
    Pieces(Range<Id>),
    One(Link<N>),
}

/// The part of the last link that lifts the tool out. It has a kernel and a pace of its own, so that a slow
/// cross axis neither lengthens the lead-in nor cuts the thread short.
struct RunOut<const N: usize> {
    link: Link<N>,
    kernel: Kernel,
    loads: [Load; N],
}

pub(super) struct Cam<const N: usize> {
    links: Links<N>,
    /// The first piece's place and point, from which angles and travel are counted.
    zero: f64,
    origin: [f64; N],
    kernel: Kernel,
    loads: [Load; N],
    run_out: Option<RunOut<N>>,
    pub(super) reach: Reach,
}

impl<const N: usize> Cam<N> {
    /// The cam that starts at piece `first`, for a spindle at `speed` turns a second that may brake by
    /// `braking` turns a second squared. `None` if the axes cannot follow it.
    pub(super) fn new<R: Real, M: Memory>(
        links: Links<N>,
        first: Id,
        [speed, braking]: [f64; 2],
        path: &Path<R, N, M>,
        machine: &Machine<R, N>,
    ) -> Option<Self> {
        let [velocity, acceleration, jerk] = [&machine.velocity, &machine.acceleration, &machine.jerk]
            .map(|limits| core::array::from_fn::<_, N, _>(|i| limits[i].wide()));
        let least = Kernel { long: speed * machine.tick.wide(), short: speed * machine.tick.wide() };
        let mut cam = Self {
            links,
            zero: path.pieces[first].start,
            origin: path.pieces[first].origin,
            kernel: least,
            loads: [Load::default(); N],
            run_out: None,
            reach: Reach { speed, acceleration: 0.0, jerk: 0.0 },
        };
        cam.run_out =
            cam.lift(speed, &velocity, path).map(|link| RunOut { link, kernel: least, loads: cam.loads });

        let slopes = cam.with_chain(path, |chain| core::array::from_fn::<_, N, _>(|i| chain.steepest(i)));
        cam.reach.speed = least_of::<N>(|i| 0.999 * velocity[i] / slopes[i]).lesser(speed * FASTEST);
        if !(cam.reach.speed * (HEADROOM + 0.005) >= speed && cam.reach.speed.is_finite()) {
            return None;
        }
        let mut lift = [0.0; N];
        if let Some(RunOut { link, .. }) = &mut cam.run_out {
            let spare = |i: usize| 0.9999 * velocity[i] / cam.reach.speed - slopes[i];
            link.turns = link.turns.greater(1.0 / least_of::<N>(|i| spare(i) / link.travel[i].abs()));
            lift = link.travel.map(|travel| travel.abs() / link.turns);
        }
        // The more the follower may accelerate, the longer the lead-in. A tap needs it for its reversal.
        let share = if matches!(cam.links, Links::One(_)) { 0.5 } else { 0.3 };
        cam.reach.acceleration = least_of::<N>(|i| acceleration[i] / (slopes[i] / share + lift[i] / 0.5))
            .lesser(
                (RIPPLE * core::f64::consts::TAU * speed * speed + 1.5 * braking).greater(LEAST_ACCELERATION),
            );
        if cam.reach.acceleration < braking {
            return None;
        }

        let whole: [_; N] = core::array::from_fn(|i| {
            Allowance::new(acceleration[i], jerk[i], slopes[i] + lift[i], &cam.reach)
        });
        let shared = core::array::from_fn(|i| if lift[i] > 0.0 { whole[i].halved() } else { whole[i] });
        (cam.kernel, cam.loads) = cam.with_chain(path, |chain| kernel_for(chain, &shared, least));
        let mut loads = cam.loads;
        if let Some(out) = &mut cam.run_out {
            let left =
                core::array::from_fn(|i| if lift[i] > 0.0 { whole[i].less(&loads[i]) } else { whole[i] });
            let lone = out.link;
            (out.kernel, out.loads) = kernel_for(Chain { count: 1, link: &|_| lone }, &left, cam.kernel);
            out.link.start += out.kernel.half() - cam.kernel.half();
            loads = core::array::from_fn(|i| loads[i].plus(&out.loads[i]));
        }
        cam.reach.jerk =
            least_of::<N>(|i| loads[i].spare_jerk(jerk[i], cam.reach.speed, cam.reach.acceleration));
        (cam.reach.jerk > 0.0 && cam.reach.jerk.is_finite()).then_some(cam)
    }

    /// What the last link does across the thread, if that is a run-out.
    fn lift<R: Real, M: Memory>(
        &self,
        speed: f64,
        velocity: &[f64; N],
        path: &Path<R, N, M>,
    ) -> Option<Link<N>> {
        let before = self.ids().nth_back(1)?;
        let Pace::Thread(groove) = path.pieces[before].pace else { return None };
        let mut last = Link::of(path, before + 1, self.zero);
        let length = core::mem::take(&mut last.travel[usize::from(groove.along)]).abs();
        let turns_off = last.travel.iter().any(|travel| travel.abs() > 0.5 * length);
        let outruns =
            |i: usize| last.slopes(i).iter().any(|slope| slope.abs() * speed > HEADROOM * velocity[i]);
        (turns_off && (last.turns <= LONGEST_RUN_OUT || (0..N).any(outruns)))
            .then_some(Link { swell: 0.0, ..last })
    }

    fn ids(&self) -> Range<Id> {
        if let Links::Pieces(ids) = &self.links { ids.clone() } else { 0..1 }
    }

    /// The link `id`, without the run-out's lift.
    fn link<R: Real, M: Memory>(&self, id: Id, path: &Path<R, N, M>) -> Link<N> {
        match &self.links {
            Links::One(link) => *link,
            Links::Pieces(all) => {
                let mut link = Link::of(path, id, self.zero);
                if let Some(out) = self.run_out.as_ref().filter(|_| id + 1 == all.end) {
                    link.travel = core::array::from_fn(|i| link.travel[i] - out.link.travel[i]);
                }
                link
            }
        }
    }

    fn with_chain<R: Real, M: Memory, T>(&self, path: &Path<R, N, M>, work: impl FnOnce(Chain<N>) -> T) -> T {
        let Range { start, end } = self.ids();
        work(Chain { count: (end - start) as usize, link: &|index| self.link(start + index as Id, path) })
    }

    /// The first link that ends after `angle`, or else the last.
    fn id_at<R: Real, M: Memory>(&self, angle: f64, path: &Path<R, N, M>) -> Id {
        let (mut low, mut high) = (self.ids().start, self.ids().end - 1);
        while low < high {
            let middle = low + (high - low) / 2;
            (low, high) =
                if path.pieces[middle].end - self.zero > angle { (low, middle) } else { (middle + 1, high) };
        }
        low
    }

    /// The links that have a say between two angles.
    fn near<R: Real, M: Memory>(&self, [low, high]: [f64; 2], path: &Path<R, N, M>) -> Range<Id> {
        self.id_at(low - self.kernel.half(), path)..self.id_at(high + self.kernel.half(), path) + 1
    }

    /// How many turns before its first link the axes start, and how many after it they are in step.
    pub(super) fn lead_in(&self) -> f64 {
        self.kernel.half()
    }

    /// The angle from which on the axes rest at the end.
    pub(super) fn end<R: Real, M: Memory>(&self, path: &Path<R, N, M>) -> f64 {
        let end = self.link(self.ids().end - 1, path).end() + self.kernel.half();
        self.run_out.as_ref().map_or(end, |out| end.greater(out.link.end() + out.kernel.half()))
    }

    pub(super) fn source<R: Real, M: Memory>(&self, angle: f64, path: &Path<R, N, M>) -> Option<Source> {
        matches!(self.links, Links::Pieces(_)).then(|| path.pieces[self.id_at(angle, path)].source)
    }

    pub(super) fn point<R: Real, M: Memory>(&self, angle: f64, path: &Path<R, N, M>) -> [f64; N] {
        let near = self.near([angle; 2], path);
        let mut point =
            if near.start == self.ids().start { self.origin } else { path.pieces[near.start].origin };
        near.for_each(|id| self.link(id, path).add_to(&mut point, angle, &self.kernel));
        if let Some(out) = &self.run_out {
            out.link.add_to(&mut point, angle, &out.kernel);
        }
        point
    }

    /// The jerk that the follower has away from any corner.
    pub(super) fn even_jerk<R: Real>(&self, machine: &Machine<R, N>) -> f64 {
        least_of::<N>(|i| machine.jerk[i].wide() / self.loads[i].slope)
    }

    /// The jerk that the follower may use in the tick after `spin`. It is the reach's at least.
    pub(super) fn jerk<R: Real, M: Memory>(
        &self,
        spin: &Spin,
        path: &Path<R, N, M>,
        machine: &Machine<R, N>,
    ) -> f64 {
        let (tick, reach) = (machine.tick.wide(), &self.reach);
        let angles = [-1.0, 1.0].map(|way| spin.angle + way * reach.speed * tick);
        let bends = self.near(angles, path).any(|id| self.link(id, path).bends_within(angles, &self.kernel));
        let out = self.run_out.as_ref().filter(|out| angles[1] > out.link.start - out.kernel.half());
        let spare = |speed: f64, acceleration: f64| {
            least_of::<N>(|i| {
                let load = if bends {
                    self.loads[i]
                } else {
                    Load { slope: self.loads[i].slope, ..Load::default() }
                };
                out.map_or(load, |out| load.plus(&out.loads[i])).spare_jerk(
                    machine.jerk[i].wide(),
                    speed,
                    acceleration,
                )
            })
        };
        let acceleration = (spin.acceleration.abs() + spare(0.0, 0.0) * tick).lesser(reach.acceleration);
        spare((spin.speed.abs() + acceleration * tick).lesser(reach.speed), acceleration)
    }
}

/// The least of `value` over the axes. One that is not used divides by zero, and drops out.
fn least_of<const N: usize>(value: impl Fn(usize) -> f64) -> f64 {
    (0..N).map(value).fold(f64::INFINITY, f64::lesser)
}
