//! `run`: the totals of a simulated job.

use std::collections::BTreeMap;
use std::io::Write;

use chipload::{Axis, Job, LOOK_AHEAD};
use serde::Serialize;

use crate::failure::Failure;
use crate::operator::TimedControl;
use crate::session::{Outcome, Session, Text};
use crate::simulation::{Ending, simulate};
use crate::spindle;
use crate::tally::{Tally, ToolTime};
use crate::terminal::clock;
use crate::trace::Note;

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
    let ending = simulate(session, &mut job, events, |tally, now| session.note_progress(tally.source, now))?;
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
