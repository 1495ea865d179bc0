//! Plans the motion, and notes how far along the drawing the tool is at each time.

use chipload::ir::{Action, Source};
use chipload::{Event, LOOK_AHEAD, Tape, Trajectory};

use super::curves::Curves;
use super::drawing::{Drawing, distance, point};
use crate::failure::Failure;
use crate::session::Session;
use crate::spindle::Spindle;
use crate::tally::{ToolClock, ToolTime};

/// How far the tool that the page shows may lead or lag, in mm.
const SLACK: f64 = 0.05;
/// How many lines in a row can be too short for a slice to name them.
const MOST_PASSED_OVER: usize = 4096;

pub struct Timeline {
    pub seconds: f64,
    /// Seconds, and mm along the drawing. Between two of them the speed is even.
    pub keyframes: Vec<[f64; 2]>,
    pub curves: Curves,
    pub tools: Vec<ToolTime>,
}

impl Timeline {
    /// An alarm that only the planner finds is added to `drawing`.
    pub fn of<const N: usize>(
        session: &Session,
        tape: &mut dyn Tape,
        drawing: &mut Drawing,
    ) -> Result<Self, Failure> {
        let machine = &session.machine;
        let mut trajectory = Trajectory::<_, f64, N>::sized(machine, tape, LOOK_AHEAD)?;
        let mut spindle = Spindle::fit(machine, &mut trajectory);
        let (mut follower, mut keyframes) = (Follower::new(drawing), Keyframes::new());
        let (mut curves, mut tools) = (Curves::new(machine.axes().count()), ToolClock::default());
        let mut at = drawing.points[0];
        loop {
            let start = trajectory.summary().time;
            match spindle.poll(&mut trajectory) {
                Ok(Event::Slice(slice)) => {
                    curves.add(start.as_secs_f64(), &slice);
                    let from = std::mem::replace(&mut at, point(&trajectory.position()));
                    if !slice.is_still() {
                        follower.advance(slice.source(), distance(&from, &at));
                    }
                    keyframes
                        .add([(start + slice.duration()).as_secs_f64(), follower.along], slice.is_still());
                    session.note_progress(slice.source(), start);
                }
                Ok(Event::Action(action)) => {
                    if let Action::ChangeTool(tool) = action.value {
                        tools.change(Some(tool), start);
                    }
                }
                Ok(Event::Waiting) => trajectory.acknowledge(),
                Ok(Event::Done) => break,
                Err(alarm) if drawing.alarm().is_none() => {
                    drawing.mark(session, &alarm, follower.last_point())
                }
                _ => {}
            }
        }
        session.progress.clear();
        let end = trajectory.summary().time;
        let seconds = end.as_secs_f64();
        keyframes.kept.push([seconds, follower.end()]);
        Ok(Self { seconds, keyframes: keyframes.kept, curves, tools: tools.stop(end) })
    }
}

/// Strokes in a row that come from one line.
struct Block {
    source: Source,
    last_point: usize,
    /// Where it starts and ends, in mm along the drawing.
    span: [f64; 2],
}

/// Counts the distance travelled. The motion rounds corners, so each new line puts the count right.
struct Follower {
    blocks: Vec<Block>,
    block: usize,
    along: f64,
    last_source: Option<Source>,
}

impl Follower {
    fn new(drawing: &Drawing) -> Self {
        let (mut blocks, mut along) = (Vec::<Block>::new(), 0.0);
        for (stroke, points) in drawing.polylines() {
            let start = match blocks.pop_if(|block| block.source == stroke.source) {
                Some(block) => block.span[0],
                None => along,
            };
            along += points.windows(2).map(|pair| distance(&pair[0], &pair[1])).sum::<f64>();
            blocks.push(Block { source: stroke.source, last_point: stroke.last_point, span: [start, along] });
        }
        Self { blocks, block: 0, along: 0.0, last_source: None }
    }

    fn advance(&mut self, source: Source, length: f64) {
        if self.last_source.replace(source) != Some(source) {
            let mut ahead = self.blocks.iter().skip(self.block).take(MOST_PASSED_OVER);
            self.block += ahead.position(|block| block.source == source).unwrap_or(0);
        }
        if let Some(&Block { span: [start, end], .. }) = self.blocks.get(self.block) {
            self.along = (self.along + length).max(start).min(end);
        }
    }

    fn last_point(&self) -> usize {
        self.blocks.get(self.block).map_or(0, |block| block.last_point)
    }

    fn end(&self) -> f64 {
        self.blocks.get(self.block).map_or(0.0, |block| block.span[1])
    }
}

/// Keeps a frame only where one straight line can no longer pass within [`SLACK`] of all since the last.
struct Keyframes {
    kept: Vec<[f64; 2]>,
    anchor: [f64; 2],
    latest: [f64; 2],
    /// The speeds from the anchor that suit every frame since.
    speeds: [f64; 2],
    is_still: bool,
}

impl Keyframes {
    const ANY_SPEED: [f64; 2] = [f64::NEG_INFINITY, f64::INFINITY];

    fn new() -> Self {
        Self {
            kept: vec![[0.0; 2]],
            anchor: [0.0; 2],
            latest: [0.0; 2],
            speeds: Self::ANY_SPEED,
            is_still: false,
        }
    }

    fn add(&mut self, frame @ [time, along]: [f64; 2], is_still: bool) {
        if time <= self.latest[0] {
            return;
        }
        let speed = |[start, from]: [f64; 2], slack: f64| (along + slack - from) / (time - start);
        // A tool that rests must not creep into its next move.
        let starts_or_stops = std::mem::replace(&mut self.is_still, is_still) != is_still;
        if starts_or_stops || !(self.speeds[0]..=self.speeds[1]).contains(&speed(self.anchor, 0.0)) {
            self.kept.push(self.latest);
            (self.anchor, self.speeds) = (self.latest, Self::ANY_SPEED);
        }
        self.speeds =
            [self.speeds[0].max(speed(self.anchor, -SLACK)), self.speeds[1].min(speed(self.anchor, SLACK))];
        self.latest = frame;
    }
}
