//! Runs the cases in `mills/cases/` and `lathes/cases/`, and checks that they leave out no code, alarm number or parameter.
//!
//! ```text
//! -- a comment
//! on gsk218mc offsets.1.radius = 4    the control and the machine file of the cases below
//! with parameters.294 = 1             more keys, for the next case only
//! with strict                         or `with block skip`: a switch, likewise
//! with answers 1 -2.5                 what its requests get in turn: a signal's value, or where a skip move trips
//! G00 X1 | G01 Y2 F90                 a program. It gets an M30 unless it ends in <eof>
//!   = rapid X1, line Y2 F90           its moves, dwells and diagnostics
//!   == ...                            the same with its actions
//!   ~ ...                             or its outline
//! ```
//!
//! On a lathe X is always a diameter, and an arc's centre is Z and X.
//! `<long>` stands for more blanks than fit on a line.
//! Where the control wants an N on every block, each line gets its own number, unless it starts with `!`.

use std::collections::BTreeSet;
use std::fs;

use chipload::dialects::{MMeaning, Parameter};
use chipload::{Description, Dialect};
use gcode_lex::{Lexer, Token};

use super::check::{answered, changed, lines};
use super::notation::{lathe_phrases, outline, phrases};
use super::pages::{column, page};

const SUITE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/suite");

#[derive(Clone, Default)]
struct Case {
    place: String,
    dialect: String,
    keys: String,
    strict: bool,
    block_skip: bool,
    answers: Vec<f64>,
    program: String,
    view: String,
    expected: String,
}

fn program(text: &str, dialect: &str) -> String {
    let text = lines(&text.strip_suffix(" <eof>").map_or_else(|| format!("{text} | M30"), Into::into));
    let text = text.replace("<long>", &" ".repeat(1024));
    let numbers = dialect == "gsk928ma";
    let line = |(line, number): (&str, u32)| match line.strip_prefix('!') {
        Some(bare) => format!("{bare}\n"),
        None if numbers => format!("N{number} {line}\n"),
        None => format!("{line}\n"),
    };
    text.lines().zip(1..).map(line).collect()
}

fn read(name: &str, text: &str) -> Vec<Case> {
    let (mut cases, mut shared, mut case) = (Vec::new(), Case::default(), Case::default());
    for (line, number) in text.lines().zip(1..).filter(|(line, _)| !line.is_empty()) {
        let (head, rest) = line.trim_start().split_once(' ').unwrap_or((line, ""));
        match (head, rest) {
            ("--", _) => {}
            ("on", _) => {
                let (dialect, keys) = rest.split_once(' ').unwrap_or((rest, ""));
                shared = Case { dialect: dialect.into(), keys: keys.into(), ..Case::default() };
                case = shared.clone();
            }
            ("with", "strict") => case.strict = true,
            ("with", "block skip") => case.block_skip = true,
            ("with", _) if rest.starts_with("answers ") => {
                case.answers = rest.split(' ').skip(1).map(|value| value.parse().unwrap()).collect()
            }
            ("with", _) => case.keys += &format!("\n{rest}"),
            ("=" | "==" | "~", _) => {
                (case.place, case.view, case.expected) =
                    (format!("{name}:{number}"), head.into(), rest.into());
                cases.push(std::mem::replace(&mut case, shared.clone()));
            }
            _ => {
                assert!(case.program.is_empty(), "{name}:{number}: the case before expects nothing");
                case.program = program(line, &case.dialect);
            }
        }
    }
    assert!(case.program.is_empty(), "{name}: the last case expects nothing");
    cases
}

fn cases_of(dialect: &str) -> Vec<Case> {
    let folders = ["mills", "lathes"].map(|kind| fs::read_dir(format!("{SUITE}/{kind}/cases")).unwrap());
    let files = folders.into_iter().flatten().map(Result::unwrap);
    let cases = files
        .flat_map(|file| read(file.file_name().to_str().unwrap(), &fs::read_to_string(file.path()).unwrap()));
    cases.filter(|case| case.dialect == dialect).collect()
}

impl Case {
    fn failure(&self) -> Option<String> {
        let machine = changed(&self.dialect, &self.keys, |dialect| {
            (dialect.setup.strict, dialect.setup.block_skip) = (self.strict, self.block_skip);
        });
        let (items, start) =
            (answered(&machine, self.program.as_bytes(), &self.answers), machine.dialect().setup.start);
        let got = match self.view.as_str() {
            "~" => outline(&items, start),
            view if machine.dialect().is_lathe() => lathe_phrases(&items, start, view == "=="),
            view => phrases(&items, start, view == "=="),
        };
        let Self { place, program, expected, .. } = self;
        (got != *expected).then(|| format!("{place}: {program:?}\n  want {expected}\n  got  {got}\n"))
    }
}

fn check_all(dialect: &str) {
    let failures: String = cases_of(dialect).iter().filter_map(Case::failure).collect();
    assert!(failures.is_empty(), "\n{failures}");
}

#[test]
fn gsk218mc() {
    check_all("gsk218mc");
}

#[test]
fn lnc_mill() {
    check_all("lnc-mill");
}

#[test]
fn gsk928ma() {
    check_all("gsk928ma");
}

#[test]
fn gsk980tdc() {
    check_all("gsk980tdc");
}

#[test]
fn yh990() {
    check_all("yh990");
}

#[test]
fn every_code_is_in_a_case_that_runs_to_its_end() {
    for &name in Dialect::NAMES {
        let (dialect, mut used) = (Dialect::named(name).unwrap(), BTreeSet::new());
        for case in cases_of(name).iter().filter(|case| !case.expected.contains("alarm")) {
            let tokens = case.program.lines().flat_map(|line| Lexer::new(line.as_bytes(), dialect.syntax));
            used.extend(tokens.filter_map(|(token, _)| match token {
                Ok(Token::Word(letter, value)) => Some((char::from(letter), value.scaled_exactly(1)?)),
                _ => None,
            }));
        }
        let g_codes = dialect.g_codes.iter().map(|code| ('G', i64::from(code.tenths)));
        let m_codes = dialect
            .m_codes
            .iter()
            .filter(|code| !matches!(code.meaning, MMeaning::Unsupported(_)))
            .map(|code| ('M', 10 * i64::from(code.number)));
        let missing: Vec<_> = g_codes.chain(m_codes).filter(|code| !used.contains(code)).collect();
        assert!(missing.is_empty(), "{name}, in tenths: {missing:?}");
    }
}

#[test]
fn every_alarm_number_on_a_page_is_in_a_case() {
    for &name in Dialect::NAMES {
        let (cases, mut missing) = (cases_of(name), column(&page(name), "Alarm"));
        assert!(!missing.is_empty(), "{name}");
        missing.retain(|code| cases.iter().all(|case| !case.expected.contains(&format!(" {code} at "))));
        assert!(missing.is_empty(), "{name}: {missing:?}");
    }
}

/// A row of a page's table is one setting, perhaps for several axes.
#[test]
fn every_row_of_parameters_is_in_a_case_or_sets_a_drive() {
    for &name in Dialect::NAMES {
        let set = |case: &Case| Description::from_toml(&lines(&case.keys)).unwrap().parameters.into_keys();
        let mut tried: Vec<Parameter> =
            cases_of(name).iter().flat_map(set).map(|key| key.parse().unwrap()).collect();
        let drives = super::drives::SETTINGS.iter().filter(|setting| setting.0 == name);
        tried.extend(drives.map(|setting| Parameter::Data(setting.1)));
        let mut missing = super::pages::parameter_rows(name);
        missing.retain(|row| row.iter().all(|parameter| !tried.contains(parameter)));
        assert!(missing.is_empty(), "{name}: {missing:?}");
    }
}
