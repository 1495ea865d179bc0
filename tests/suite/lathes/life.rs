//! Tool life from one program to the next.

use chipload::{Machine, Saved, ToolPath};

use crate::dialects::check::{check, machine, tape};

fn after(lathe: Machine, program: &str) -> (Machine, Vec<f64>) {
    let mut path = ToolPath::new(&lathe, tape(program));
    assert!(path.by_ref().all(|item| item.is_ok()));
    let saved = Saved::from_toml(&path.saved().to_toml().unwrap()).unwrap();
    (lathe.restored(&saved).unwrap(), saved.tool_life.iter().map(|tool| tool.used).collect())
}

#[test]
fn the_minutes_of_cuts_and_threads_are_kept() {
    let lathe = machine("gsk980tdc", "parameters.'2#0' = 1 | offsets.2.z = 7");
    let (lathe, _) = after(lathe, "G10 L3 | P1 | T0101 L1 | T0202 L1 | G11 | M30");
    // A quarter of a minute each by the minute, by the turn and by the lead.
    let part = "T0199 | M03 S100 | G00 X20 | G01 W-20 F80 | G99 W-5 F0.2 | G32 W-50 F2 | G04 X9 | M30";
    let (lathe, used) = after(lathe, part);
    assert_eq!(used, [0.75, 0.0]);
    let (lathe, used) = after(lathe, part);
    assert_eq!(used, [1.5, 0.0]);
    check(&lathe, tape("T0199 | G00 Z0 | M30"), "rapid Z7");
}

#[test]
fn a_machine_file_can_hold_the_groups() {
    let groups = "tool_life = [{ group = 3, t = 101, life = 2, used = 2 }, { group = 3, t = 202, life = 2, counts_uses = true }]";
    let lathe = machine("gsk980tdc", &format!("parameters.'2#0' = 1 | {groups}"));
    assert_eq!(after(lathe, "T0399 | G90 X10 Z-5 | X8 | M30").1, [2.0, 1.0]);
}
