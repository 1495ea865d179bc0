//! The main program's file and those of the programs that it calls.

use alloc::collections::BTreeMap;
use alloc::vec;
use alloc::vec::Vec;

use gcode_ir::{Fault, Source};

use super::lines::{Lines, Mark, Next};
use crate::finding::{Checked, refuse};
use crate::{Subprogram, Tape};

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
    /// `None` for the main file, whose tape the caller holds.
    own: Option<Subprogram>,
    /// The offset after the last line that has run.
    frontier: u64,
}

pub(crate) struct Files {
    files: Vec<File>,
    /// Always an index of `files`.
    current: u16,
    kept: usize,
    /// Where each program starts that has been called.
    pub(super) programs: BTreeMap<u32, Place>,
}

impl Files {
    pub(super) fn new(kept: usize) -> Self {
        let main = File { lines: Lines::new(kept), own: None, frontier: 0 };
        Self { files: vec![main], current: 0, kept, programs: BTreeMap::new() }
    }

    pub(super) fn lines(&self) -> &Lines {
        &self.files[usize::from(self.current)].lines
    }

    /// How many bytes of a tape that cannot seek a search may pass, and still come back.
    pub(super) fn reach(&self) -> u64 {
        self.kept as u64 / 2
    }

    #[inline]
    pub(crate) fn advance(&mut self, main: &mut dyn Tape) -> Checked<Next> {
        let File { lines, own, .. } = &mut self.files[usize::from(self.current)];
        match own {
            Some(own) => lines.advance(&mut *own.tape),
            None => lines.advance(main),
        }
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
        if !self.files[usize::from(place.file)].lines.go_to(place.mark, can_seek) {
            refuse!(
                Fault::Limit,
                0,
                "this reaches back past the {} bytes that are kept of a stream: run it from a file",
                self.kept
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
        self.files.push(File { lines: Lines::new(self.kept), own, frontier: 0 });
        Ok(Some(Place { file: (self.files.len() - 1) as u16, mark: Mark::default() }))
    }
}
