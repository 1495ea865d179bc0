//! Writing a contour, one op a line, and running it.

use std::f64::consts::TAU;

use gcode_ir::*;
use toolcomp::{Compensator, Error, ErrorKind, Options};

pub const FEED: Feed = Feed::PerMinute(250.0);

#[derive(Clone, Debug)]
pub struct Program {
    pub plane: Plane,
    pub start: Pose,
    pub ops: Vec<Sourced<ContourOp>>,
    pub at: Pose,
    line: u32,
}

impl Program {
    pub fn from(u: f64, v: f64) -> Self {
        Self::in_plane(Plane::XY, u, v)
    }

    pub fn in_plane(plane: Plane, u: f64, v: f64) -> Self {
        let start = Pose::ZERO.with(plane.axes()[0], u).with(plane.axes()[1], v);
        Self { plane, start, ops: Vec::new(), at: start, line: 1 }
    }

    /// A command in the same block as whatever comes next.
    pub fn with(mut self, command: Compensation) -> Self {
        self.ops.push(Sourced::new(Source::at_line(self.line), ContourOp::Compensation(command)));
        self
    }

    pub fn end_block(mut self) -> Self {
        self.line += 1;
        self
    }

    pub fn op(mut self, op: impl Into<Op>) -> Self {
        let op = op.into();
        if let Op::Move(motion) = op {
            self.at = *motion.to();
        }
        self.ops.push(Sourced::new(Source::at_line(self.line), op.into()));
        self.end_block()
    }

    pub fn side(self, side: Side, radius: f64) -> Self {
        let offset = ToolOffset::new(self.plane, side, radius);
        self.with(Compensation::On(offset))
    }

    pub fn left(self, radius: f64) -> Self {
        self.side(Side::Left, radius)
    }

    pub fn right(self, radius: f64) -> Self {
        self.side(Side::Right, radius)
    }

    pub fn off(self) -> Self {
        self.with(Compensation::Off)
    }

    pub fn pose(&self, u: f64, v: f64) -> Pose {
        self.at.with(self.plane.axes()[0], u).with(self.plane.axes()[1], v)
    }

    pub fn to(self, u: f64, v: f64) -> Self {
        let to = self.pose(u, v);
        self.op(Move::line(to, FEED))
    }

    pub fn through(self, points: &[[f64; 2]]) -> Self {
        points.iter().fold(self, |program, &[u, v]| program.to(u, v))
    }

    pub fn rapid(self, u: f64, v: f64) -> Self {
        let to = self.pose(u, v);
        self.op(Move::rapid(to))
    }

    pub fn height(self, height: f64) -> Self {
        let to = self.at.with(self.plane.normal(), height);
        self.op(Move::line(to, FEED))
    }

    /// An arc through `degrees`, positive counter-clockwise.
    pub fn arc(self, center: [f64; 2], degrees: f64) -> Self {
        self.helix(center, degrees, 0.0, 0.0)
    }

    pub fn helix(self, center: [f64; 2], degrees: f64, rise: f64, growth: f64) -> Self {
        let [u, v] = self.at.in_plane(self.plane);
        let (u, v) = (u - center[0], v - center[1]);
        let (sin, cos) = (degrees % 360.0).to_radians().sin_cos();
        let scale = 1.0 + growth / u.hypot(v);
        let mut to =
            self.pose(center[0] + scale * (u * cos - v * sin), center[1] + scale * (u * sin + v * cos));
        to[self.plane.normal()] += rise;
        let arc = Arc::new(self.plane, center, degrees / 360.0 * TAU);
        self.op(Move::arc(to, arc, FEED))
    }

    pub fn run(&self) -> Outcome {
        self.run_with(Options::new())
    }

    pub fn run_with(&self, options: Options) -> Outcome {
        self.run_on(Compensator::new(self.start, options))
    }

    pub fn run_on<const N: usize>(&self, mut stage: Compensator<N>) -> Outcome {
        let mut outcome = self.feed(&mut stage);
        outcome.error = stage.finish().err();
        outcome.warnings.extend(stage.take_warning());
        outcome.ops.extend(std::iter::from_fn(|| stage.pop()));
        outcome
    }

    /// Pushes every op, and leaves the input open.
    pub fn feed<const N: usize>(&self, stage: &mut Compensator<N>) -> Outcome {
        let mut outcome = Outcome {
            plane: self.plane,
            ops: Vec::new(),
            error: None,
            refused_at: None,
            warnings: Vec::new(),
        };
        for &op in &self.ops {
            outcome.error = stage.push(op).err();
            outcome.refused_at = outcome.refused_at.or(outcome.error.map(|_| op.source.line()));
            outcome.warnings.extend(stage.take_warning());
            outcome.ops.extend(std::iter::from_fn(|| stage.pop()));
        }
        outcome
    }
}

#[derive(Debug)]
pub struct Outcome {
    plane: Plane,
    pub ops: Vec<Sourced<Op>>,
    pub error: Option<Error>,
    /// The line that was being pushed when the error came.
    pub refused_at: Option<u32>,
    pub warnings: Vec<Error>,
}

impl Outcome {
    pub fn moves(&self) -> Vec<Move> {
        self.ops
            .iter()
            .filter_map(|op| if let Op::Move(motion) = op.value { Some(motion) } else { None })
            .collect()
    }

    pub fn lines(&self) -> Vec<u32> {
        self.ops.iter().map(|op| op.source.line()).collect()
    }

    /// The moves as `u,v`, with `@u,v/degrees` after an arc and `^height` off the plane.
    pub fn path(&self) -> String {
        let short = |value: f64| (value * 1e3).round() / 1e3 + 0.0;
        let describe = |motion: &Move| {
            let [u, v] = motion.to().in_plane(self.plane).map(short);
            let mut text = format!("{u},{v}");
            if let Shape::Arc(arc) = motion.shape() {
                let [u, v] = arc.center().map(short);
                text += &format!("@{u},{v}/{}", short(arc.sweep().to_degrees()));
            }
            match short(motion.to()[self.plane.normal()]) {
                0.0 => text,
                height => format!("{text}^{height}"),
            }
        };
        self.moves().iter().map(describe).collect::<Vec<_>>().join(" ")
    }

    #[track_caller]
    pub fn passes(&self) -> &Self {
        assert_eq!(self.error, None, "after {}", self.path());
        self
    }

    #[track_caller]
    pub fn is(&self, path: &str) -> &Self {
        assert_eq!(self.passes().path(), path);
        self
    }

    #[track_caller]
    pub fn fails(&self, kind: ErrorKind, line: u32) -> Error {
        assert_eq!(self.error.map(|error| (error.kind(), error.location().line())), Some((kind, line)));
        self.error.unwrap()
    }
}
