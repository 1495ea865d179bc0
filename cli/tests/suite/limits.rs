//! Programs that ask for too much, or hold several mistakes.

use std::io;

use crate::shell::{chipload, complete, mill, spawn, write};

/// Each round takes 100 minutes.
const ENDLESS: &str = "N1 G1 X500 F10\nX0\nGOTO1\n";

#[test]
fn a_simulation_refuses_an_endless_program_at_once() {
    write("endless.nc", ENDLESS);
    for subcommand in ["run --json", "samples --period 0.01", "steps", "plot -o endless.html"] {
        for ran in
            [mill(subcommand, ENDLESS), chipload(&format!("{subcommand} --dialect gsk218mc endless.nc"))]
        {
            assert!(ran.status == 1 && ran.err.contains("more than 21 days"), "{ran:?}");
        }
    }
    assert_eq!(mill("run --json", ENDLESS).json()["alarm"]["code"], "limit");
    assert!(mill("run --json --event 1:abort", ENDLESS).done().json()["pulses"].as_u64() > Some(0));
}

#[test]
fn an_endless_program_is_not_printed_up_to_its_limit() {
    let program = "(ENDLESS)\n\nN1 G1 X20 F600\nX0\nGOTO1\n";
    write("printed.nc", program);
    for ran in [mill("expand", program), chipload("trace --dialect gsk218mc printed.nc")] {
        assert!(ran.status == 1 && ran.err.contains("more than 21 days"), "{}", ran.err);
        assert!(ran.out.lines().count() < 1_000_000);
    }
}

#[test]
fn a_line_without_an_end_is_an_alarm_in_a_plot_too() {
    let mut child = spawn("plot -o unbroken.svg --dialect gsk218mc -");
    let _ = io::copy(&mut io::repeat(b'7'), child.stdin.as_mut().unwrap());
    let ran = complete(child, "");
    assert!(ran.status == 1 && ran.err.contains("longer than"), "{ran:?}");
}

#[test]
fn check_goes_on_after_an_alarm_and_run_does_not() {
    let program = "G0 X1\nGO1 X2\nX3\nX4,5\nM30\n";
    let ran = mill("check --json", program);
    assert_eq!(ran.status, 1);
    assert_eq!(
        ran.json_lines().iter().map(|found| found["line"].as_u64().unwrap()).collect::<Vec<_>>(),
        [2, 4]
    );
    assert_eq!(mill("run --json", program).json()["position"]["X"], 1.0);
}

#[test]
fn a_bad_value_in_a_machine_file_has_its_line() {
    write("negative.toml", "[axes.X]\r\nmax_velocity = -3\r\n");
    let ran = mill("check --machine negative.toml", "M30");
    assert!(ran.status == 2 && ran.err.contains("negative.toml:2: "), "{ran:?}");
}

#[test]
fn an_unknown_dialect_in_a_machine_file_has_its_line_and_the_nearest_name() {
    write("misspelt.toml", "# The old mill\ndialect = 'GSK218'\n");
    let ran = chipload("check --machine misspelt.toml -");
    assert!(ran.status == 2 && ran.err.contains("misspelt.toml:2: "), "{ran:?}");
    assert!(ran.err.ends_with("the nearest is `gsk218mc`\n"), "{ran:?}");
}

#[test]
fn a_huge_machine_file_is_not_read_whole() {
    write("huge.toml", &"\n".repeat(5 << 20));
    let ran = mill("check --machine huge.toml", "M30");
    assert!(ran.status == 2 && ran.err.contains("at most 4 MiB"), "{ran:?}");
}
