//! A check goes on after an alarm, and lists causes but not their echoes.

use chipload::{Machine, ToolPath};

use crate::rig::mill;
use crate::shop_files::machine;

fn lines(machine: &Machine, text: &str) -> Vec<u32> {
    ToolPath::new(machine, text.as_bytes()).keep_going().map(|found| found.location().line()).collect()
}

#[test]
fn each_stage_goes_on() {
    let machine = mill("axes.X.travel = [-50, 50]\noffsets.1.radius = 3");
    let program = "GO1 X1\nG1 X2 F90\nX60\nX1\nM98 P77\nGOTO5\nS900 M3\nG83 Z-90000. R0 Q.001\nG80\nG41 D1 X10\nX20\n\
                   G3 X22 R1\nG40 G1 X0\nG777\nX1,5\nM30";
    assert_eq!(lines(&machine, program), [1, 3, 5, 6, 8, 12, 14, 15]);
    assert_eq!(ToolPath::new(&machine, program.as_bytes()).count(), 1, "a path ends at its first alarm");
}

#[test]
fn echoes_are_left_out() {
    let machine = mill("");
    assert_eq!(lines(&machine, "G1 F90\nX1O\nG2 X20 I5\nG1 X0\nY1\nG2 X20 I5\nM30"), [2, 6]);
    assert_eq!(lines(&machine, "G1 X1 F0\nX2\nX3\nM30"), [1]);
    assert_eq!(lines(&machine, "G0 X1\nM3O\nO2\nM99"), [2]);
    assert_eq!(lines(&machine, "WHILE[1 EQ 1]DO1\nG777\nG778\nEND1\nM30"), [2, 3]);
}

#[test]
fn an_alarm_that_ends_the_reading_is_the_last() {
    assert_eq!(lines(&mill(""), "G777\n#3000=1\nG778"), [1, 2]);
    assert_eq!(lines(&mill(""), "G0 X1\n\x01\x02\nG778"), [2]);
    assert_eq!(lines(&mill(""), &"G777\n".repeat(1000)).len(), 200);
}

#[test]
fn a_lathe_goes_on_after_a_mistake_in_a_contour() {
    let program =
        "M3 S500\nG0 X30 Z2\nG71 U1 R1 F90\nG71 P1 Q3\nN1 G0 X10\nG1 Z-1O\nN3 G1 X28 Z-9\nG0 X50\nG777\nM30";
    assert_eq!(lines(&machine("gsk980tdc"), program), [6, 9]);
}
