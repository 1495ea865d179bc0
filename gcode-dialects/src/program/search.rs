//! Searches for a label, for the end of a loop and for a program. Each takes one line at a time, so that
//! the caller can bound its work and wait for a slow tape.

use alloc::vec::Vec;

use gcode_ir::Fault;

use super::lines::Mark;
use super::outline::{Bracket, Outline};
use crate::finding::{Checked, refuse};

/// More open loops than any control allows. It bounds the memory of a search through nonsense.
const MOST_OPEN_LOOPS: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Goal {
    Label(u32),
    /// The nearest one before the search's own block, or else the first after it.
    LabelBehind(u32),
    LoopEnd(u32),
    Header(u32),
}

/// A stretch of text to look through.
#[derive(Clone, Copy)]
pub(super) struct Stretch {
    pub(super) from: Mark,
    /// The offset past which it gives up.
    pub(super) until: u64,
    /// Whether it starts inside a program, so that any header or tape mark ends it.
    pub(super) inside: bool,
}

/// The line that a search was after.
#[derive(Clone, Copy)]
pub(super) struct Found {
    pub(super) before: Mark,
    pub(super) after: Mark,
    /// Where the innermost loop starts that the search entered and did not leave.
    pub(super) in_loop: Option<u64>,
}

pub(super) enum Verdict {
    GoOn,
    Found(Found),
    StretchOver,
}

pub(super) struct Search {
    goal: Goal,
    stretch: Stretch,
    /// The number and the offset of each loop that is open.
    open: Vec<(u32, u64)>,
    /// The best so far, for a search that goes on after a match.
    pub(super) latest: Option<Found>,
}

impl Search {
    pub(super) fn new(goal: Goal, stretch: Stretch) -> Self {
        Self { goal, stretch, open: Vec::new(), latest: None }
    }

    /// Looks at the line between `before` and `after`. An alarm belongs to the search's own block.
    pub(super) fn inspect(
        &mut self,
        line: &Outline,
        before: Mark,
        after: Mark,
        number: u32,
    ) -> Checked<Verdict> {
        let found = Found { before, after, in_loop: self.open.last().map(|&(_, start)| start) };
        if let Goal::Header(wanted) = self.goal {
            return Ok(if line.header == Some(wanted) { Verdict::Found(found) } else { Verdict::GoOn });
        }
        if before.offset > self.stretch.until
            || self.stretch.inside && (line.header.is_some() || line.tape_mark)
        {
            return Ok(Verdict::StretchOver);
        }
        self.stretch.inside |= line.has_code;
        match (self.goal, line.bracket) {
            (Goal::LabelBehind(label), _) if line.label == Some(label) && self.stretch.until < u64::MAX => {
                self.latest = Some(found)
            }
            (Goal::Label(label) | Goal::LabelBehind(label), _) if line.label == Some(label) => {
                return Ok(Verdict::Found(found));
            }
            (Goal::LoopEnd(own), Some(Bracket::Open(id)))
                if id == own || self.open.iter().any(|&(open, _)| open == id) =>
            {
                refuse!(Fault::LoopNesting, 0, "DO {id} on line {number} opens a loop whose number is in use")
            }
            (Goal::LoopEnd(own), Some(Bracket::Close(id))) => match self.open.pop() {
                None if id == own => return Ok(Verdict::Found(found)),
                Some((open, _)) if open == id => {}
                open => {
                    let open = open.map_or(own, |(open, _)| open);
                    refuse!(
                        Fault::LoopNesting,
                        0,
                        "loops cross: END {id} on line {number} comes before END {open}"
                    )
                }
            },
            (_, Some(Bracket::Open(id))) if self.open.len() < MOST_OPEN_LOOPS => {
                self.open.push((id, before.offset))
            }
            (_, Some(Bracket::Close(_))) => drop(self.open.pop()),
            _ => {}
        }
        Ok(Verdict::GoOn)
    }
}
