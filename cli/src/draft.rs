//! A file that takes its name only once it is whole, so that a failure leaves the old one as it was.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use crate::failure::Failure;

pub struct Draft {
    pub out: BufWriter<File>,
    path: PathBuf,
    /// `None` for a device, a pipe or a link, which is written in place.
    temporary: Option<PathBuf>,
}

impl Draft {
    pub fn create(path: &Path) -> Result<Self, Failure> {
        let is_special = fs::symlink_metadata(path).is_ok_and(|found| !found.is_file());
        let mut name = path.as_os_str().to_owned();
        name.push(format!(".{}.new", std::process::id()));
        let temporary = (!is_special).then(|| PathBuf::from(name));
        let file = File::create(temporary.as_deref().unwrap_or(path));
        let out = BufWriter::new(file.map_err(|error| Failure::Save(path.into(), error))?);
        Ok(Self { out, path: path.into(), temporary })
    }

    /// Writes all of the file at `path` with `write`.
    pub fn save(
        path: &Path,
        write: impl FnOnce(&mut BufWriter<File>) -> io::Result<()>,
    ) -> Result<(), Failure> {
        let mut draft = Self::create(path)?;
        write(&mut draft.out).map_err(|error| Failure::Save(path.into(), error))?;
        draft.keep()
    }

    pub fn keep(mut self) -> Result<(), Failure> {
        let flushed = self.out.flush();
        let rename = || self.temporary.as_ref().map_or(Ok(()), |temporary| fs::rename(temporary, &self.path));
        flushed.and_then(|()| rename()).map_err(|error| Failure::Save(self.path.clone(), error))
    }
}

impl Drop for Draft {
    fn drop(&mut self) {
        if let Some(temporary) = &self.temporary {
            let _ = fs::remove_file(temporary);
        }
    }
}
