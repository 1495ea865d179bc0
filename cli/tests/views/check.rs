//! Diagnostics with their lines.

use serde_json::json;

use crate::folder::Folder;

const CHECK: &str = "check --dialect gsk218mc";

#[test]
fn an_alarm_shows_its_number_line_hint_and_calls() {
    let folder =
        Folder::with("G00 X1\nM98 P1000\nM30\n").and("O1000.nc", "O1000\nM98 P2\nM99\nO2\nG04 P5 Z3\nM99\n");
    let out = folder.run(&format!("{CHECK} part.nc")).ends(1).out;
    let lines: Vec<&str> = out.lines().collect();
    assert!(lines[0].starts_with("O1000.nc:5:8: alarm ") && lines[0].ends_with("move an axis"), "{out}");
    let shown = [
        " 5 | G04 P5 Z3",
        "   |        ^^",
        "   = hint: give Z3 a block of its own",
        "   = called from O1000.nc:2",
        "   = called from part.nc:2",
        "",
        "part.nc: stops, with 1 alarm",
    ];
    assert_eq!(lines[1..], shown);

    let [report] = &folder.run(&format!("{CHECK} --json part.nc")).ends(1).json_lines()[..] else { panic!() };
    assert_eq!((&report["severity"], &report["text"]), (&json!("alarm"), &json!("G04 P5 Z3")));
    assert_eq!(report["callers"], json!([{"file": "O1000.nc", "line": 2}, {"file": "part.nc", "line": 2}]));
}

#[test]
fn an_alarm_of_a_later_stage_has_its_calls_too() {
    let machine = "dialect = 'lnc-mill'\noffsets.1.radius = 5\naxes.X.travel = [-100, 100]";
    for (program, line, callers) in [
        ("M98 P2\nM30\nO2\nG83 Z-900. R0 Q0.001 F1\nM99", 4, &[1][..]),
        ("G91\nM98 P2\nM98 P2\nM30\nO2\nM98 P3\nM99\nO3\nG0 X60 M99", 9, &[6, 3]),
        // Compensation holds the move until the call is over.
        ("G41 D1 G1 X10 F100\nM98 P2\nY10\nG40 X0\nM30\nO2\nX200\nM99", 7, &[2]),
        ("M98 P2\nG0 X200\nM30\nO2\nG0 X1\nM99", 2, &[]),
        ("G0 X200 M98 P2\nM30\nO2\nM99", 1, &[]),
    ] {
        let ran = Folder::with(program).and("m.toml", machine).run("check --json --machine m.toml -").ends(1);
        let reports = ran.json_lines();
        let alarm = reports.iter().find(|report| report["severity"] == "alarm").unwrap();
        let lines: Vec<_> = alarm["callers"].as_array().unwrap().iter().map(|call| &call["line"]).collect();
        assert_eq!(json!([alarm["line"], lines]), json!([line, callers]), "{program}");
    }
}

#[test]
fn a_comment_in_any_encoding_is_legible_and_the_caret_stands_under_the_word() {
    for (encoding, comment, width) in [
        (encoding_rs::UTF_8, "粗车外圆", 8),
        (encoding_rs::GBK, "粗车外圆", 8),
        (encoding_rs::GBK, "钻孔", 4),
        (encoding_rs::BIG5, "外徑粗車加工", 12),
        (encoding_rs::WINDOWS_1252, "Fräser Ø10 ±0,1", 15),
    ] {
        let line = format!("({comment}) G07");
        let folder = Folder::with(encoding.encode(&format!("G00 X1\n{line}\nM30\n")).0);
        for file in ["part.nc", "-"] {
            let out = folder.run(&format!("{CHECK} {file}")).ends(1).out;
            assert!(out.contains(&format!(":2:{}: alarm", comment.chars().count() + 4)), "{out}");
            assert!(out.contains(&format!(" 2 | {line}\n   | {}^^^\n", " ".repeat(width + 3))), "{out}");
        }
    }
}

#[test]
fn a_comment_too_short_to_tell_takes_the_encoding_of_the_others() {
    for (encoding, other, comment) in
        [(encoding_rs::BIG5, "外徑粗車加工", "右"), (encoding_rs::WINDOWS_1252, "Fräser 45°", "90°±1")]
    {
        let folder = Folder::with(encoding.encode(&format!("({other})\n({comment}) G07\nM30\n")).0);
        let report = &folder.run(&format!("{CHECK} --json part.nc")).ends(1).json_lines()[0];
        assert_eq!(report["text"], format!("({comment}) G07"));
        assert_eq!(report["column"], comment.chars().count() + 4);
    }
}

#[test]
fn a_macros_own_alarm_is_told_in_the_encoding_of_its_file() {
    let folder = Folder::with(encoding_rs::GBK.encode("#3000=1 (刀具直径太小)\nM30\n").0);
    let report = &folder.run(&format!("{CHECK} --json -")).ends(1).json_lines()[0];
    assert!(report["message"].as_str().unwrap().ends_with(": 刀具直径太小"), "{report}");
}

#[test]
fn every_kind_of_line_end_finds_the_same_line() {
    for end in ["\n", "\r\n", "\r", "\r\r\n"] {
        let folder = Folder::with(["\u{feff}G00 X1", "", "", "X2 G07", "M30"].join(end));
        for file in ["part.nc", "-"] {
            let out = folder.run(&format!("{CHECK} {file}")).out;
            assert!(out.contains(" 4 | X2 G07\n"), "{end:?}: {out}");
        }
    }
}

#[test]
fn lines_are_found_far_into_a_long_program_and_back_near_its_start() {
    let filler = "X1.2345 Y6.789 Z-3.456\n".repeat(40_000);
    let folder = Folder::with(format!("G00 X0\nGOTO 2\nN1 M78\nM30\nN2 X1\n{filler}M77\nGOTO 1\n"));
    let from_file = folder.run(&format!("{CHECK} part.nc")).ends(0).out;
    assert!(from_file.contains(" 40006 | M77\n") && from_file.contains(" 3 | N1 M78\n"), "{from_file}");
    // A pipe's early lines are forgotten.
    let from_pipe = folder.run(&format!("{CHECK} -")).ends(0).out;
    assert!(from_pipe.contains(" 40006 | M77\n") && !from_pipe.contains("N1 M78"), "{from_pipe}");
}

#[test]
fn a_long_line_is_cut_down_to_what_surrounds_the_caret() {
    let comment = format!("({})", "x".repeat(100));
    let out = Folder::with(format!("{comment} G07 {comment}\nM30")).run(&format!("{CHECK} -")).out;
    let lines: Vec<&str> = out.lines().skip_while(|line| !line.contains(": alarm")).collect();
    assert!(lines[1].len() < 140 && lines[1].starts_with(" 1 | ...") && lines[1].ends_with("..."), "{out}");
    assert_eq!(lines[1].find("G07"), lines[2].find("^^^"));
}

#[test]
fn control_characters_do_not_reach_the_terminal() {
    let folder = Folder::with("(\x1b[2J\x07\u{9b}\u{202e})\tG07\nM30\n");
    for subcommand in ["check", "check --json", "run", "trace", "expand", "plot -o part.svg"] {
        let ran = folder.run(&format!("{subcommand} --dialect gsk218mc part.nc")).ends(1);
        let shown = ran.out + &ran.err;
        assert!(shown.contains("([2J) G07"), "{shown}");
        assert!(!shown.contains(['\x1b', '\x07', '\u{9b}', '\u{202e}']), "{shown:?}");
    }
    assert!(!folder.run(&format!("{CHECK} \x1b[2J.nc")).ends(2).err.contains('\x1b'));
}

#[test]
fn color_needs_a_terminal_or_force_and_yields_to_no_color() {
    let folder = Folder::with("G07\nM30");
    let is_colored = |environment| folder.run_with(&format!("{CHECK} -"), environment).out.contains('\x1b');
    assert!(!is_colored(&[]));
    assert!(is_colored(&[("CLICOLOR_FORCE", "1")]));
    assert!(!is_colored(&[("CLICOLOR_FORCE", "1"), ("NO_COLOR", "1")]));
}
