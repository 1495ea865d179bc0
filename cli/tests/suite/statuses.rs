//! Exit statuses, and what is said with them.

use serde_json::json;

use crate::shell::{SUBCOMMANDS, chipload, complete, mill, spawn, write};

const FAULTY: &str = "G01 X1 F600\nX2 G07\nX3\nM30\n";

#[test]
fn an_alarm_is_status_1_with_file_line_column_and_cause() {
    write("faulty.nc", FAULTY);
    for subcommand in SUBCOMMANDS {
        let ran = chipload(&format!("{subcommand} --dialect gsk218mc faulty.nc"));
        let told = if subcommand == "check" { &ran.out } else { &ran.err };
        assert_eq!(ran.status, 1, "{ran:?}");
        assert!(
            told.starts_with("faulty.nc:2:4: alarm ") && told.replace("G07", "G7").contains("G7"),
            "{told}"
        );
    }
}

#[test]
fn the_output_stops_short_of_the_faulty_block() {
    let ops = mill("trace", FAULTY).json_lines();
    let [cut, alarm] = &ops[..] else { panic!("{ops:?}") };
    assert_eq!(cut["line"], 1);
    assert_eq!([&alarm["op"], &alarm["line"], &alarm["column"]], [&json!("alarm"), &json!(2), &json!(4)]);
    assert!(alarm["code"].is_string() && alarm["message"].is_string());

    let totals = mill("run --json", FAULTY).json();
    assert_eq!(
        [&totals["pulses"], &totals["finished"], &totals["alarm"]],
        [&json!(1000), &json!(false), alarm]
    );
    assert_eq!(mill("samples --period 0.01", FAULTY).samples().last().unwrap()[1], 1.0);
    assert_eq!(mill("steps --format csv", FAULTY).rows("t,axis,dir").len(), 1000);
}

#[test]
fn wrong_usage_and_unusable_files_are_status_2() {
    write("empty.nc", "M30");
    write("misspelt.toml", "dialect = 'gsk218mc'\n[axes.X]\nmax_velocty = 5");
    write("impossible.toml", "dialect = 'gsk218mc'\naxes.X.max_jerk = 0");
    for (arguments, named) in [
        ("", "Usage"),
        ("polish empty.nc", "polish"),
        ("trace --dialect gsk218mc", "FILE"),
        ("trace empty.nc", "--dialect"),
        ("trace --dialect loom empty.nc", "loom"),
        ("trace --dialect gsk218mc absent.nc", "absent.nc"),
        ("trace --dialect gsk218mc .", "directory"),
        ("check --machine absent.toml empty.nc", "absent.toml"),
        ("check --machine misspelt.toml empty.nc", "max_velocty"),
        ("run --machine impossible.toml empty.nc", "impossible.toml:2: the jerk limit of X"),
        ("samples --dialect gsk218mc empty.nc", "--period"),
        ("samples --dialect gsk218mc --period 0 empty.nc", "--period"),
        ("samples --dialect gsk218mc --period nan empty.nc", "--period"),
        ("steps --dialect gsk218mc --format xml empty.nc", "xml"),
        ("run --dialect gsk218mc --event hold empty.nc", "SECONDS:COMMAND"),
        ("run --dialect gsk218mc --event soon:hold empty.nc", "soon"),
        ("run --dialect gsk218mc --event 1:jump empty.nc", "jump"),
        ("run --dialect gsk218mc --event 1:feed=900 empty.nc", "900"),
    ] {
        let ran = chipload(arguments);
        assert!(ran.status == 2 && ran.out.is_empty() && ran.err.contains(named), "{arguments}: {ran:?}");
    }
}

#[test]
fn a_machine_files_warning_goes_to_standard_error() {
    write("idle.toml", "parameters.9999 = 1");
    let ran = mill("trace --machine idle.toml", "M30").done();
    assert!(ran.err.starts_with("idle.toml: warning: ") && ran.err.contains("9999"), "{ran:?}");
    assert!(!ran.out.contains("9999"));
}

fn with_output_closed(subcommand: &str, program: &str) -> (i32, String) {
    let mut child = spawn(&format!("{subcommand} --dialect gsk218mc -"));
    drop(child.stdout.take());
    let ran = complete(child, program);
    (ran.status, ran.err)
}

#[test]
fn a_closed_pipe_ends_it_quietly() {
    let program = format!("G91 G01 F600\n{}M30", "X.1\n".repeat(3000));
    for subcommand in SUBCOMMANDS {
        assert_eq!(with_output_closed(subcommand, &program), (0, String::new()), "{subcommand}");
    }
}

#[test]
fn a_closed_pipe_does_not_hide_an_alarm_that_was_reached() {
    for subcommand in SUBCOMMANDS {
        assert_eq!(with_output_closed(subcommand, FAULTY).0, 1, "{subcommand}");
    }
}
