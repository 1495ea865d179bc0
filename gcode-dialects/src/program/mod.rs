//! Which line runs next: jumps, loops, calls and returns. It knows nothing of what a block does.

mod files;
mod finder;
mod leader;
mod lines;
mod outline;
mod search;

use alloc::vec::Vec;

use gcode_ir::Fault;

use crate::finding::{Checked, refuse};
use crate::{Dialect, Tape, WorkLimits};
use files::{Files, Place};
use finder::{Finder, Outcome};
pub(crate) use lines::Next;
use search::{Found, Goal};

/// Where a block sends the program.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Flow {
    Jump(u32),
    /// Go on to the next line, once the first and the last block of a cycle's contour have been found ahead.
    BeforeContour([u32; 2]),
    /// Run a program, or the present one, from its top or from a label, `count` times.
    Call {
        program: Option<u32>,
        label: Option<u32>,
        count: u32,
    },
    /// Run a contour twice over, from the nearest block with its first label that lies behind.
    Contour([u32; 2]),
    /// Run the same line once more.
    Again,
    /// To the block after the call, or to a label of the caller.
    Return(Option<u32>),
    LoopStart {
        id: u32,
        holds: bool,
    },
    LoopEnd(u32),
}

/// What following a [`Flow`] came to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Turn {
    /// The search needs another step.
    Busy,
    Starved,
    /// The next line is in the same run of the same program.
    Moved,
    /// A call has begun. `at_top` says that the program's header may come next.
    Entered {
        at_top: bool,
    },
    /// A call with repeats left has begun again.
    Repeated {
        at_top: bool,
    },
    Returned,
}

struct Loop {
    id: u32,
    /// Before its first line.
    start: Place,
    /// The offset of its last line.
    end: u64,
}

struct Call {
    entry: Place,
    back: Place,
    repeats_left: u32,
    /// The caller's `top`, and how many of the open loops are its own or its callers'.
    callers_top: Place,
    outer_loops: usize,
}

pub(crate) struct Program {
    pub(crate) files: Files,
    finder: Finder,
    calls: Vec<Call>,
    loops: Vec<Loop>,
    /// Where the program that is running starts.
    top: Place,
    /// Before and after the block whose flow is being followed.
    site: [Place; 2],
    /// Where the program starts that is being called, once that is known.
    callee: Option<Place>,
}

/// The value of a search that is over, or else a return from the calling function.
macro_rules! found {
    ($outcome:expr, $fault:expr, $($missing:tt)+) => {
        match $outcome? {
            Outcome::Found(file, found) => (Place { file, mark: found.before }, found),
            Outcome::Missing => refuse!($fault, 0, $($missing)+),
            Outcome::Busy => return Ok(Turn::Busy),
            Outcome::Starved => return Ok(Turn::Starved),
        }
    };
}

impl Program {
    pub(crate) fn new(limits: &WorkLimits) -> Self {
        Self {
            files: Files::new(limits),
            finder: Finder::default(),
            calls: Vec::new(),
            loops: Vec::new(),
            top: Place::default(),
            site: Default::default(),
            callee: None,
        }
    }

    /// Call once before [`Program::follow`], while the block with the flow is the line last read.
    pub(crate) fn leave_line(&mut self) {
        (self.site, self.callee) = ([self.files.before(), self.files.after()], None);
    }

    /// Gives up the flow that was being followed: the line after its block is next.
    pub(crate) fn come_back(&mut self, main: &dyn Tape) -> Checked<()> {
        self.finder.give_up();
        self.files.go_to(self.site[1], main)
    }

    /// Follows `flow`. While the turn is busy or starved, call it again with the same.
    pub(crate) fn follow(&mut self, flow: Flow, main: &mut dyn Tape, dialect: &Dialect) -> Checked<Turn> {
        let [line, next] = self.site;
        let outer_loops = self.calls.last().map_or(0, |call| call.outer_loops);
        let innermost = self.loops[outer_loops..].last();
        let Self { finder, files, .. } = self;
        let mut find = |goal, from| finder.step(goal, from, files, main, dialect);
        let (to, turn) = match flow {
            Flow::Jump(label) => {
                let outcome = find(Goal::Label(label), [self.top, next]);
                let (to, found) = found!(outcome, Fault::MissingLabel, "this program has no block N{label}");
                self.land(&found, outer_loops, label)?;
                (to, Turn::Moved)
            }
            Flow::LoopStart { id, holds } => {
                let again = innermost.is_some_and(|open| open.start == line);
                let outcome = find(Goal::LoopEnd(id), [self.top, next]);
                let (_, end) = found!(outcome, Fault::LoopNesting, "DO {id} has no END {id}");
                self.loops.truncate(self.loops.len() - usize::from(again));
                self.loops.extend(holds.then_some(Loop { id, start: line, end: end.before.offset }));
                (if holds { next } else { Place { mark: end.after, ..next } }, Turn::Moved)
            }
            Flow::LoopEnd(id) => match innermost {
                Some(open) if open.id == id => (open.start, Turn::Moved),
                _ => refuse!(Fault::LoopNesting, 0, "END {id} has no DO {id} before it"),
            },
            Flow::Call { program, label, count } => {
                if let (Some(number), None) = (program, self.callee) {
                    let outcome = find(Goal::Header(number), [self.top, next]);
                    self.callee =
                        Some(found!(outcome, Fault::MissingProgram, "there is no program O{number}").0);
                }
                let top = self.callee.unwrap_or(self.top);
                let mut entry = top;
                if let Some(label) = label {
                    let outcome = find(Goal::Label(label), [top, self.callee.unwrap_or(next)]);
                    let (to, found) =
                        found!(outcome, Fault::MissingLabel, "there is no block N{label} to call");
                    require_outside_loops(&found, &[], label)?;
                    entry = to;
                }
                let callers_top = core::mem::replace(&mut self.top, top);
                let (repeats_left, outer_loops) = (count.saturating_sub(1), self.loops.len());
                self.calls.push(Call { entry, back: next, repeats_left, callers_top, outer_loops });
                (entry, Turn::Entered { at_top: entry == top })
            }
            Flow::Again => (line, Turn::Moved),
            Flow::BeforeContour([first, last]) | Flow::Contour([first, last]) => {
                let is_run = matches!(flow, Flow::Contour(_));
                let entry = match self.callee {
                    Some(entry) => entry,
                    None => {
                        let goal = if is_run { Goal::LabelBehind(first) } else { Goal::Label(first) };
                        let outcome = find(goal, [self.top, next]);
                        let (entry, _) =
                            found!(outcome, Fault::ContourMissing, "this program has no block N{first}");
                        *self.callee.insert(entry)
                    }
                };
                let outcome = find(Goal::Label(last), [self.top, entry]);
                let (end, _) = found!(outcome, Fault::ContourMissing, "this program has no block N{last}");
                if end.mark.offset < entry.mark.offset {
                    refuse!(
                        Fault::ContourOrder,
                        0,
                        "N{last}, the contour's last block, comes before N{first}"
                    );
                }
                if is_run {
                    let (callers_top, outer_loops) = (self.top, self.loops.len());
                    self.calls.push(Call { entry, back: next, repeats_left: 1, callers_top, outer_loops });
                    (entry, Turn::Entered { at_top: false })
                } else if entry.mark.offset < next.mark.offset {
                    refuse!(
                        Fault::ContourStart,
                        0,
                        "N{first} must come after this cycle, which would else run for ever"
                    )
                } else {
                    (next, Turn::Moved)
                }
            }
            Flow::Return(label) => {
                let Some(call) = self.calls.last_mut() else {
                    refuse!(Fault::ReturnWithoutCall, 0, "there is no call to return from")
                };
                if call.repeats_left > 0 {
                    call.repeats_left -= 1;
                    self.loops.truncate(outer_loops);
                    (call.entry, Turn::Repeated { at_top: call.entry == self.top })
                } else {
                    let (top, mut to, mut landing) = (call.callers_top, call.back, None);
                    if let Some(label) = label {
                        let outcome = find(Goal::Label(label), [top, to]);
                        let (place, found) =
                            found!(outcome, Fault::MissingLabel, "the caller has no block N{label}");
                        (to, landing) = (place, Some((found, label)));
                    }
                    self.calls.pop();
                    self.loops.truncate(outer_loops);
                    self.top = top;
                    if let Some((found, label)) = landing {
                        self.land(&found, self.calls.last().map_or(0, |call| call.outer_loops), label)?;
                    }
                    (to, Turn::Returned)
                }
            }
        };
        self.files.go_to(to, main).map(|()| turn)
    }

    /// Leaves the loops that do not hold the line that a jump has `found`.
    fn land(&mut self, found: &Found, outer_loops: usize, label: u32) -> Checked<()> {
        let offset = found.before.offset;
        let holds = |open: &&Loop| open.start.mark.offset < offset && offset <= open.end;
        self.loops.truncate(outer_loops + self.loops[outer_loops..].iter().take_while(holds).count());
        require_outside_loops(found, &self.loops[outer_loops..], label)
    }
}

fn require_outside_loops(found: &Found, running: &[Loop], label: u32) -> Checked<()> {
    if found.in_loop.is_some_and(|start| running.iter().all(|open| open.start.mark.offset != start)) {
        refuse!(Fault::JumpIntoLoop, 0, "N{label} is inside a loop, which cannot be entered from outside");
    }
    Ok(())
}
