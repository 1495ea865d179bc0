//! Where in a program something came from.

/// A line of a program file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Source {
    file: u16,
    line: u32,
}

impl Source {
    /// A line of the main program's file, counted from 1.
    pub const fn at_line(line: u32) -> Self {
        Self { file: 0, line }
    }

    /// The same line of another file.
    #[must_use]
    pub const fn in_file(self, file: u16) -> Self {
        Self { file, ..self }
    }

    /// The file's number. The main program's is 0.
    pub const fn file(self) -> u16 {
        self.file
    }

    /// The line, counted from 1. It is 0 for what no program asked for.
    pub const fn line(self) -> u32 {
        self.line
    }
}

/// A value and the line that asked for it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Sourced<T> {
    /// The line.
    pub source: Source,
    /// The value.
    pub value: T,
}

impl<T> Sourced<T> {
    /// `value`, as asked for by `source`.
    pub const fn new(source: Source, value: T) -> Self {
        Self { source, value }
    }
}
