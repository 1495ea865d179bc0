//! `run`'s extents and time by tool.

use serde_json::json;

use crate::folder::{Folder, number};

#[test]
fn a_tool_that_comes_back_has_all_its_time_added_up() {
    let folder = Folder::with("G04 X1\nT7 M06\nG04 X2\nT3 M06\nG04 X4\nT7 M06\nG04 X8\nM30\n");
    let totals = &folder.run("run --json --dialect gsk218mc -").ends(0).json_lines()[0];
    let tools = totals["tools"].as_array().unwrap().iter();
    let times: Vec<_> = tools.map(|time| (time["tool"].as_u64(), number(&time["seconds"]).round())).collect();
    assert_eq!(times, [(None, 1.0), (Some(7), 10.0), (Some(3), 4.0)]);
    let ran = folder.run("run --dialect gsk218mc -");
    assert!(ran.out.contains("\n  T7        0:00:10 ") && ran.err.is_empty(), "{ran:?}");
}

#[test]
fn extents_take_in_the_bulge_of_an_arc() {
    let folder = Folder::with("G02 X20 I10 F600\nG01 Z-2\nM30\n");
    let extents = &folder.run("run --json --dialect gsk218mc -").ends(0).json_lines()[0]["extents"];
    assert_eq!((&extents["X"], &extents["Z"]), (&json!([0.0, 20.0]), &json!([-2.0, 0.0])));
    assert!((number(&extents["Y"][1]) - 10.0).abs() <= 0.011, "{extents}");
    assert!(folder.run("run --dialect gsk218mc -").out.contains("extents     X     0.000 to    20.000\n"));
}
