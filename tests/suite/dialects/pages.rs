//! Each dialect's page in `docs/` lists what its description holds, no more and no less.

use chipload::Dialect;
use chipload::dialects::{Parameter, ParameterError};

pub fn page(name: &str) -> String {
    std::fs::read_to_string(format!("{}/docs/{name}.md", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

/// The rows of the table whose first heading is `heading`, each as its cells.
fn rows<'a>(page: &'a str, heading: &str) -> Vec<Vec<&'a str>> {
    let table = page.lines().skip_while(|line| !line.starts_with(&format!("| {heading} |"))).skip(2);
    let cells = |line: &'a str| line.split('|').skip(1).map(str::trim).collect();
    table.take_while(|line| line.starts_with('|')).map(cells).collect()
}

/// All that the first column of that table lists.
pub fn column(page: &str, heading: &str) -> Vec<String> {
    rows(page, heading).iter().flat_map(|row| row[0].split(", ")).map(Into::into).collect()
}

pub fn parameter_rows(name: &str) -> Vec<Vec<Parameter>> {
    let listed = |entry: &str| match entry.split_once('-') {
        Some((first, last)) => {
            (first.parse().unwrap()..=last.parse().unwrap()).map(Parameter::Data).collect()
        }
        None => vec![entry.parse().unwrap()],
    };
    rows(&page(name), "Parameter").iter().map(|row| row[0].split(", ").flat_map(listed).collect()).collect()
}

/// The parameters that the control knows to have an effect.
fn effective(dialect: &Dialect) -> Vec<Parameter> {
    let bits = (0..300).flat_map(|number| (0..8).map(move |bit| Parameter::Bit(number, bit)));
    let has_effect = |&parameter: &Parameter| {
        dialect.clone().set_parameter(parameter, 1.0) != Err(ParameterError::NoEffect)
    };
    bits.chain((0..1200).map(Parameter::Data)).filter(has_effect).collect()
}

#[track_caller]
fn assert_same<T: PartialEq + std::fmt::Debug>(name: &str, listed: &[T], held: &[T]) {
    let unlisted: Vec<_> = held.iter().filter(|item| !listed.contains(item)).collect();
    let invented: Vec<_> = listed.iter().filter(|item| !held.contains(item)).collect();
    assert!(unlisted.is_empty() && invented.is_empty(), "{name} lacks {unlisted:?}, and adds {invented:?}");
}

#[test]
fn the_g_codes_and_their_groups() {
    for &name in Dialect::NAMES {
        let mut listed = Vec::new();
        for row in rows(&page(name), "G code") {
            let tenths = |code: &str| (code[1..].parse::<f64>().unwrap() * 10.0).round() as u16;
            listed.extend(row[0].split(", ").map(|code| (tenths(code), row[1].parse().unwrap())));
        }
        let codes = Dialect::named(name).unwrap().g_codes;
        assert_same(name, &listed, &codes.iter().map(|code| (code.tenths, code.group)).collect::<Vec<_>>());
    }
}

#[test]
fn the_m_codes() {
    for &name in Dialect::NAMES {
        let codes = Dialect::named(name).unwrap().m_codes;
        let held: Vec<_> = codes.iter().map(|code| format!("M{:02}", code.number)).collect();
        assert_same(name, &column(&page(name), "M code"), &held);
    }
}

#[test]
fn the_parameters_with_an_effect() {
    for &name in Dialect::NAMES {
        assert_same(name, &parameter_rows(name).concat(), &effective(&Dialect::named(name).unwrap()));
    }
}
