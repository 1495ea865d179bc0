//! Reads machine and state files, and says where in one a mistake is and what was probably meant.

use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;

use motion_plan::LimitsError;
use toml::de::DeTable;

use crate::MachineError;

/// `text` without what editors leave and TOML refuses: a byte-order mark, a lone CR, a no-break space
/// and a closing Ctrl-Z.
fn tidied(text: &str) -> String {
    let lines = text.trim_start_matches('\u{feff}').trim_end_matches(['\x1a', '\r', '\n']).split('\n');
    let lines: Vec<&str> = lines.flat_map(|line| line.trim_end_matches('\r').split('\r')).collect();
    lines.join("\n").replace('\u{a0}', " ")
}

pub(crate) fn parse<T: serde::de::DeserializeOwned>(text: &str) -> Result<T, MachineError> {
    let text = tidied(text);
    toml::from_str(&text).map_err(|error| {
        let mut told = error.to_string().trim_end().replace("expected f64", "expected a number");
        for integer in ["u8", "u16", "u32", "u64", "i32", "i64"] {
            told = told.replace(&format!("expected {integer}"), "expected a whole number in range");
        }
        // The message quotes the unknown name, and then each of the known ones.
        let mut names = error.message().split('`').skip(1).step_by(2);
        let unknown = names.next().filter(|_| error.message().starts_with("unknown "));
        let hint = match unknown {
            Some(unknown) => nearest(unknown, names).map(|name| format!("the nearest is `{name}`")),
            None => error.span().and_then(|span| repair(&text, span.start)).map(String::from),
        };
        MachineError::Syntax(hint.into_iter().fold(told, |told, hint| format!("{told}\n{hint}")))
    })
}

/// The repair for a slip at the byte `at` that is natural at a control, but that TOML's own message leaves obscure.
fn repair(text: &str, at: usize) -> Option<&'static str> {
    let (before, after) = text.split_at_checked(at)?;
    let follows_digit = before.ends_with(|letter: char| letter.is_ascii_digit());
    Some(match after.as_bytes() {
        [b',', b'0'..=b'9', ..] if follows_digit => "write a decimal point, not a comma",
        [b'#', b'0'..=b'9', ..] if follows_digit => "put a bit's name in quotes, as in \"40#7\"",
        [b'.', b'0'..=b'9', ..] if !follows_digit => "write a digit on each side of the point",
        _ if before.ends_with('.') || follows_digit && after.starts_with('.') => {
            "write a digit on each side of the point"
        }
        _ if after.chars().take_while(|&letter| !"#\n".contains(letter)).any(is_full_width) => {
            "this line has a full-width character: write the plain one"
        }
        _ => return None,
    })
}

fn is_full_width(letter: char) -> bool {
    matches!(letter, '\u{3000}' | '。' | '“' | '”' | '\u{FF01}'..='\u{FF5E}')
}

/// The name that `given` is short for, or else the one that takes the fewest edits to reach, unless none is much
/// like it.
fn nearest<'a>(given: &str, names: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    let lower = given.to_ascii_lowercase();
    let is_short_for = |name: &str| given.len() > 2 && name.contains(&lower);
    let scored = names.map(|name| (!is_short_for(name), edits(given, name), name));
    let alike = scored.filter(|&(differs, edits, name)| !differs || 2 * edits <= name.len().max(given.len()));
    alike.min_by_key(|&(differs, edits, _)| (differs, edits)).map(|(.., name)| name)
}

/// Levenshtein's distance, without regard to case.
fn edits(from: &str, to: &str) -> usize {
    let mut row: Vec<usize> = (0..=to.len()).collect();
    for old in from.bytes() {
        let mut diagonal = row[0];
        row[0] += 1;
        for (index, new) in to.bytes().enumerate() {
            let replaced = diagonal + usize::from(!old.eq_ignore_ascii_case(&new));
            diagonal = row[index + 1];
            row[index + 1] = replaced.min(diagonal + 1).min(row[index] + 1);
        }
    }
    row[to.len()]
}

impl MachineError {
    /// The line, counted from 1, of the key that this is about in `text`, the file that was read. `None` if
    /// it is about no key there, or if its message names the line already.
    pub fn line_in(&self, text: &str) -> Option<usize> {
        let path = match self {
            Self::Key { key, .. } => key.clone(),
            Self::UnknownDialect(_) => "dialect".into(),
            Self::Limits(LimitsError::Axis { axis, limit }) => format!("axes.{axis}.max_{limit}"),
            Self::Limits(LimitsError::Travel(axis)) => format!("axes.{axis}.travel"),
            Self::Limits(LimitsError::Tolerance) => "motion.tolerance".into(),
            Self::Limits(LimitsError::Start) => "start".into(),
            Self::Steps(step_gen::StepError::Scale(axis)) => format!("axes.{axis}.steps_per_mm"),
            _ => return None,
        };
        let text = &tidied(text);
        let root = DeTable::parse(text).ok()?;
        let (mut table, mut offset) = (Some(root.get_ref()), None);
        for name in names_in(&path) {
            let Some((key, value)) = table.and_then(|table| table.get_key_value(name.as_str())) else {
                break;
            };
            (table, offset) = (value.get_ref().as_table(), Some(key.span().start));
        }
        Some(text.get(..offset?)?.matches('\n').count() + 1)
    }
}

/// The parts of a dotted key. A dot inside quotes divides nothing.
fn names_in(path: &str) -> impl Iterator<Item = String> {
    let mut quoted = false;
    let divides = move |letter| {
        quoted ^= letter == '"';
        letter == '.' && !quoted
    };
    path.split(divides).map(|name| name.replace('"', ""))
}
