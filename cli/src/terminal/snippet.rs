//! A diagnostic as a compiler prints one.

use std::fmt;

use anstyle::{AnsiColor, Style};
use unicode_width::UnicodeWidthStr;

use crate::report::Report;
use crate::text::{printable, shortened};

/// How many characters of a long line are shown on each side of the caret.
const CONTEXT: usize = 60;
/// Endless recursion would otherwise fill the screen.
const MOST_CALLERS: usize = 12;

pub struct Snippet<'a> {
    pub report: &'a Report,
    pub colored: bool,
}

impl fmt::Display for Snippet<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Report { severity, file, line, column, code, message, hint, halves, callers, .. } = self.report;
        let color = if self.report.is_alarm() { AnsiColor::Red } else { AnsiColor::Yellow };
        let [bold, loud, frame] = [Style::new(), color.on_default(), AnsiColor::Blue.on_default()]
            .map(|style| if self.colored { style.bold() } else { Style::new() });
        let file = printable(file);
        let cause = hint.as_ref().and_then(|hint| message.strip_suffix(hint)?.strip_suffix(": "));
        let message = cause.unwrap_or(message);
        write!(f, "{bold}{file}:{line}:{column}:{bold:#} {loud}{severity} {code}:{loud:#} {message}")?;

        let margin = " ".repeat(line.to_string().len());
        if let Some([before, after]) = halves {
            let (before, after) = (tail(before), shortened(after, CONTEXT));
            let (indent, carets) = (" ".repeat(before.width()), "^".repeat(word(&after).width().max(1)));
            write!(f, "\n {frame}{line} |{frame:#} {before}{after}")?;
            write!(f, "\n {frame}{margin} |{frame:#} {indent}{loud}{carets}{loud:#}")?;
        }
        if let Some(hint) = hint {
            write!(f, "\n {frame}{margin} ={frame:#} {bold}hint:{bold:#} {hint}")?;
        }
        for caller in callers.iter().take(MOST_CALLERS) {
            write!(
                f,
                "\n {frame}{margin} ={frame:#} called from {}:{}",
                printable(&caller.file),
                caller.line
            )?;
        }
        match callers.len().saturating_sub(MOST_CALLERS) {
            0 => Ok(()),
            more => write!(f, "\n {frame}{margin} ={frame:#} and from {more} more"),
        }
    }
}

fn tail(text: &str) -> String {
    let cut = text.char_indices().nth_back(CONTEXT - 1).map_or(0, |(cut, _)| cut);
    if cut == 0 { text.into() } else { format!("...{}", &text[cut..]) }
}

/// The first character of `text`, and the number after it.
fn word(text: &str) -> &str {
    let is_numeric = |letter: char| letter.is_ascii_digit() || "+-.#".contains(letter);
    let end = text.char_indices().skip(1).find(|&(_, letter)| !is_numeric(letter));
    &text[..end.map_or(text.len(), |(end, _)| end)]
}
