//! Parsing alone: counts the G codes of a program, and runs nothing.

use std::collections::BTreeMap;

use chipload::dialects::{Parser, gsk218mc};

fn main() -> Result<(), chipload::Diagnostic> {
    let dialect = gsk218mc::dialect();
    let mut parser = Parser::new(&dialect);
    let mut uses = BTreeMap::<String, u32>::new();
    for line in include_str!("bracket.nc").lines() {
        for (_, code) in parser.parse(line.as_bytes())?.words().filter(|&(letter, _)| letter == 'G') {
            *uses.entry(format!("G{:02}", code.to_f64())).or_default() += 1;
        }
    }
    uses.iter().for_each(|(code, count)| println!("{code:5} {count}"));
    Ok(())
}
