//! Finds where a jump, a loop or a call leads: which text to search, in which order, and only once.

use alloc::vec::Vec;

use super::files::{Files, Place};
use super::lines::{Mark, Next};
use super::outline::Outline;
use super::search::{Found, Goal, Search, Stretch, Verdict};
use crate::finding::Checked;
use crate::table::Table;
use crate::{Dialect, Tape};

/// Bounds the work of one step.
const LINES_A_STEP: usize = 256;
const MOST_REMEMBERED: usize = 1024;

pub(super) enum Outcome {
    Found(u16, Found),
    Missing,
    /// It needs another step.
    Busy,
    Starved,
}

enum Attempt {
    Scan(u16, Stretch),
    /// Ask the caller for the program.
    Resolve,
}

/// A goal, and the file and offset that it is sought from.
type Question = (Goal, (u16, u64));

#[derive(Default)]
pub(super) struct Finder {
    answers: Table<Question, Found>,
    /// What is left to try for the open question, last first.
    attempts: Vec<Attempt>,
    search: Option<(u16, Search)>,
    open: bool,
}

impl Finder {
    /// A step of the search for `goal` from `site`, in the program that starts at `top`. Ask the same again
    /// until it is found or missing. It leaves `files` anywhere.
    pub(super) fn step(
        &mut self,
        goal: Goal,
        [top, site]: [Place; 2],
        files: &mut Files,
        main: &mut dyn Tape,
        dialect: &Dialect,
    ) -> Checked<Outcome> {
        let question = (goal, site.key());
        if !self.open {
            if let Goal::Header(number) = goal
                && let Some(&place) = files.programs.get(number)
            {
                return Ok(start_at(place));
            }
            if let Some(&found) = self.answers.get(question) {
                return Ok(Outcome::Found(site.file, found));
            }
            self.plan(goal, top, site, files, main, dialect);
        }
        let outcome = self.go_on(goal, files, main, dialect)?;
        self.open = matches!(outcome, Outcome::Busy | Outcome::Starved);
        match (goal, &outcome) {
            (Goal::Header(number), &Outcome::Found(file, found)) => {
                files.programs.insert(number, Place { file, mark: found.before });
            }
            (_, &Outcome::Found(_, found)) => {
                if self.answers.len() == MOST_REMEMBERED {
                    self.answers.clear();
                }
                self.answers.insert(question, found);
            }
            _ => {}
        }
        Ok(outcome)
    }

    pub(super) fn give_up(&mut self) {
        self.open = false;
    }

    fn plan(
        &mut self,
        goal: Goal,
        top: Place,
        site: Place,
        files: &Files,
        main: &dyn Tape,
        dialect: &Dialect,
    ) {
        let from_start = |start: Place, until| {
            let from = files.reachable_from(start, main);
            Attempt::Scan(start.file, Stretch { from, until, inside: from != start.mark })
        };
        let onward = |until| Attempt::Scan(site.file, Stretch { from: site.mark, until, inside: true });
        let whole_file = |file| from_start(Place { file, mark: Mark::default() }, u64::MAX);
        let attempts = &mut self.attempts;
        attempts.clear();
        match goal {
            Goal::LoopEnd(_) => attempts.push(onward(u64::MAX)),
            Goal::LabelBehind(_) => attempts.extend([from_start(top, site.mark.offset), onward(u64::MAX)]),
            Goal::Label(_) if dialect.rules.calls.labels_from_top || site == top => {
                attempts.push(from_start(top, u64::MAX))
            }
            Goal::Label(_) if files.can_seek(site.file, main) => {
                attempts.extend([onward(u64::MAX), from_start(top, site.mark.offset)]);
            }
            // A stream is first searched only as far ahead as leaves the text behind in reach.
            Goal::Label(_) => attempts.extend([
                onward(site.mark.offset + files.reach()),
                from_start(top, site.mark.offset),
                onward(u64::MAX),
            ]),
            Goal::Header(_) => {
                attempts.extend((site.file != 0).then(|| whole_file(site.file)));
                // A search to the end of a stream may lose the way back, so it comes last.
                let last = [whole_file(0), Attempt::Resolve];
                if main.can_seek() { attempts.extend(last) } else { attempts.extend(last.into_iter().rev()) }
            }
        }
        attempts.reverse();
        self.search = None;
    }

    fn go_on(
        &mut self,
        goal: Goal,
        files: &mut Files,
        main: &mut dyn Tape,
        dialect: &Dialect,
    ) -> Checked<Outcome> {
        for _ in 0..LINES_A_STEP {
            let Some((file, search)) = &mut self.search else {
                match (self.attempts.pop(), goal) {
                    (Some(Attempt::Scan(file, stretch)), _) => {
                        files.go_to(Place { file, mark: stretch.from }, main)?;
                        self.search = Some((file, Search::new(goal, stretch)));
                    }
                    (Some(Attempt::Resolve), Goal::Header(number)) => {
                        if let Some(place) = files.resolve(number, main)? {
                            return Ok(start_at(place));
                        }
                    }
                    _ => return Ok(Outcome::Missing),
                }
                continue;
            };
            let verdict = match files.advance(main)? {
                Next::Starved => return Ok(Outcome::Starved),
                Next::End => Verdict::StretchOver,
                Next::Line => {
                    let (outline, lines) = (Outline::of(files.text(), dialect), files.lines());
                    search.inspect(&outline, lines.before(), lines.after(), lines.number())?
                }
            };
            match (verdict, search.latest) {
                (Verdict::GoOn, _) => {}
                (Verdict::StretchOver, None) => self.search = None,
                (Verdict::Found(found), _) | (_, Some(found)) => return Ok(Outcome::Found(*file, found)),
            }
        }
        Ok(Outcome::Busy)
    }
}

fn start_at(place: Place) -> Outcome {
    Outcome::Found(place.file, Found { before: place.mark, after: place.mark, in_loop: None })
}
