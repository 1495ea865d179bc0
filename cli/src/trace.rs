//! `trace`: the tool path as JSON Lines, in the positions that the control displays.

use std::io::{self, Write};

use chipload::ir::{Action, Coolant, Feed, Move, Op, Query, Rate, Shape, Signal, Sourced, Turn};
use chipload::{Axis, Diagnostic, Dialect, PathItem, ToolPath};
use serde::Serialize;

use crate::failure::Failure;
use crate::foresight::Lookout;
use crate::report::Report;
use crate::session::{Outcome, Session, Text};

/// A diagnostic as JSON.
#[derive(Serialize)]
pub struct Note<'a> {
    op: String,
    line: u32,
    #[serde(skip_serializing_if = "Option::is_none")]
    file: Option<&'a str>,
    column: u32,
    code: String,
    message: String,
}

impl<'a> Note<'a> {
    pub fn of(diagnostic: &'a Diagnostic, session: &Session) -> Self {
        let Report { severity, line, column, code, message, .. } = session.report(diagnostic);
        Self { op: severity.to_string(), line, file: diagnostic.file(), column, code, message }
    }
}

pub fn print(session: &Session, tape: Text, out: &mut impl Write) -> Result<Outcome, Failure> {
    let mut tracer = Tracer { dialect: session.machine.dialect(), out };
    let mut path = ToolPath::new(&session.machine, tape);
    let mut lookout = Lookout::default();
    let alarm = loop {
        match path.next() {
            Some(Ok(PathItem::Op(op))) => {
                tracer.op(&op, path.file_name(op.source))?;
                if let Some(alarm) = lookout.pass(session, op.source) {
                    break alarm;
                }
            }
            Some(Ok(PathItem::Warning(warning))) => tracer.note(&Note::of(&warning, session))?,
            Some(Ok(_)) => {}
            Some(Err(alarm)) => break alarm,
            None => return Ok(Outcome::Finished),
        }
    };
    tracer.note(&Note::of(&alarm, session))?;
    session.tell(&alarm);
    Ok(Outcome::Alarm)
}

struct Tracer<'a, W> {
    dialect: &'a Dialect,
    out: W,
}

impl<W: Write> Tracer<'_, W> {
    fn note(&mut self, note: &Note<'_>) -> io::Result<()> {
        serde_json::to_writer(&mut self.out, note)?;
        self.out.write_all(b"\n")
    }

    fn op(&mut self, op: &Sourced<Op>, file: Option<&str>) -> io::Result<()> {
        self.raw(&["{\"op\":\"", name(&op.value), "\""])?;
        self.field("line", op.source.line())?;
        file.map_or(Ok(()), |name| self.field("file", name))?;
        match op.value {
            Op::Move(motion) => self.motion(&motion)?,
            Op::Dwell(seconds) => self.field("seconds", seconds)?,
            Op::Action(Action::Spindle(turn)) => self.field("dir", turn.map_or("off", direction))?,
            Op::Action(Action::SpindleSpeed(speed)) => self.field("rpm", speed)?,
            Op::Action(Action::Coolant(Coolant::Flood)) => self.field("state", "flood")?,
            Op::Action(Action::Coolant(Coolant::Air)) => self.field("state", "air")?,
            Op::Action(Action::Coolant(Coolant::Off)) => self.field("state", "off")?,
            Op::Action(Action::SelectTool(tool) | Action::ChangeTool(tool)) => self.field("tool", tool)?,
            Op::Action(Action::Stop { optional }) => self.field("optional", optional)?,
            Op::Action(Action::Auxiliary(code)) => self.field("m", code)?,
            Op::Action(Action::SurfaceSpeed(surface)) => {
                self.field("m_per_min", surface.speed)?;
                self.field("max_rpm", surface.fastest)?;
            }
            Op::Action(Action::Write(signal, value)) => {
                self.signal(signal)?;
                self.field("value", value)?;
            }
            Op::Action(Action::AwaitInput(input, on)) => {
                self.signal(Signal::Input(input))?;
                self.field("value", u8::from(on))?;
            }
            Op::Action(Action::Ask(Query::Signal(signal))) => self.signal(signal)?,
            Op::Action(Action::Fence(Some(fence))) => {
                for (key, end) in [("low", 0), ("high", 1)] {
                    self.point(key, Axis::ALL.into_iter().zip(fence.ends().map(|ends| ends[end])))?;
                }
                self.field("forbids", if fence.keeps_out() { "inside" } else { "outside" })?;
            }
            _ => {}
        }
        self.raw(&["}\n"])
    }

    fn signal(&mut self, signal: Signal) -> io::Result<()> {
        let (name, number) = match signal {
            Signal::Input(number) => ("input", Some(number)),
            Signal::Inputs => ("inputs", None),
            Signal::Output(number) => ("output", Some(number)),
            Signal::Outputs => ("outputs", None),
            Signal::Register(number) => ("register", Some(number)),
            Signal::UserData(number) => ("user_data", Some(number)),
            Signal::Clock(number) => ("clock", Some(number)),
            Signal::PartCount => ("part_count", None),
            Signal::FollowingError(number) => ("following_error", Some(number)),
            _ => ("other", None),
        };
        self.field("signal", name)?;
        number.map_or(Ok(()), |number| self.field("number", number))
    }

    fn motion(&mut self, motion: &Move) -> io::Result<()> {
        self.point("to", self.dialect.setup.fitted.iter().map(|axis| (axis, motion.to()[axis])))?;
        match motion.shape() {
            Shape::Arc(arc) => {
                self.point("center", arc.plane().axes().into_iter().zip(arc.center()))?;
                self.field("dir", direction(arc.turn()))?;
                self.field("sweep", arc.sweep().abs().to_degrees())?;
            }
            Shape::DogLeg => self.field("shape", "dog-leg")?,
            Shape::AxisByAxis(_) => self.field("shape", "axis-by-axis")?,
            Shape::Line if motion.rate() == Rate::Rapid => self.field("shape", "linear")?,
            _ => {}
        }
        if let Rate::Tap { lead, .. } = motion.rate() {
            self.field("lead", lead)?;
        }
        if let Rate::Thread(thread) = motion.rate() {
            self.field("lead", thread.lead)?;
            self.field("along", thread.axis)?;
            if thread.growth != 0.0 {
                self.field("growth", thread.growth)?;
            }
            if thread.chained {
                self.field("chained", true)?
            } else {
                self.field("phase", thread.phase.to_degrees())?
            }
        }
        if let Rate::Fixed(_) = motion.rate() {
            self.field("fixed_feed", true)?;
        }
        if let Rate::Feed(feed) | Rate::Fixed(feed) | Rate::Tap { feed, .. } = motion.rate()
            && let Feed::PerMinute(value) | Feed::PerRevolution(value) = feed
        {
            self.field("feed", value)?;
            self.field("per", if matches!(feed, Feed::PerMinute(_)) { "min" } else { "rev" })?;
        }
        if motion.exact_stop() { self.field("exact_stop", true) } else { Ok(()) }
    }

    fn point(&mut self, key: &str, coordinates: impl Iterator<Item = (Axis, f64)>) -> io::Result<()> {
        self.raw(&[",\"", key, "\":"])?;
        for (index, (axis, position)) in coordinates.enumerate() {
            self.out.write_all(&[
                if index == 0 { b'{' } else { b',' },
                b'"',
                axis.letter() as u8,
                b'"',
                b':',
            ])?;
            serde_json::to_writer(&mut self.out, &(position * self.dialect.display_scale(axis)))?;
        }
        self.raw(&["}"])
    }

    fn field(&mut self, key: &str, value: impl Serialize) -> io::Result<()> {
        self.raw(&[",\"", key, "\":"])?;
        Ok(serde_json::to_writer(&mut self.out, &value)?)
    }

    fn raw(&mut self, parts: &[&str]) -> io::Result<()> {
        parts.iter().try_for_each(|part| self.out.write_all(part.as_bytes()))
    }
}

fn name(op: &Op) -> &'static str {
    match op {
        Op::Move(motion) => match (motion.rate(), motion.shape()) {
            (Rate::Tap { .. }, _) => "tap",
            (Rate::Thread(_), _) => "thread",
            (_, Shape::Arc(_)) => "arc",
            (Rate::Rapid, _) => "rapid",
            (_, Shape::Line) => "line",
            (_, Shape::Conic(conic)) if conic.is_ellipse() => "ellipse",
            (_, Shape::Conic(_)) => "parabola",
            _ => "wrap",
        },
        Op::Dwell(_) => "dwell",
        Op::Action(Action::Spindle(_)) => "spindle",
        Op::Action(Action::SpindleSpeed(_)) => "speed",
        Op::Action(Action::Coolant(_)) => "coolant",
        Op::Action(Action::SelectTool(_)) => "select_tool",
        Op::Action(Action::ChangeTool(_)) => "tool",
        Op::Action(Action::Stop { .. }) => "stop",
        Op::Action(Action::Auxiliary(_)) => "auxiliary",
        Op::Action(Action::OrientSpindle) => "orient",
        Op::Action(Action::SurfaceSpeed(_)) => "surface_speed",
        Op::Action(Action::Write(..)) => "write",
        Op::Action(Action::AwaitInput(..)) => "wait",
        Op::Action(Action::ArmProbe) => "probe",
        Op::Action(Action::Ask(Query::Probe)) => "probe_result",
        Op::Action(Action::Ask(_)) => "read",
        Op::Action(Action::Fence(_)) => "fence",
        Op::Action(Action::End) => "end",
        _ => "other",
    }
}

fn direction(turn: Turn) -> &'static str {
    if turn == Turn::Cw { "cw" } else { "ccw" }
}
