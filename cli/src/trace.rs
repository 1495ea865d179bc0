//! `trace`: the tool path as JSON Lines, in the positions that the control displays.

use std::io::{self, Write};

use chipload::ir::{Action, Coolant, Feed, Move, Op, Rate, Shape, Sourced, Turn};
use chipload::{Axis, Diagnostic, Dialect, PathItem, ToolPath};
use serde::Serialize;

use crate::failure::Failure;
use crate::session::{Outcome, Session, Text};

/// A diagnostic as JSON.
#[derive(Serialize)]
pub struct Note<'a> {
    op: String,
    line: u32,
    column: u32,
    code: &'a str,
    message: &'a str,
}

impl<'a> Note<'a> {
    pub fn of(diagnostic: &'a Diagnostic) -> Self {
        let (op, line) = (diagnostic.severity().to_string(), diagnostic.location().line());
        Self { op, line, column: diagnostic.column(), code: diagnostic.code(), message: diagnostic.message() }
    }
}

pub fn print(session: &Session, tape: Text, out: &mut impl Write) -> Result<Outcome, Failure> {
    let mut tracer = Tracer { dialect: session.machine.dialect(), out };
    for item in ToolPath::new(&session.machine, tape) {
        match item {
            Ok(PathItem::Op(op)) => tracer.op(&op)?,
            Ok(PathItem::Warning(warning)) => tracer.note(&warning)?,
            Ok(_) => {}
            Err(alarm) => {
                tracer.note(&alarm)?;
                session.tell(&alarm);
                return Ok(Outcome::Alarm);
            }
        }
    }
    Ok(Outcome::Finished)
}

struct Tracer<'a, W> {
    dialect: &'a Dialect,
    out: W,
}

impl<W: Write> Tracer<'_, W> {
    fn note(&mut self, diagnostic: &Diagnostic) -> io::Result<()> {
        serde_json::to_writer(&mut self.out, &Note::of(diagnostic))?;
        self.out.write_all(b"\n")
    }

    fn op(&mut self, op: &Sourced<Op>) -> io::Result<()> {
        self.raw(&["{\"op\":\"", name(&op.value), "\""])?;
        self.field("line", op.source.line())?;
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
            _ => {}
        }
        self.raw(&["}\n"])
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
        if let Rate::Feed(feed) | Rate::Tap { feed, .. } = motion.rate()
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
            (_, Shape::Arc(_)) => "arc",
            (Rate::Rapid, _) => "rapid",
            (_, Shape::Line) => "line",
            _ => "curve",
        },
        Op::Dwell(_) => "dwell",
        Op::Action(Action::Spindle(_)) => "spindle",
        Op::Action(Action::SpindleSpeed(_)) => "speed",
        Op::Action(Action::Coolant(_)) => "coolant",
        Op::Action(Action::SelectTool(_)) => "select_tool",
        Op::Action(Action::ChangeTool(_)) => "tool",
        Op::Action(Action::Stop { .. }) => "stop",
        Op::Action(Action::Auxiliary(_)) => "auxiliary",
        Op::Action(Action::End) => "end",
        _ => "other",
    }
}

fn direction(turn: Turn) -> &'static str {
    if turn == Turn::Cw { "cw" } else { "ccw" }
}
