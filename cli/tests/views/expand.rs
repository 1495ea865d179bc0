//! Plain G-code, read back against the trace.

use crate::folder::{BRACKET, COMPENSATED, CUTTER, Folder, SHAFT, number};
use crate::reader::moves;

/// The blocks after the heading, without the coolant that an end code switches off.
fn expanded(options: &str, program: &str) -> String {
    let out = Folder::with(program).run(&format!("expand {options} -")).ends(0).out;
    let blocks = out
        .lines()
        .skip_while(|line| line.starts_with('(') || line.starts_with("G21") || line.contains("G64"));
    blocks.filter(|&block| block != "M9").collect::<Vec<_>>().join(" / ")
}

#[test]
fn it_reads_back_to_the_path_that_was_traced() {
    let planes = "G18 G02 X10 I5 F100\nG19 G03 Y10 J5\nG17 G02 X20.04 I5\nG03 I-3 Z-4\nM30\n";
    for program in [BRACKET, COMPENSATED, planes] {
        let folder = Folder::with(program).and("m.toml", format!("{CUTTER}\nmotion.rapid = 'linear'"));
        let mut blocks = moves(&folder.run("expand --machine m.toml -").ends(0).out).into_iter().peekable();
        let (mut at, mut is_in_hole) = ([0.0; 3], false);
        let is_near = |a: [f64; 3], b: [f64; 3]| (0..3).all(|i| (a[i] - b[i]).abs() < 1e-5);
        for op in folder.run("trace --machine m.toml -").json_lines().iter().filter(|op| op["to"].is_object())
        {
            let to = ["X", "Y", "Z"].map(|axis| number(&op["to"][axis]));
            while blocks.next_if(|block| block.code < 2.0 && is_near(block.to, at)).is_some() {}
            let from = std::mem::replace(&mut at, to);
            is_in_hole = op["op"] == "tap" && !is_in_hole;
            let code = match op["op"].as_str().unwrap() {
                "arc" if op["dir"] == "cw" => 2.0,
                "arc" => 3.0,
                "tap" if is_in_hole => 33.1,
                name if name == "tap" || from == to => continue,
                "line" => 1.0,
                _ => 0.0,
            };
            let (mut block, sweep) = (blocks.next().unwrap(), op["sweep"].as_f64().unwrap_or(0.0));
            while block.sweep < sweep - 0.01 {
                let piece = blocks.next().unwrap();
                (block.to, block.sweep) = (piece.to, block.sweep + piece.sweep);
            }
            assert!(
                block.code == code && is_near(block.to, to) && block.sweep < sweep + 0.01,
                "{block:?} for {op}"
            );
            assert!(!(1.0..=3.0).contains(&code) || block.feed == number(&op["feed"]), "{block:?} for {op}");
        }
        assert!(blocks.all(|block| is_near(block.to, at)));
    }
}

#[test]
fn a_dog_leg_becomes_its_legs_once_its_start_is_known() {
    assert_eq!(
        expanded("--dialect gsk218mc", "G00 X5 Y1\nX35 Y11\nM30"),
        "G0 X5 Y1 / G0 X15 Y11 / G0 X35 / M2"
    );
}

#[test]
fn the_first_moves_do_not_trust_where_the_machine_stands() {
    let blocks = expanded("--dialect gsk218mc", "G00 Z25\nX0 Y0\nZ2\nG01 Z-1 F50\nM30");
    assert!(blocks.starts_with("G0 Z25 / G0 X0 Y0"), "{blocks}");
    assert_eq!(
        expanded("--dialect gsk218mc", "G00 X5\nG01 Y1 F50\nM30"),
        "G0 X5 Y0 / G0 Z0 / G1 Y1 F50 / M2"
    );
}

#[test]
fn a_feed_that_a_rotary_axis_shares_keeps_the_time_of_its_move() {
    let folder = Folder::with("G01 X30 A40 F500\nA90\nM30").and("m.toml", "dialect = 'gsk218mc'\n[axes.A]");
    let out = folder.run("expand --machine m.toml -").ends(0).out;
    assert!(out.contains("\nG1 X30 A40 F300\nG1 A90 F500\n"), "{out}");
}

#[test]
fn a_lathe_is_written_in_radii_with_its_lead_along_the_taper() {
    let blocks = expanded("--dialect gsk980tdc", SHAFT);
    for part in [
        "G96 D3000 S120",
        "G95 / G1 Z-30 F0.2 / G2 X15 Z-35 I5 K0",
        "T2 M6 / G97 S",
        "S400 / M3 / G0 X8 / G33 X11 Z-2 K2 /",
    ] {
        assert!(blocks.contains(part), "no `{part}` in {blocks}");
    }
    let err = Folder::with(SHAFT).run("expand --dialect gsk980tdc --target grbl -").ends(1).err;
    assert!(err.contains("grbl has no words for a constant surface speed"), "{err}");
}

#[test]
fn a_tap_is_one_block_and_the_loss_of_its_dwell_is_told() {
    let folder = Folder::with("G00 X1 Y1 Z5\nM29 S500\nG84 Z-5 R1 P500 F400\nM30");
    let ran = folder.run("expand --dialect gsk218mc -").ends(0);
    assert!(ran.out.contains("\nM3\nG33.1 Z-5 K0.8\n") && !ran.out.contains("M4"), "{ran:?}");
    assert!(ran.err.contains(":3:1: warning expand: the dwell"), "{ran:?}");
}

#[test]
fn each_target_gets_its_own_words() {
    let program = "T2 M06\nS500 M03\nM08\nG00 X1 Y1 Z1\nG95 G01 X5 F0.1\nG04 X1.5\nM00\nM05\nM30";
    let [linuxcnc, grbl] = ["linuxcnc", "grbl"]
        .map(|target| expanded(&format!("--dialect gsk218mc --target {target}"), program));
    assert!(
        linuxcnc.contains("T2 M6 / S500 / M3 / M8 / ")
            && linuxcnc.contains("G95 / G1 X5 F0.1 / G4 P1.5 / M0 / M5"),
        "{linuxcnc}"
    );
    assert!(grbl.contains("M0 (change to tool 2)") && grbl.contains("G1 X5 F50 / G4 P1.5"), "{grbl}");
    assert!(!grbl.contains("M6") && !grbl.contains("G95"), "{grbl}");
}

#[test]
fn what_cannot_be_said_is_refused_by_name_and_leaves_no_file() {
    for (target, block, name) in [
        ("linuxcnc", "M77", "M77"),
        ("linuxcnc", "G31 X9 F100", "a skip move"),
        ("grbl", "M29 S500\nG84 Z-5 R1 F500", "a tap"),
    ] {
        let folder = Folder::with(format!("G00 Z5\n{block}\nM30\n")).and("old.ngc", "old");
        let expand = format!("expand --dialect gsk218mc --target {target} part.nc");
        let ran = folder.run(&expand).ends(1);
        assert!(
            ran.err.contains("alarm expand: ") && ran.err.contains(&format!("has no words for {name}")),
            "{ran:?}"
        );
        assert!(ran.out.ends_with("\nINCOMPLETE\n"), "{ran:?}");
        folder.run(&format!("{expand} -o old.ngc")).ends(1);
        assert_eq!((folder.read("old.ngc").as_str(), folder.count()), ("old", 2));
    }
}

#[test]
fn the_output_goes_to_a_file_but_never_over_the_program() {
    let folder = Folder::with("G00 X1\nM30");
    folder.run("expand --dialect gsk218mc -o part.ngc part.nc").ends(0);
    assert_eq!(folder.read("part.ngc"), folder.run("expand --dialect gsk218mc part.nc").out);
    folder.run("expand --dialect gsk218mc -o ./part.nc part.nc").ends(2);
    assert_eq!(folder.read("part.nc"), "G00 X1\nM30");
}
