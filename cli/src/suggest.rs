//! Which dialect was meant, when none is named or its name is unknown.

use std::fs::File;
use std::io::{self, IsTerminal, Read};
use std::path::Path;

use chipload::ir::Fault;
use chipload::{Dialect, Machine, PathItem, ToolPath};

const OPENING_BYTES: u64 = 1 << 16;
/// Ends the trial of a program that loops.
const MOST_ITEMS: usize = 20_000;
const MOST_REPEATS: u64 = 100_000;

/// The choices, a line each.
pub fn choices() -> String {
    let line = |name: &&str| format!("\n  {name:<10} {}", control(name));
    Dialect::NAMES.iter().map(line).collect()
}

pub fn control(name: &str) -> &'static str {
    match name {
        "gsk218mc" => "GSK218MC machining centre, the nearest to a Fanuc mill",
        "gsk928ma" => "GSK928MA mill",
        "gsk980tdc" => "GSK980TDc lathe, the nearest to a Fanuc lathe",
        "lnc-mill" => "LNC mill",
        "yh990" => "YH990 lathe",
        _ => "",
    }
}

/// The name that is most like `given`, if any is.
pub fn by_spelling(given: &str) -> Option<&'static str> {
    let given = given.to_lowercase();
    let likeness = Dialect::NAMES.iter().rev().map(|name| (strsim::jaro_winkler(&given, name), *name));
    likeness.filter(|&(score, _)| score > 0.75).max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, name)| name)
}

/// The dialect that gets farthest into the program at `path`, and with the fewest warnings.
pub fn by_trial(path: &Path) -> Option<&'static str> {
    let reader: Box<dyn Read> = match path.as_os_str() == "-" {
        true if io::stdin().is_terminal() => return None,
        true => Box::new(io::stdin()),
        false => Box::new(File::open(path).ok()?),
    };
    let mut opening = Vec::new();
    reader.take(OPENING_BYTES).read_to_end(&mut opening).ok()?;
    if opening.len() as u64 == OPENING_BYTES {
        opening.truncate(opening.iter().rposition(|&byte| byte == b'\n').unwrap_or(opening.len()));
    }
    let trials = Dialect::NAMES.iter().filter_map(|&name| Some((misfit(name, &opening)?, name)));
    let trials: Vec<_> = trials.collect();
    let &((best, _), name) = trials.iter().min_by_key(|&&(misfit, _)| misfit)?;
    // A line that stops them all tells nothing.
    (best == 0 || trials.iter().any(|&((misfit, _), _)| misfit != best)).then_some(name)
}

/// How early the alarm comes, and how many warnings come before it.
fn misfit(name: &str, text: &[u8]) -> Option<(u32, usize)> {
    let mut dialect = Dialect::named(name)?;
    dialect.setup.limits.repeats = MOST_REPEATS;
    let mut warnings = 0;
    for item in ToolPath::new(&Machine::new(dialect).ok()?, text).take(MOST_ITEMS) {
        match item {
            Ok(PathItem::Warning(_)) => warnings += 1,
            Err(alarm) if !matches!(alarm.fault(), Fault::MissingEnd | Fault::Limit) => {
                return Some((u32::MAX - alarm.location().line(), warnings));
            }
            _ => {}
        }
    }
    Some((0, warnings))
}
