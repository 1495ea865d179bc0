//! The main program's file and those of the programs that it calls.

use alloc::vec;
use alloc::vec::Vec;

use gcode_ir::{Fault, Source};

use super::leader::Leader;
use super::lines::{Lines, Mark, Next};
use crate::finding::{Checked, refuse};
use crate::table::Table;
use crate::{Subprogram, Tape, WorkLimits};

/// More than any control stores, and few enough to keep open.
const MOST_FILES: usize = 500;

/// A place between two lines of a file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Place {
    pub(super) file: u16,
    pub(super) mark: Mark,
}

impl Place {
    pub(crate) fn key(&self) -> (u16, u64) {
        (self.file, self.mark.offset)
    }
}

struct File {
    lines: Lines,
    leader: Leader,
    /// `None` for the main file, whose tape the caller holds.
    own: Option<Subprogram>,
    /// The offset after the last line that has run.
    frontier: u64,
}

impl File {
    fn new(limits: &WorkLimits, own: Option<Subprogram>) -> Self {
        Self { lines: Lines::new(limits), leader: Leader::Open, own, frontier: 0 }
    }
}

pub(crate) struct Files {
    files: Vec<File>,
    /// Always an index of `files`.
    current: u16,
    limits: WorkLimits,
    /// Where each program starts that has been called.
    pub(super) programs: Table<u32, Place>,
}

impl Files {
    pub(super) fn new(limits: &WorkLimits) -> Self {
        Self {
            files: vec![File::new(limits, None)],
            current: 0,
            limits: limits.clone(),
            programs: Table::default(),
        }
    }

    pub(super) fn lines(&self) -> &Lines {
        &self.files[usize::from(self.current)].lines
    }

    /// How many bytes of a tape that cannot seek a search may pass, and still come back.
    pub(super) fn reach(&self) -> u64 {
        self.limits.kept_text as u64 / 2
    }

    #[inline]
    pub(crate) fn advance(&mut self, main: &mut dyn Tape) -> Checked<Next> {
        let File { lines, leader, own, .. } = &mut self.files[usize::from(self.current)];
        let tape: &mut dyn Tape = match own {
            Some(own) => &mut *own.tape,
            None => &mut *main,
        };
        if let Leader::Over(_) = leader { lines.advance(tape) } else { leader.advance(lines, tape) }
    }

    /// Notes that the line last read runs, and tells whether any later line of its file has run before.
    #[inline]
    pub(crate) fn revisit(&mut self) -> bool {
        let File { lines, frontier, .. } = &mut self.files[usize::from(self.current)];
        let again = lines.before().offset < *frontier;
        *frontier = lines.after().offset.max(*frontier);
        again
    }

    pub(crate) fn text(&self) -> &[u8] {
        self.lines().text()
    }

    pub(crate) fn source(&self) -> Source {
        Source::at_line(self.lines().number()).in_file(self.current)
    }

    pub(crate) fn name(&self, file: u16) -> Option<&str> {
        Some(&self.files.get(usize::from(file))?.own.as_ref()?.name)
    }

    /// The place before the line last read.
    pub(crate) fn before(&self) -> Place {
        Place { file: self.current, mark: self.lines().before() }
    }

    pub(super) fn after(&self) -> Place {
        Place { file: self.current, mark: self.lines().after() }
    }

    pub(super) fn can_seek(&self, file: u16, main: &dyn Tape) -> bool {
        self.files[usize::from(file)].own.as_ref().map_or_else(|| main.can_seek(), |own| own.tape.can_seek())
    }

    /// `place`, or the first place after it that can still be reached.
    pub(super) fn reachable_from(&self, place: Place, main: &dyn Tape) -> Mark {
        self.files[usize::from(place.file)].lines.reachable_from(place.mark, self.can_seek(place.file, main))
    }

    pub(super) fn go_to(&mut self, place: Place, main: &dyn Tape) -> Checked<()> {
        let can_seek = self.can_seek(place.file, main);
        let File { lines, leader, .. } = &mut self.files[usize::from(place.file)];
        let mark = match *leader {
            Leader::Over(start) if place.mark.offset < start.offset => start,
            _ => place.mark,
        };
        if !lines.go_to(mark, can_seek) {
            refuse!(
                Fault::Limit,
                0,
                "this reaches back past the {} bytes that are kept of a stream: run it from a file",
                self.limits.kept_text
            );
        }
        self.current = place.file;
        Ok(())
    }

    /// Asks the caller for program `number`.
    pub(super) fn resolve(&mut self, number: u32, main: &mut dyn Tape) -> Checked<Option<Place>> {
        let own = match main.resolve(number) {
            Ok(None) => return Ok(None),
            Ok(Some(_)) if self.files.len() > MOST_FILES => {
                refuse!(Fault::Limit, 0, "a program can call {MOST_FILES} other files at most")
            }
            Ok(own) => own,
            Err(error) => refuse!(Fault::Unreadable, 0, "{error}"),
        };
        self.files.push(File::new(&self.limits, own));
        Ok(Some(Place { file: (self.files.len() - 1) as u16, mark: Mark::default() }))
    }
}
