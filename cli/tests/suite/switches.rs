//! `--strict` and `--block-skip`.

use crate::shell::{SUBCOMMANDS, mill};

#[test]
fn strict_turns_a_harmless_departure_into_an_alarm() {
    // The control has no such M code, but it cannot change the path.
    let program = "G01 X1 F600\nM77\nX2\nM30";
    for subcommand in SUBCOMMANDS {
        let lenient = mill(subcommand, program).done();
        assert!(format!("{}{}", lenient.out, lenient.err).contains("warning"), "{lenient:?}");
        assert_eq!(mill(&format!("{subcommand} --strict"), program).status, 1, "{subcommand}");
    }
    let ops = mill("trace", program).json_lines();
    assert!(ops.iter().any(|op| op["op"] == "warning" && op["line"] == 2 && op["code"].is_string()));
    assert!(mill("check", program).out.ends_with("<stdin>: runs, with 1 warning\n"));
}

#[test]
fn the_example_part_is_strictly_correct() {
    let ran = mill("run --json --strict", include_str!("../../../examples/bracket.nc")).done();
    assert_eq!((ran.err.as_str(), &ran.json()["finished"]), ("", &true.into()));
}

#[test]
fn block_skip_drops_the_blocks_with_a_slash() {
    let program = "G91 G01 X1 F600\n/X2\nX4\nM30";
    for (switch, end) in [("", 7.0), ("--block-skip", 5.0)] {
        let ops = mill(&format!("trace {switch}"), program).done().json_lines();
        assert_eq!(ops.iter().rfind(|op| op["op"] == "line").unwrap()["to"]["X"], end);
        assert_eq!(mill(&format!("run --json {switch}"), program).json()["position"]["X"], end);
    }
}
