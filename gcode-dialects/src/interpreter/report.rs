//! Findings to diagnostics: the file, the line, the column and the control's own number.

use alloc::string::ToString;
use alloc::vec::Vec;

use gcode_ir::{Diagnostic, Fault, Severity, Source};
use gcode_lex::{Lexer, Token};

use crate::Dialect;
use crate::finding::Finding;
use crate::text::part;

const MOST_REMEMBERED: usize = 256;

/// The column, counted in characters from 1, of the byte `at` of `text`.
pub(crate) fn column(text: &[u8], at: usize) -> u32 {
    let before = &text[..at.min(text.len())];
    (if before.is_ascii() { before.len() } else { part(before, text).chars().count() }) as u32 + 1
}

/// A program explains an alarm of its own in the comment beside it.
pub(super) fn add_comment(finding: &mut Finding, text: &[u8], dialect: &Dialect) {
    let comment = Lexer::new(text, dialect.syntax).filter_map(|(token, _)| match token {
        Ok(Token::Comment(comment)) => Some(comment.trim_ascii()),
        Ok(Token::BlockEnd(rest)) => match rest.trim_ascii() {
            [b'(', comment @ .., b')'] | comment => Some(comment),
        },
        _ => None,
    });
    if let Some(comment) = comment.filter(|comment| !comment.is_empty()).last() {
        finding.message += ": ";
        finding.message.extend(part(comment, text).chars().filter(|letter| !letter.is_control()));
    }
}

pub(crate) fn diagnostic(
    severity: Severity,
    finding: Finding,
    (source, column): (Source, u32),
    file: Option<&str>,
    dialect: &Dialect,
) -> Diagnostic {
    let diagnostic = Diagnostic::new(severity, finding.fault, source, finding.message).with_column(column);
    let diagnostic = match finding.number {
        Some(number) => diagnostic.with_code(number.to_string()),
        None => dialect.numbered(diagnostic),
    };
    match file {
        Some(name) => diagnostic.with_file(name),
        None => diagnostic,
    }
}

/// The latest warnings, so that a loop gives each of its own once.
#[derive(Default)]
pub(super) struct Warned(Vec<(Source, Fault, usize)>);

impl Warned {
    pub(super) fn is_new(&mut self, source: Source, finding: &Finding) -> bool {
        let warning = (source, finding.fault, finding.at);
        if self.0.contains(&warning) {
            return false;
        }
        if self.0.len() == MOST_REMEMBERED {
            self.0.clear();
        }
        self.0.push(warning);
        true
    }
}
