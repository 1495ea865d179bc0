//! Threads and taps from text to pulses, against the simulated spindle's true angle.

use std::time::Duration;

use chipload::steps::{Command, Offer, ScheduleError, SpindleModel, SpindleReading, Tick};
use chipload::{Axis, Backend, Control, Job, JobError, Machine, Simulator, Status, plan::Following};

use crate::rig::{Failure, MILLISECOND};

/// Plays in simulated real time, and notes the spindle's angle at each pulse of Z.
struct Lathe {
    simulator: Simulator,
    /// The pulses that have not been played, and the count before them.
    queued: std::collections::VecDeque<(Tick, i64, u32)>,
    count: i64,
    /// Each pulse's line, the Z in mm at which it is due, and the angle in turns.
    marks: Vec<(u32, f64, f64)>,
    is_read: bool,
}

impl Backend for Lathe {
    type Error = ScheduleError;

    fn clock_rate(&self) -> u32 {
        self.simulator.clock_rate()
    }

    fn offer(&mut self, command: &Command) -> Result<Offer, ScheduleError> {
        let offer = self.simulator.offer(command)?;
        if let (Offer::Taken, Command::Run(run)) = (offer, command)
            && run.axis == Axis::Z
        {
            self.queued.extend(run.pulses().map(|at| (at, run.direction.sign().into(), run.source.line())));
        }
        Ok(offer)
    }

    fn now(&mut self) -> Result<Tick, ScheduleError> {
        self.simulator.now()
    }

    fn spindle(&mut self) -> Result<Option<SpindleReading>, ScheduleError> {
        Ok(self.simulator.spindle()?.filter(|_| self.is_read))
    }
}

impl Lathe {
    fn play(&mut self) {
        self.simulator.advance(MILLISECOND / 3).unwrap();
        let now = self.simulator.now().unwrap();
        while let Some(&(at, sign, line)) = self.queued.front().filter(|(at, ..)| *at <= now) {
            self.queued.pop_front();
            let z = (self.count as f64 + sign as f64 / 2.0) / 1000.0;
            self.marks.extend(self.simulator.spindle_angle(at).map(|angle| (line, z, angle)));
            self.count += sign;
        }
    }

    /// How far the pulses of `line` between two values of Z are at worst from the nearest of `starts` even
    /// helices of `lead`, one of which passes Z0 on the index. In mm.
    fn error(&self, line: u32, [low, high]: [f64; 2], lead: f64, starts: f64) -> f64 {
        let marks = self.marks.iter().filter(|mark| mark.0 == line && (low..=high).contains(&mark.1));
        let grooves = marks.map(|&(_, z, angle)| (angle + z / lead) * starts);
        grooves.map(|grooves| (grooves - grooves.round()).abs() * lead / starts).reduce(f64::max).unwrap()
    }
}

type Run<'a> = Job<&'a [u8], Lathe>;

fn job<'a>(dialect: &str, program: &'a str) -> Run<'a> {
    let machine = Machine::from_toml(&format!("dialect = '{dialect}'")).unwrap();
    let spindle = SpindleModel::new(4096).with_ripple(0.05, 1.0).with_droop(0.05, 7.3);
    let simulator = Simulator::new().with_queue(100 * MILLISECOND).with_spindle(spindle);
    let lathe = Lathe { simulator, queued: [].into(), count: 0, marks: Vec::new(), is_read: true };
    let mut job = Job::new(&machine, program.as_bytes(), lathe).unwrap();
    job.set_following(Following::new().with_braking(3000.0).with_patience(Duration::from_secs(2)));
    job
}

/// Runs until it is done or paused, with `meddle` called before each poll.
fn run(job: &mut Run<'_>, mut meddle: impl FnMut(&mut Run<'_>)) -> Result<Status, Failure> {
    for _ in 0..1_000_000 {
        meddle(job);
        match job.poll()? {
            status @ (Status::Done | Status::Paused) => return Ok(status),
            Status::Busy => job.backend_mut().play(),
            _ => {}
        }
    }
    panic!("the job is stuck");
}

#[test]
fn passes_at_300_and_900_fall_in_one_groove() {
    let program = "O1\nM03 S300\nG00 X20.0\nG92 X19.4 Z-30.0 F1.5\nS900\nG92 X19.0 Z-30.0 F1.5\nM30\n";
    for dialect in ["gsk980tdc", "yh990"] {
        let mut job = job(dialect, program);
        assert_eq!(run(&mut job, |_| {}), Ok(Status::Done));
        let lead_in = job.summary().lead_in;
        // The way back is on the same line, and is no part of the groove.
        let marks = &mut job.backend_mut().marks;
        let mut before = 0.0;
        marks.retain(|&(_, z, _)| std::mem::replace(&mut before, z) > z);
        let errors = [4, 6].map(|line| job.backend().error(line, [lead_in - 30.0, -lead_in], 1.5, 1.0));
        println!("{dialect}: {errors:.4?} mm at 300 and 900 r/min, after {lead_in:.2} mm");
        assert!(errors.iter().all(|&error| error < 0.01) && (0.5..2.0).contains(&lead_in));
        assert_eq!(job.backend().simulator.steps(Axis::Z), 0);
    }
}

#[test]
fn three_starts_are_a_third_of_a_turn_apart() {
    let mut job = job("gsk980tdc", "M03 S300\nG00 X20.0\nG92 X19.4 Z-30.0 F4.5 J0 L3\nM30\n");
    assert_eq!(run(&mut job, |_| {}), Ok(Status::Done));
    let (lead_in, lathe, mut before) = (job.summary().lead_in, job.backend_mut(), 0.0);
    lathe.marks.retain(|&(_, z, _)| std::mem::replace(&mut before, z) > z);
    let error = lathe.error(3, [lead_in - 30.0, -lead_in], 4.5, 3.0);
    println!("three starts: {error:.4} mm");
    let middles = lathe.marks.iter().filter(|mark| (mark.1 + 18.0005).abs() < 1e-6);
    let thirds: Vec<_> = middles.map(|mark| (mark.2 * 3.0).round().rem_euclid(3.0)).collect();
    assert!(error < 0.01 && thirds == [0.0, 1.0, 2.0], "{thirds:?}");
}

#[test]
fn a_tap_follows_through_its_reversal() {
    for dialect in ["gsk980tdc", "yh990"] {
        let mut job = job(dialect, "O1\nM03 S300\nG33 Z-15.0 F1.5\nM30\n");
        assert_eq!(run(&mut job, |_| {}), Ok(Status::Done));
        let error = job.backend().error(3, [-99.0, -job.summary().lead_in], 1.5, 1.0);
        let depth = job.backend().marks.iter().map(|mark| mark.1).fold(0.0, f64::min);
        println!("{dialect}: a tap is {error:.4} mm from its helix, and reaches Z{depth:.3}");
        assert!(error < 0.01 && (depth + 15.0).abs() < 0.1 && job.backend().count == 0);
    }
}

const PASS: &str = "M03 S600\nG32 Z-20.0 F1.5\nG00 X10.0\nG00 Z0.0\nM30\n";

#[test]
fn a_longer_lead_still_follows_and_one_of_50_ms_is_an_alarm() {
    let [mut slack, mut blind] = [4, 60].map(|milliseconds| {
        let mut job = job("gsk980tdc", PASS);
        job.set_following_lead(Duration::from_millis(milliseconds));
        job
    });
    assert_eq!(run(&mut slack, |_| {}), Ok(Status::Done));
    assert!(slack.backend().error(2, [-19.0, -1.0], 1.5, 1.0) < 0.01);
    assert!(matches!(run(&mut blind, |_| {}), Err(JobError::Alarm(_))));
}

#[test]
fn a_hold_waits_for_the_end_of_the_pass() {
    let mut job = job("gsk980tdc", PASS);
    let hold = |job: &mut Run<'_>| {
        if job.backend().count < -5000 {
            job.control(Control::FeedOverride(0.1));
            job.control(Control::Hold);
        }
    };
    assert_eq!(run(&mut job, hold), Ok(Status::Paused));
    assert_eq!([Axis::X, Axis::Z].map(|axis| job.backend().simulator.steps(axis)), [10_000, -20_000]);
    assert!(job.backend().error(2, [-19.0, -1.0], 1.5, 1.0) < 0.01);
}

#[test]
fn an_encoder_that_is_missing_or_fails_is_an_alarm_that_loses_no_position() {
    for (from, reach) in [(1, 0..=0), (-5000, -7500..=-5000)] {
        let mut job = job("gsk980tdc", PASS);
        let outcome = run(&mut job, |job| job.backend_mut().is_read = job.backend().count > from);
        let Err(JobError::Alarm(alarm)) = outcome else { panic!("{outcome:?}") };
        assert!(alarm.to_string().contains("404") && alarm.to_string().contains("encoder"), "{alarm}");
        assert!(reach.contains(&job.backend().count) && job.motors().lost().is_empty());
    }
}

#[test]
fn a_thread_that_the_axis_cannot_follow_is_an_alarm_before_the_pass() {
    let mut job = job("gsk980tdc", "M03 S1000\nG32 Z-50.0 F7.9\nM30\n");
    let Err(JobError::Alarm(alarm)) = run(&mut job, |_| {}) else { panic!("no alarm") };
    assert!(alarm.to_string().contains("406") && job.backend().simulator.pulses() == 0, "{alarm}");
}
