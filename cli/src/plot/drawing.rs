//! The tool path as one polyline, with the move that drew each part of it.

use std::collections::BTreeMap;

use chipload::dialects::Setup;
use chipload::ir::{Action, Move, Op, Pose, Rate, Source};
use chipload::{Axis, Diagnostic, PathItem, Tape, ToolPath};
use serde::Serialize;

use crate::failure::Failure;
use crate::geometry::corners;
use crate::report::Report;
use crate::session::Session;

pub const MOST_POINTS: usize = 3_000_000;
/// Later warnings are still told on the terminal.
const MOST_WARNINGS: usize = 500;
/// How far a chord may stray from its curve, in mm.
const SAGITTA: f64 = 0.002;

/// X, Y and Z in mm, rounded to 0.1 µm.
pub type Point = [f64; 3];

pub fn point(pose: &Pose) -> Point {
    [Axis::X, Axis::Y, Axis::Z].map(|axis| (pose[axis] * 1e4).round() / 1e4)
}

pub fn distance(from: &Point, to: &Point) -> f64 {
    (0..3).map(|i| (to[i] - from[i]).powi(2)).sum::<f64>().sqrt()
}

/// The points of `motion` after `from`.
pub fn points(motion: &Move, from: &Pose, setup: &Setup) -> impl Iterator<Item = Point> + use<> {
    corners(motion, from, setup, SAGITTA).into_iter().map(|corner| point(&corner))
}

#[derive(Clone, Copy, PartialEq, Serialize)]
#[serde(into = "u8")]
pub enum Kind {
    Rapid,
    Feed,
    /// A thread or a tap.
    Thread,
}

impl From<Kind> for u8 {
    fn from(kind: Kind) -> Self {
        kind as Self
    }
}

/// One move. It starts at the last point of the stroke before it.
pub struct Stroke {
    pub source: Source,
    pub kind: Kind,
    pub tool: Option<u32>,
    pub last_point: usize,
}

/// A diagnostic, and where the tool is when its line comes up.
pub struct Mark {
    pub source: Source,
    pub report: Report,
    pub point: usize,
}

pub struct Drawing {
    /// The first is where the machine starts.
    pub points: Vec<Point>,
    pub strokes: Vec<Stroke>,
    pub marks: Vec<Mark>,
    /// The names of the called programs' files, by their numbers.
    pub files: BTreeMap<u16, String>,
}

impl Drawing {
    pub fn of(session: &Session, tape: &mut dyn Tape) -> Result<Self, Failure> {
        let setup = &session.machine.dialect().setup;
        let (mut at, mut tool) = (setup.start, None);
        let mut drawing =
            Self { points: vec![point(&at)], strokes: Vec::new(), marks: Vec::new(), files: BTreeMap::new() };
        let mut path = ToolPath::new(&session.machine, tape);
        for item in path.by_ref() {
            match item {
                Ok(PathItem::Op(op)) => match op.value {
                    Op::Move(motion) => {
                        drawing.points.extend(points(&motion, &at, setup));
                        let (kind, last_point) = (kind(motion.rate()), drawing.points.len() - 1);
                        drawing.strokes.push(Stroke { source: op.source, kind, tool, last_point });
                        at = *motion.to();
                    }
                    Op::Action(Action::ChangeTool(number)) => tool = Some(number),
                    _ => {}
                },
                Ok(PathItem::Warning(warning)) if drawing.marks.len() >= MOST_WARNINGS => {
                    session.tell(&warning)
                }
                Ok(PathItem::Warning(diagnostic)) | Err(diagnostic) => {
                    drawing.mark(session, &diagnostic, drawing.points.len() - 1);
                }
                Ok(_) => {}
            }
            if drawing.points.len() > MOST_POINTS {
                return Err(Failure::TooLarge(format!("{MOST_POINTS} points")));
            }
        }
        // The later passes need the room.
        drawing.points.shrink_to_fit();
        drawing.strokes.shrink_to_fit();
        // Files are numbered as they are opened, and one may only pass a call on.
        let name = |number: u16| Some((number, path.file_name(Source::default().in_file(number))?.into()));
        drawing.files = (1..=u16::MAX).map_while(name).collect();
        Ok(drawing)
    }

    pub fn mark(&mut self, session: &Session, diagnostic: &Diagnostic, point: usize) {
        session.tell(diagnostic);
        self.marks.push(Mark { source: diagnostic.location(), report: session.report(diagnostic), point });
    }

    pub fn alarm(&self) -> Option<&Mark> {
        self.marks.iter().find(|mark| mark.report.is_alarm())
    }

    /// Each stroke with its points, the one that it starts from included.
    pub fn polylines(&self) -> impl Iterator<Item = (&Stroke, &[Point])> {
        let firsts = [0].into_iter().chain(self.strokes.iter().map(|stroke| stroke.last_point));
        self.strokes
            .iter()
            .zip(firsts)
            .map(|(stroke, first)| (stroke, &self.points[first..=stroke.last_point]))
    }
}

fn kind(rate: Rate) -> Kind {
    match rate {
        Rate::Rapid => Kind::Rapid,
        Rate::Thread(_) | Rate::Tap { .. } => Kind::Thread,
        _ => Kind::Feed,
    }
}
