//! Subprograms in files beside the main one.

use crate::shell::{chipload, write};

#[test]
fn a_called_file_is_found_under_each_spelling_and_named_in_the_trace() {
    write("calls.nc", "M98 P4101\nG65 P4102 X7\nM98 P4103\nZ1\nM30");
    write("O4101.nc", "O4101\nG00 X1\nM99");
    write("O04102.CNC", "X#24\nM99");
    write("o4103.txt", "%\n(LAST)\nY2\nM99\n%");
    let ops = chipload("trace --dialect gsk218mc calls.nc").done().json_lines();
    let rapids = ops.iter().filter(|op| op["op"] == "rapid");
    let places: Vec<_> = rapids.map(|op| (op["file"].as_str(), op["line"].as_u64().unwrap())).collect();
    assert_eq!(places, [(Some("O4101.nc"), 2), (Some("O04102.CNC"), 1), (Some("o4103.txt"), 3), (None, 4)]);
    assert_eq!(chipload("run --json --dialect gsk218mc calls.nc").json()["position"]["X"], 7.0);
}

#[test]
fn the_folder_is_the_main_file_s_and_an_alarm_names_the_called_file() {
    write("shelf/main.nc", "M98 P4201\nM30");
    write("shelf/O4201.nc", "G00 X1\nG07\nM99");
    write("O4201.nc", "M99");
    let ran = chipload("check --dialect gsk218mc shelf/main.nc");
    assert!(ran.status == 1 && ran.out.contains("O4201.nc:2:1: alarm 0010"), "{ran:?}");
}

#[test]
fn a_call_cannot_leave_the_folder() {
    write("O4401.nc", "G00 X1\nM99");
    write("fenced/deeper/O4401.nc", "G00 X1\nM99");
    for call in ["P4401", "P../4401", "<../O4401.nc>", "\"deeper/O4401.nc\"", "P-4401"] {
        write("fenced/main.nc", &format!("M98 {call}\nM30"));
        let ran = chipload("trace --dialect gsk218mc fenced/main.nc");
        assert!(ran.status == 1 && !ran.out.contains("rapid"), "{ran:?}");
    }
}

#[cfg(unix)]
#[test]
fn a_link_is_followed_only_within_the_folder() {
    write("O4501.nc", "G00 X1\nM99");
    write("linked/macros/probe.nc", "G00 X2\nM99");
    write("linked/main.nc", "M98 P4501\nM30");
    let traced = |target: &str| {
        crate::shell::link(target, "linked/O4501.nc");
        chipload("trace --dialect gsk218mc linked/main.nc")
    };
    assert_eq!(traced("macros/probe.nc").done().json_lines()[0]["to"]["X"], 2.0);
    let ran = traced("../O4501.nc");
    assert!(ran.status == 1 && ran.err.contains("out of the program's folder"), "{ran:?}");
    assert!(!ran.out.contains("rapid"));
}

#[test]
fn two_files_for_one_number_are_an_alarm() {
    write("twice.nc", "M98 P4301\nM30");
    write("O4301.nc", "G00 X1\nM99");
    write("O04301.txt", "G00 X2\nM99");
    let ran = chipload("trace --dialect lnc-mill twice.nc");
    assert!(ran.status == 1 && ran.err.contains("O4301.nc") && ran.err.contains("O04301.txt"), "{ran:?}");
    assert!(!ran.out.contains("rapid"));
}
