//! Machines as firmware builds them: with no file, and with only some of the cycles.

use chipload::dialects::{GCode, GMeaning, gsk218mc, gsk980tdc};
use chipload::ir::{Fault, Op};
use chipload::{Axis, AxisDescription, Cycles, Diagnostic, Dialect, Machine, PathItem, ToolPath};

const POCKET: &str =
    "M03 S900\nG10 L12 P1 R4\nG00 Z9\nG33 X0 Y0 Z-2 R1 I30 J20 L3 W2 Q2 V1 D1 F200\nG80\nM30";
const TURNING: &str = "M03 S900\nG00 X30 Z2\nG90 X26 Z-10 F100\nM30";

fn drive(steps_per_mm: f64) -> AxisDescription {
    let mut drive = AxisDescription::default();
    (drive.steps_per_mm, drive.max_velocity, drive.backlash) = (Some(steps_per_mm), Some(40.0), Some(0.02));
    drive
}

fn ops(machine: &Machine, program: &str) -> Result<Vec<Op>, Diagnostic> {
    let items = ToolPath::new(machine, program.as_bytes()).collect::<Result<Vec<_>, _>>()?;
    Ok(items
        .into_iter()
        .filter_map(|item| if let PathItem::Op(op) = item { Some(op.value) } else { None })
        .collect())
}

#[test]
fn axes_given_in_code_make_the_machine_that_a_file_does() {
    let axes = [(Axis::X, drive(320.0)), (Axis::A, drive(50.0))];
    let coded = Machine::with_axes(gsk218mc::dialect(), axes, Cycles::MILL).unwrap();
    let rest = "max_velocity = 40, backlash = 0.02";
    let file = format!(
        "dialect = 'gsk218mc'\n[axes]\nX = {{ steps_per_mm = 320, {rest} }}\nA = {{ steps_per_mm = 50, {rest} }}"
    );
    let read = Machine::from_toml(&file).unwrap();
    assert!(coded.axes().eq(read.axes()) && coded.axes().any(|axis| axis == Axis::A));
    assert_eq!(coded.dialect().setup.axes, read.dialect().setup.axes);
    assert_eq!(format!("{:?}", coded.drives()), format!("{:?}", read.drives()));
}

#[test]
fn a_bad_value_is_named_by_its_key() {
    let refusal =
        Machine::with_axes(gsk218mc::dialect(), [(Axis::Y, drive(-1.0))], Cycles::MILL).unwrap_err();
    assert!(refusal.to_string().contains('Y'), "{refusal}");
}

#[test]
fn a_cycle_that_is_left_out_raises_an_alarm_and_the_others_run_as_ever() {
    let cases: [(fn() -> Dialect, _, _); 2] = [
        (gsk218mc::dialect, POCKET, [Cycles::MILL, Cycles::LATHE]),
        (gsk980tdc::dialect, TURNING, [Cycles::LATHE, Cycles::MILL]),
    ];
    for (dialect, program, cycles) in cases {
        let [with, without] =
            cycles.map(|cycles| ops(&Machine::with_axes(dialect(), [], cycles).unwrap(), program));
        assert!(with.as_ref().unwrap().len() > 6);
        assert_eq!(with, ops(&Machine::new(dialect()).unwrap(), program));
        assert_eq!(without.unwrap_err().fault(), Fault::Unsupported);
    }
}

#[test]
fn a_lathe_refuses_a_code_that_only_mills_have() {
    for meaning in [GMeaning::Rotate(true), GMeaning::AddLength, GMeaning::LocalShift, GMeaning::MachineMove]
    {
        let mut dialect = gsk980tdc::dialect();
        dialect.g_codes.to_mut().insert(0, GCode::new(168, 30, meaning));
        let alarm = ops(&Machine::new(dialect).unwrap(), "G168 X2 Z2\nM30").unwrap_err();
        assert_eq!(alarm.fault(), Fault::Unsupported, "{meaning:?}");
    }
}
