//! Reads machine and state files, and says where in one a mistake is and what was probably meant.

use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;

use motion_plan::LimitsError;
use toml::de::DeTable;

use crate::MachineError;

fn without_mark(text: &str) -> &str {
    text.trim_start_matches('\u{feff}')
}

pub(crate) fn parse<T: serde::de::DeserializeOwned>(text: &str) -> Result<T, MachineError> {
    toml::from_str(without_mark(text)).map_err(|error| {
        let told = error.to_string().trim_end().replace("expected f64", "expected a number");
        // The message quotes the unknown name, and then each of the known ones.
        let mut names = error.message().split('`').skip(1).step_by(2);
        let unknown = names.next().filter(|_| error.message().starts_with("unknown "));
        MachineError::Syntax(match unknown.and_then(|unknown| nearest(unknown, names)) {
            Some(name) => format!("{told}\nthe nearest is `{name}`"),
            None => told,
        })
    })
}

/// The name that takes the fewest edits to reach, unless none is much like `given`.
fn nearest<'a>(given: &str, names: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    let scored = names.map(|name| (edits(given, name), name));
    let alike = scored.filter(|&(edits, name)| 2 * edits <= name.len().max(given.len()));
    alike.min_by_key(|&(edits, _)| edits).map(|(_, name)| name)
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
        let text = without_mark(text);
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
