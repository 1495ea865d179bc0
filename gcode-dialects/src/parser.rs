//! Lines to checked words, for callers that want no more than that.

use core::fmt;

use gcode_ir::{Diagnostic, Severity, Source};
use gcode_lex::Decimal;

use crate::Dialect;
use crate::block::Block;
use crate::finding::Warnings;
use crate::interpreter::report;
use crate::parse::{LineParser, Rest};

/// Reads lines by a control's syntax, and runs nothing. A line of plain words costs no allocation.
///
/// It finds what is wrong with a line's spelling. Whether a code exists, and all warnings, are the
/// [`Interpreter`](crate::Interpreter)'s to say.
///
/// ```
/// use gcode_dialects::{Parser, gsk218mc};
///
/// let dialect = gsk218mc::dialect();
/// let mut parser = Parser::new(&dialect);
/// let block = parser.parse(b"N5 y-2.5 G01 (CUT)")?;
/// let words: Vec<_> = block.words().map(|(letter, value)| (letter, value.to_f64())).collect();
/// assert_eq!(words, [('N', 5.0), ('G', 1.0), ('Y', -2.5)]);
/// assert!(parser.parse(b"#1 = #1 + 1")?.has_statement());
/// assert_eq!(parser.parse(b"G01 X1.2.3").err().map(|alarm| alarm.location().line()), Some(3));
/// # Ok::<(), gcode_ir::Diagnostic>(())
/// ```
pub struct Parser<'a> {
    dialect: &'a Dialect,
    block: Block,
    warnings: Warnings,
    line: u32,
}

impl fmt::Debug for Parser<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Parser")
            .field("dialect", &self.dialect.name)
            .field("line", &self.line)
            .finish_non_exhaustive()
    }
}

/// One line, as a [`Parser`] has read it.
pub struct ParsedBlock<'a> {
    block: &'a Block,
    has_statement: bool,
}

impl fmt::Debug for ParsedBlock<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ParsedBlock").field("has_statement", &self.has_statement).finish_non_exhaustive()
    }
}

impl<'a> Parser<'a> {
    /// A parser before the first line of a file.
    pub fn new(dialect: &'a Dialect) -> Self {
        Self { dialect, block: Block::default(), warnings: Warnings::new(dialect.setup.strict), line: 0 }
    }

    /// Reads the next line, which comes without its line ending.
    ///
    /// # Errors
    /// The line's alarm. The parser can go on with the line after it.
    pub fn parse(&mut self, text: &[u8]) -> Result<ParsedBlock<'_>, Diagnostic> {
        let Self { dialect, block, warnings, line } = self;
        *line = line.saturating_add(1);
        warnings.found.clear();
        match (LineParser { dialect, block, warnings }).parse(text) {
            Ok(rest) => Ok(ParsedBlock { block, has_statement: matches!(rest, Rest::Statement(_)) }),
            Err(finding) => {
                let place = (Source::at_line(*line), report::column(text, finding.at));
                Err(report::diagnostic(Severity::Alarm, *finding, place, None, dialect))
            }
        }
    }
}

impl ParsedBlock<'_> {
    /// The plain words: the label, the G codes, the M codes, and then the others by letter. A word after a
    /// comma has its letter in lower case.
    pub fn words(&self) -> impl Iterator<Item = (char, Decimal)> {
        self.block.contents().map(|word| (word.letter.into(), word.value))
    }

    /// Whether the line goes on with a statement or an expression, whose words have no values until it runs.
    pub fn has_statement(&self) -> bool {
        self.has_statement
    }
}
