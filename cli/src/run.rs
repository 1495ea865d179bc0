//! `run`, and the loop that drives a job with no hardware attached.

use std::collections::BTreeMap;
use std::io::Write;
use std::time::Duration;

use chipload::{Axis, Backend, Control, Diagnostic, Job, JobError, LOOK_AHEAD, Status};
use serde::Serialize;

use crate::failure::Failure;
use crate::operator::{Operator, TimedControl};
use crate::session::{Outcome, Session, Text};
use crate::spindle;
use crate::tally::{Tally, ToolTime};
use crate::terminal::clock;
use crate::trace::Note;

pub enum Ending {
    Done,
    /// Aborted, or paused for good.
    Stopped,
    Alarm(Diagnostic),
}

impl Ending {
    pub fn outcome(&self) -> Outcome {
        if matches!(self, Self::Alarm(_)) { Outcome::Alarm } else { Outcome::Finished }
    }
}

/// Runs `job` to its end. Stops and tool changes go on at once.
pub fn simulate<B: Backend<Error: Into<Failure>>, const N: usize>(
    session: &Session,
    job: &mut Job<Text, B, f64, N>,
    events: &[TimedControl],
) -> Result<Ending, Failure> {
    simulate_watched(session, job, events, |_, _| {})
}

/// The same, showing the backend and the time to `watch` before each poll.
fn simulate_watched<B: Backend<Error: Into<Failure>>, const N: usize>(
    session: &Session,
    job: &mut Job<Text, B, f64, N>,
    events: &[TimedControl],
    watch: impl Fn(&B, Duration),
) -> Result<Ending, Failure> {
    if let Some(alarm) = &session.overrun {
        session.tell(alarm);
        return Ok(Ending::Alarm(alarm.clone()));
    }
    let (mut operator, mut aborted) = (Operator::new(events), false);
    job.set_following(spindle::following());
    loop {
        let now = job.summary().time;
        watch(job.backend(), now);
        while let Some(control) = operator.due(now) {
            aborted |= control == Control::Abort;
            job.control(control);
        }
        match job.poll() {
            Ok(Status::Warning(warning)) => session.tell(&warning),
            Ok(Status::Request(_)) => job.acknowledge(),
            Ok(Status::Paused) if operator.abandons(job.summary().time) => return Ok(Ending::Stopped),
            Ok(Status::Done) => return Ok(if aborted { Ending::Stopped } else { Ending::Done }),
            Ok(_) => {}
            Err(JobError::Alarm(alarm)) => {
                session.tell(&alarm);
                return Ok(Ending::Alarm(alarm));
            }
            Err(JobError::Backend(error)) => return Err(error.into()),
            Err(JobError::Steps(error)) => return Err(Failure::Simulation(error.to_string())),
            Err(_) => return Err(Failure::Simulation("the job failed".into())),
        }
    }
}

#[derive(Serialize)]
struct Totals<'a> {
    seconds: f64,
    pulses: u64,
    position: BTreeMap<Axis, f64>,
    cutting_distance: f64,
    rapid_distance: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    lead_in: Option<f64>,
    extents: BTreeMap<Axis, [f64; 2]>,
    tools: Vec<ToolTime>,
    runs: u64,
    finished: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    alarm: Option<Note<'a>>,
}

pub fn print<const N: usize>(
    session: &Session,
    tape: Text,
    events: &[TimedControl],
    json: bool,
    out: &mut impl Write,
) -> Result<Outcome, Failure> {
    let machine = &session.machine;
    let mut job = Job::<_, _, f64, N>::sized(
        machine,
        tape,
        Tally::new(spindle::simulator(machine).with_drives(machine.drives())),
        LOOK_AHEAD,
    )?;
    let ending =
        simulate_watched(session, &mut job, events, |tally, now| session.note_progress(tally.source, now))?;
    session.progress.clear();
    if let Ending::Done = ending {
        session.save(&job.saved())?;
    }
    let summary = job.summary();
    let tools = job.backend_mut().tools.stop(summary.time);
    let (tally, backend) = (job.backend(), &job.backend().simulator);
    let extent = |axis: Axis| tally.reach(axis).map(|steps| machine.position_after(axis, steps));
    let end = job.motors().pose_at(&Axis::ALL.map(|axis| backend.steps(axis)));
    let totals = Totals {
        seconds: summary.time.as_secs_f64(),
        pulses: backend.pulses(),
        position: machine.axes().map(|axis| (axis, end[axis])).collect(),
        cutting_distance: summary.cutting_distance,
        rapid_distance: summary.rapid_distance,
        lead_in: (summary.lead_in > 0.0).then_some(summary.lead_in),
        extents: machine.axes().map(|axis| (axis, extent(axis))).collect(),
        tools,
        runs: backend.runs(),
        finished: matches!(ending, Ending::Done),
        alarm: if let Ending::Alarm(alarm) = &ending { Some(Note::of(alarm, session)) } else { None },
    };
    if json {
        serde_json::to_writer(&mut *out, &totals).map_err(std::io::Error::from)?;
        writeln!(out)?;
    } else {
        describe(&totals, machine.dialect().is_lathe(), out)?;
    }
    Ok(ending.outcome())
}

fn describe(totals: &Totals<'_>, is_lathe: bool, out: &mut impl Write) -> std::io::Result<()> {
    let Totals { seconds, pulses, cutting_distance: cutting, rapid_distance: rapid, runs, .. } = *totals;
    writeln!(out, "cycle time  {seconds:.3} s ({})", clock(seconds))?;
    if totals.tools.iter().any(|time| time.tool.is_some()) {
        for &ToolTime { tool, seconds: spent } in &totals.tools {
            let name = tool.map_or("no tool".into(), |tool| format!("T{tool}"));
            let share = if seconds > 0.0 { 100.0 * spent / seconds } else { 0.0 };
            writeln!(out, "  {name:<9} {} {share:5.1} %", clock(spent))?;
        }
    }
    writeln!(out, "distance    {:.1} mm ({cutting:.1} cutting, {rapid:.1} rapid)", cutting + rapid)?;
    if let Some(lead_in) = totals.lead_in {
        writeln!(out, "lead-in     {lead_in:.2} mm before a thread is in step")?;
    }
    for (index, (axis, [low, high])) in totals.extents.iter().enumerate() {
        writeln!(out, "{:<11} {axis} {low:9.3} to {high:9.3}", if index == 0 { "extents" } else { "" })?;
    }
    writeln!(out, "pulses      {pulses} in {runs} runs")?;
    let position: Vec<_> =
        totals.position.iter().map(|(axis, position)| format!("{axis}{position:.4}")).collect();
    writeln!(out, "{}  {}", if totals.finished { "ends at   " } else { "stopped at" }, position.join(" "))?;
    if is_lathe { writeln!(out, "            (X is a radius)") } else { Ok(()) }
}
