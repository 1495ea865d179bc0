//! Finds the line that a diagnostic points at, in bounded memory.
//!
//! A file is read a second time, and only when a line is asked for. A pipe cannot be, so its latest lines
//! are kept as they pass.

use std::cell::RefCell;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use chipload::dialects::{Fetched, Subprogram, TapeError};
use chipload::{ProgramFile, Tape};

use super::{Line, Listing};

const MOST_OPEN_FILES: usize = 8;

pub struct Excerpts {
    main: Main,
    /// The files that were asked for lately, the latest last.
    open: RefCell<Vec<Rereading>>,
}

enum Main {
    File(PathBuf),
    Stream(Rc<RefCell<Listing>>),
}

impl Excerpts {
    /// The excerpts of a program on `tape`, and the tape to read in its place.
    pub fn of(path: &Path, tape: impl Tape + 'static) -> (Self, Box<dyn Tape>) {
        let with = |main| Self { main, open: RefCell::default() };
        if tape.can_seek() {
            return (with(Main::File(path.into())), Box::new(tape));
        }
        let listing = Rc::new(RefCell::new(Listing::windowed()));
        (with(Main::Stream(listing.clone())), Box::new(Overheard { tape, listing }))
    }

    /// A line of the called program's `file`, or of the main program.
    pub fn line(&self, file: Option<&str>, number: u32) -> Option<Line> {
        let path = match (file, &self.main) {
            (Some(name), _) => Path::new(name),
            (None, Main::File(path)) => path,
            (None, Main::Stream(listing)) => return listing.borrow().line(number),
        };
        let mut open = self.open.borrow_mut();
        let earlier = open.iter().position(|file| file.path == path).map(|index| open.remove(index));
        let mut file =
            earlier.filter(|file| !file.listing.has_dropped(number)).or_else(|| Rereading::open(path))?;
        file.read_past(number);
        let line = file.listing.line(number);
        if open.len() == MOST_OPEN_FILES {
            open.remove(0);
        }
        open.push(file);
        line
    }

    /// The main program from its start. Of a pipe that is the lines so far, if none has been forgotten.
    pub fn reopen(&self) -> Option<Box<dyn Tape>> {
        Some(match &self.main {
            Main::File(path) => Box::new(ProgramFile::open(path).ok()?),
            Main::Stream(listing) => Box::new(listing.borrow().opening()?),
        })
    }

    /// How many lines the main program has, unless it comes through a pipe.
    pub fn count_lines(&self) -> Option<u32> {
        let Main::File(path) = &self.main else { return None };
        let mut file = Rereading::open(path)?;
        file.read_past(u32::MAX);
        Some(file.listing.last())
    }
}

struct Rereading {
    path: PathBuf,
    file: File,
    listing: Listing,
}

impl Rereading {
    fn open(path: &Path) -> Option<Self> {
        Some(Self { path: path.into(), file: File::open(path).ok()?, listing: Listing::windowed() })
    }

    fn read_past(&mut self, number: u32) {
        let mut buffer = [0; 1 << 13];
        while !self.listing.has_passed(number) {
            match self.file.read(&mut buffer) {
                Ok(count @ 1..) => self.listing.feed(&buffer[..count]),
                _ => return self.listing.finish(),
            }
        }
    }
}

/// A tape that cannot seek, whose text also goes to a listing.
struct Overheard<T> {
    tape: T,
    listing: Rc<RefCell<Listing>>,
}

impl<T: Tape> Tape for Overheard<T> {
    fn fetch(&mut self, offset: u64, buffer: &mut [u8]) -> Result<Fetched, TapeError> {
        let fetched = self.tape.fetch(offset, buffer)?;
        match fetched {
            Fetched::Bytes(count) => self.listing.borrow_mut().feed(&buffer[..count]),
            Fetched::End => self.listing.borrow_mut().finish(),
        }
        Ok(fetched)
    }

    fn resolve(&mut self, number: u32) -> Result<Option<Subprogram>, TapeError> {
        self.tape.resolve(number)
    }
}
