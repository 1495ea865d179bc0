//! Threads. Each step makes one pass of one groove.

use core::f64::consts::TAU;

use gcode_ir::{Axis, Move, Pose, Rate, Shape, Thread, Threading};

use super::point::Point;
use super::thread_depths::ThreadDepths;
use crate::CycleError;
use crate::check::{self, Checked, ROUNDING, bounded, not_negative, positive, refuse_if, require};
use crate::queue::Queue;

#[derive(Clone, Debug)]
pub(super) struct Grooves {
    threading: Threading,
    depths: ThreadDepths,
    from: Point,
    /// Along the thread, towards its end.
    along: Point,
    /// From the root towards the crest.
    out: Point,
    /// The level of the way back, measured along `out`.
    clearance: f64,
    length: f64,
    done: u64,
}

impl Grooves {
    pub(super) fn new(threading: Threading, from: &Pose) -> Checked<Self> {
        let Threading { taper, run_out, ramps_in, .. } = threading;
        check::position(&threading.to)?;
        bounded([taper], "taper")?;
        bounded([threading.phase], "start angle")?;
        bounded(threading.clearance, "level")?;
        positive([threading.lead], "lead")?;
        require(threading.starts > 0, "count")?;
        not_negative(threading.run_out_rise.into_iter().chain([run_out]), "run-out")?;
        require(!ramps_in || run_out > ROUNDING, "run-out")?;
        let depths = ThreadDepths::new(threading.passes)?;

        let (from, end) = (Point::of(from), Point::of(&threading.to));
        let back = Point { x: threading.clearance.unwrap_or(from.x), ..from };
        let (along, out) = ((end - from).heading(Axis::Z)?, (back - end).heading(Axis::X)?);
        let length = (end - from).dot(along);
        let room = (back - end).dot(out) - (taper * out.x).max(0.0);
        refuse_if(room < -ROUNDING, CycleError::TaperPassesStart)?;
        refuse_if(room < depths.height() - ROUNDING, CycleError::ReturnInsideThread)?;
        refuse_if(taper.abs() > length + ROUNDING, CycleError::ThreadTooSteep)?;
        let ends = depths.flank_shift(depths.height()) + run_out * if ramps_in { 2.0 } else { 1.0 };
        refuse_if(ends >= length - ROUNDING, CycleError::ThreadTooShort)?;
        Ok(Self { threading, depths, from, along, out, clearance: back.dot(out), length, done: 0 })
    }

    pub(super) fn passes(&self) -> u64 {
        self.depths.count().saturating_mul(self.threading.starts.into())
    }

    pub(super) fn step(&mut self, queue: &mut Queue) -> bool {
        let starts = u64::from(self.threading.starts);
        let turns = self.threading.phase / TAU + (self.done % starts) as f64 / starts as f64;
        self.cut(self.depths.depth(self.done / starts), TAU * (turns - libm::floor(turns)), queue);
        queue.go_along(self.out, self.clearance, Rate::Rapid);
        queue.go_along(self.along, self.from.dot(self.along), Rate::Rapid);
        self.done += 1;
        let has_more = self.done < self.passes();
        if !has_more {
            queue.go(self.from, Rate::Rapid);
        }
        has_more
    }

    fn cut(&self, depth: f64, phase: f64, queue: &mut Queue) {
        let Threading { taper, run_out, run_out_rise, ramps_in, lead, .. } = self.threading;
        let end = Point::of(&self.threading.to) + self.out * (self.depths.height() - depth);
        let before_end = |rest: f64| end + Point { z: -self.along.z, x: taper / self.length } * rest;
        let span = self.length - self.depths.flank_shift(depth);
        let start = before_end(span);
        queue.go(if ramps_in { start.at(self.out, self.clearance) } else { start }, Rate::Rapid);

        let mut thread = Thread::new(Axis::Z, lead);
        thread.phase = phase;
        let mut follow = |to: Point| {
            queue.push(Move::new(to.on(queue.at()), Shape::Line, Rate::Thread(thread)));
            (thread.chained, thread.phase) = (true, 0.0);
        };
        if ramps_in {
            follow(before_end(span - run_out));
        }
        if run_out > ROUNDING {
            let risen = run_out_rise.map_or(self.clearance, |rise| end.dot(self.out) + rise);
            follow(before_end(run_out));
            follow(end.at(self.out, risen.min(self.clearance)));
        } else {
            follow(end);
        }
    }
}
