//! Program text from a file or a pipe, and the subprograms beside a file.

use std::format;
use std::fs::{self, File};
use std::io::{self, ErrorKind, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use std::string::{String, ToString};
use std::vec::Vec;

use gcode_dialects::{Fetched, Subprogram, Tape, TapeError};

const ENDINGS: [&str; 5] = ["nc", "cnc", "txt", "tap", ""];

/// A [`Tape`] over anything that implements [`Read`]. It blocks if the reader does, and cannot seek.
#[derive(Debug)]
pub struct Reader<R>(pub R);

impl<R: Read> Tape for Reader<R> {
    fn fetch(&mut self, _: u64, buffer: &mut [u8]) -> Result<Fetched, TapeError> {
        loop {
            return match self.0.read(buffer) {
                Ok(0) => Ok(Fetched::End),
                Ok(count) => Ok(Fetched::Bytes(count)),
                Err(error) if error.kind() == ErrorKind::Interrupted => continue,
                Err(error) if error.kind() == ErrorKind::WouldBlock => Ok(Fetched::Bytes(0)),
                Err(error) => Err(failed(error)),
            };
        }
    }
}

fn failed(error: io::Error) -> TapeError {
    TapeError::new(error.to_string())
}

/// A program's file. What it calls and does not hold is found in its folder, under a name such as
/// `O1000.nc`, `O01000.CNC` or `o1000.txt`. A link there that leads out of the folder is refused.
#[derive(Debug)]
pub struct ProgramFile {
    file: File,
    /// Where the next read starts, if the file is one that can seek.
    offset: Option<u64>,
    folder: PathBuf,
}

impl ProgramFile {
    /// Opens the file at `path`.
    ///
    /// # Errors
    /// If it cannot be opened, or is a folder.
    pub fn open(path: impl AsRef<Path>) -> io::Result<Self> {
        let file = File::open(&path)?;
        let kind = file.metadata()?.file_type();
        if kind.is_dir() {
            return Err(ErrorKind::IsADirectory.into());
        }
        let folder = path.as_ref().parent().map(Path::to_path_buf).unwrap_or_default();
        Ok(Self { file, offset: kind.is_file().then_some(0), folder })
    }
}

/// The number of the program that a file of this name holds.
fn program_number(name: &str) -> Option<u32> {
    let (stem, ending) = name.split_once('.').unwrap_or((name, ""));
    let digits =
        stem.strip_prefix(['O', 'o']).filter(|digits| digits.bytes().all(|byte| byte.is_ascii_digit()))?;
    ENDINGS.iter().any(|known| ending.eq_ignore_ascii_case(known)).then(|| digits.parse().ok())?
}

impl Tape for ProgramFile {
    fn fetch(&mut self, offset: u64, buffer: &mut [u8]) -> Result<Fetched, TapeError> {
        if self.offset.is_some_and(|next| next != offset) {
            self.file.seek(SeekFrom::Start(offset)).map_err(failed)?;
        }
        let fetched = Reader(&self.file).fetch(offset, buffer)?;
        let count = if let Fetched::Bytes(count) = fetched { count } else { 0 };
        self.offset = self.offset.and(Some(offset + count as u64));
        Ok(fetched)
    }

    fn can_seek(&self) -> bool {
        self.offset.is_some()
    }

    fn resolve(&mut self, number: u32) -> Result<Option<Subprogram>, TapeError> {
        let entries = fs::read_dir(self.folder.join(".")).map_err(failed)?;
        let names = entries.filter_map(|entry| entry.ok()?.file_name().into_string().ok());
        let mut names: Vec<String> = names
            .filter(|name| program_number(name) == Some(number) && self.folder.join(name).is_file())
            .collect();
        names.sort();
        match &names[..] {
            [] => Ok(None),
            [name] => {
                let path = self.folder.join(name);
                // A folder that comes from somebody else must not make us read, and show, other files.
                let real = |path: &Path| path.canonicalize().map_err(failed);
                if !real(&path)?.starts_with(real(&self.folder.join("."))?) {
                    let message = format!(
                        "{name} is a link that leads out of the program's folder, so copy the file there"
                    );
                    return Err(TapeError::new(message));
                }
                Ok(Some(Subprogram::new(path.display().to_string(), Self::open(path).map_err(failed)?)))
            }
            [first, second, ..] => {
                Err(TapeError::new(format!("both {first} and {second} could be O{number}")))
            }
        }
    }
}
