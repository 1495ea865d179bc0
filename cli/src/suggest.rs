//! Which dialect was meant, when none is named or its name is unknown.

use std::fs::File;
use std::io::{self, IsTerminal, Read};
use std::path::Path;

use chipload::dialects::Parser;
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

/// The dialect that the program at `path` fits best.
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
    let (best, name) = trials.iter().min_by_key(|(misfit, _)| misfit)?;
    // A line that stops them all tells nothing.
    let is_worse =
        |other: &Misfit| (other.foreign_lines, other.earliness) > (best.foreign_lines, best.earliness);
    (best.earliness == 0 || trials.iter().any(|(other, _)| is_worse(other))).then_some(name)
}

/// How badly a dialect reads a program, with the weightiest sign first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Misfit {
    /// These count all through the text, since a typo or a missing subprogram stops every dialect early.
    foreign_lines: usize,
    /// 0 with no alarm, and higher the earlier one comes.
    earliness: u32,
    warnings: usize,
}

fn misfit(name: &str, text: &[u8]) -> Option<Misfit> {
    let mut dialect = Dialect::named(name)?;
    dialect.setup.limits.repeats = MOST_REPEATS;
    let mut misfit = Misfit { foreign_lines: foreign_lines(&dialect, text), earliness: 0, warnings: 0 };
    for item in ToolPath::new(&Machine::new(dialect).ok()?, text).take(MOST_ITEMS) {
        match item {
            Ok(PathItem::Warning(_)) => misfit.warnings += 1,
            Err(alarm) if !matches!(alarm.fault(), Fault::MissingEnd | Fault::Limit) => {
                misfit.earliness = u32::MAX - alarm.location().line();
            }
            _ => {}
        }
    }
    Some(misfit)
}

/// How many lines `dialect` cannot parse, or have a G code that it lacks.
fn foreign_lines(dialect: &Dialect, text: &[u8]) -> usize {
    let mut parser = Parser::new(dialect);
    let has_code = |tenths| dialect.g_codes.iter().any(|code| Some(code.tenths.into()) == tenths);
    let is_foreign = |line: &&str| {
        let block = parser.parse(line.as_bytes());
        !block.is_ok_and(|block| {
            block.words().all(|(letter, value)| letter != 'G' || has_code(value.scaled_exactly(1)))
        })
    };
    chipload::legible(text).split(['\r', '\n']).filter(is_foreign).count()
}
