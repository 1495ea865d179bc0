//! Programs that ask for too much, or hold several mistakes.

use crate::shell::{chipload, mill, write};

/// Each round takes 100 minutes.
const ENDLESS: &str = "N1 G1 X500 F10\nX0\nGOTO1\n";

#[test]
fn a_simulation_refuses_an_endless_program_at_once() {
    write("endless.nc", ENDLESS);
    for subcommand in ["run --json", "samples --period 0.01", "steps"] {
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
