//! What the tool path no longer shows: the contour before compensation, and the calls behind each move.

use std::collections::HashMap;
use std::ops::Range;

use chipload::cycles::Expansion;
use chipload::dialects::{Interpreter, Progress, Setup};
use chipload::ir::{Action, Compensation, ContourOp, Op, Pose, ProgramOp, Source};
use chipload::{Dialect, Tape};

use super::drawing::{Drawing, MOST_POINTS, Point, Stroke, point, points};

#[derive(Default)]
pub struct Programmed {
    /// The stretches of the contour that the tool is kept off.
    pub contours: Vec<Vec<Point>>,
    /// The line of each programmed move.
    moves: Vec<Source>,
    /// The line of each call, with the moves that were made within it. Inner ones come first.
    calls: Vec<(Source, Range<usize>)>,
    /// The lines with a warning, each with the count of moves before it first ran.
    warned: HashMap<Source, usize>,
}

struct Reader<'a> {
    setup: &'a Setup,
    programmed: Programmed,
    at: Pose,
    is_offset: bool,
    is_suspended: bool,
    /// Whether the moves lie on a surface laid flat, and so are no machine positions.
    is_flat: bool,
    /// Whether the last move went into the last contour.
    is_drawing: bool,
    points: usize,
    /// The calls that are open, outermost first, each with the count of moves before it.
    open: Vec<(Source, usize)>,
}

impl Programmed {
    /// It ends at the interpreter's alarm, which the tool path reports.
    pub fn of(dialect: &Dialect, tape: &mut dyn Tape) -> Self {
        let mut reader = Reader {
            setup: &dialect.setup,
            programmed: Self::default(),
            at: dialect.setup.start,
            is_offset: false,
            is_suspended: false,
            is_flat: false,
            is_drawing: false,
            points: 0,
            open: Vec::new(),
        };
        let mut interpreter = Interpreter::new(dialect.clone(), tape);
        let mut is_running = true;
        while is_running {
            is_running = interpreter.advance().is_ok_and(|progress| progress != Progress::Done);
            for warning in interpreter.warnings() {
                let Self { moves, warned, .. } = &mut reader.programmed;
                warned.entry(warning.location()).or_insert(moves.len());
            }
            is_running &= interpreter.ops().iter().all(|op| reader.read(op.source, &op.value).is_some());
            // A block moves before it calls or returns.
            reader.follow_calls(&interpreter.callers().collect::<Vec<_>>());
        }
        reader.follow_calls(&[]);
        reader.programmed
    }

    /// Each call, with the range of `strokes` that was made within it.
    pub fn calls(&self, strokes: &[Stroke]) -> Vec<(Source, Range<usize>)> {
        let strokes_before = self.align(strokes);
        let spans = self
            .calls
            .iter()
            .map(|(call, span)| (*call, strokes_before(span.start)..strokes_before(span.end)));
        spans.filter(|(_, span)| !span.is_empty()).collect()
    }

    /// Moves each warning to its line's place. It came early if compensation was holding moves back.
    pub fn place_warnings(&self, drawing: &mut Drawing) {
        let Drawing { strokes, marks, .. } = drawing;
        let strokes_before = self.align(strokes);
        for mark in marks.iter_mut().filter(|mark| !mark.report.is_alarm()) {
            let own = || {
                strokes
                    .iter()
                    .position(|stroke| stroke.last_point > mark.point && stroke.source == mark.source)
            };
            let next = self.warned.get(&mark.source).map(|&moves| strokes_before(moves)).or_else(own);
            mark.point =
                next.and_then(|next| next.checked_sub(1)).map_or(mark.point, |last| strokes[last].last_point);
        }
    }

    /// A function from a count of programmed moves to the count of `strokes` that they have made.
    fn align(&self, strokes: &[Stroke]) -> impl Fn(usize) -> usize + use<> {
        // Compensation adds and drops a few moves, but keeps their order and their lines.
        const MOST_DROPPED: usize = 64;
        let (mut taken, mut last_source) = (0, None);
        let mut counts = Vec::with_capacity(strokes.len());
        for stroke in strokes {
            let reach =
                if last_source.replace(stroke.source) == Some(stroke.source) { 1 } else { MOST_DROPPED };
            let mut ahead = self.moves.iter().skip(taken).take(reach);
            taken += ahead.position(|&line| line == stroke.source).map_or(0, |dropped| dropped + 1);
            counts.push(taken.max(1));
        }
        move |moves| counts.partition_point(|&count| count <= moves)
    }
}

impl Reader<'_> {
    /// Closes and opens calls until they are `callers`, which has the innermost first.
    fn follow_calls(&mut self, callers: &[Source]) {
        let Programmed { moves, calls, .. } = &mut self.programmed;
        let pairs = self.open.iter().zip(callers.iter().rev());
        let kept = pairs.take_while(|((open, _), caller)| open == *caller).count();
        let closed = self.open.drain(kept..).rev().map(|(call, first)| (call, first..moves.len()));
        calls.extend(closed.filter(|(_, span)| !span.is_empty()));
        self.open.extend(callers.iter().rev().skip(kept).map(|&call| (call, moves.len())));
    }

    /// `None` if there is no going on.
    fn read(&mut self, source: Source, op: &ProgramOp) -> Option<()> {
        match op {
            ProgramOp::Contour(op) => self.follow(source, *op),
            ProgramOp::Cycle(cycle) => {
                let mut expansion = Expansion::new(cycle, self.at, self.setup.limits.passes).ok()?;
                expansion.try_for_each(|op| self.follow(source, op.into()))
            }
            _ => None,
        }
    }

    fn follow(&mut self, source: Source, op: ContourOp) -> Option<()> {
        match op {
            ContourOp::Compensation(Compensation::On(offset)) => self.is_offset = offset.radius != 0.0,
            ContourOp::Compensation(Compensation::Off) => self.is_offset = false,
            ContourOp::Compensation(Compensation::Suspend) => self.is_suspended = true,
            ContourOp::Compensation(Compensation::Resume) => self.is_suspended = false,
            ContourOp::Op(Op::Action(Action::Surface(surface))) => self.is_flat = surface.is_some(),
            ContourOp::Op(Op::Move(motion)) => {
                let Programmed { contours, moves, .. } = &mut self.programmed;
                let is_drawn = self.is_offset && !self.is_suspended && !self.is_flat;
                if !std::mem::replace(&mut self.is_drawing, is_drawn) && is_drawn {
                    contours.push(vec![point(&self.at)]);
                }
                if let Some(contour) = contours.last_mut().filter(|_| is_drawn) {
                    contour.extend(points(&motion, &self.at, self.setup).inspect(|_| self.points += 1));
                }
                moves.push(source);
                self.at = *motion.to();
            }
            _ => {}
        }
        (self.points.max(self.programmed.moves.len()) <= MOST_POINTS).then_some(())
    }
}
