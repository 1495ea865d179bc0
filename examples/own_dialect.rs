//! Describes a control that chipload does not know, by changing the nearest one that it does.

use chipload::dialects::{GCode, GMeaning, MCode, MMeaning, Timing, gsk218mc};
use chipload::ir::{Fault, Op};
use chipload::{Axis, Dialect, Machine, PathItem, ToolPath};

/// An imaginary router: G70 and G71 choose the units, dwells count seconds, and M62 and M63 switch a
/// vacuum table. It cannot tap.
fn router() -> Dialect {
    let mut dialect = gsk218mc::dialect();
    dialect.name = "router";

    let g_codes = dialect.g_codes.to_mut();
    g_codes.retain(|code| !matches!(code.tenths, 200 | 210 | 740 | 840));
    g_codes.extend([
        GCode::new(70, 6, GMeaning::Inches(true)),
        GCode::new(71, 6, GMeaning::Inches(false)),
        GCode::new(84, 9, GMeaning::Unsupported("tapping")),
    ]);
    dialect.m_codes.to_mut().extend([
        MCode::new(62, MMeaning::Output(0, true), Timing::Before),
        MCode::new(63, MMeaning::Output(0, false), Timing::After),
    ]);

    dialect.setup.dwell_units = 1.0;
    dialect.setup.power_on.push(710);
    dialect.setup.sizes_are_diameters = false;
    dialect.alarm_number =
        |fault| matches!(fault, Fault::UnknownGCode | Fault::Unsupported).then_some("R-01");
    dialect
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let machine = Machine::new(router())?;
    for item in ToolPath::new(&machine, "G70\nM62\nG04 P2\nG01 X1.5 F40\nM63\nM30".as_bytes()) {
        if let PathItem::Op(op) = item? {
            match op.value {
                Op::Move(motion) => println!("line {}: to X = {} mm", op.source.line(), motion.to()[Axis::X]),
                other => println!("line {}: {other:?}", op.source.line()),
            }
        }
    }

    let alarm = ToolPath::new(&machine, "G84 Z-5 R2\nM30".as_bytes()).find_map(Result::err);
    println!("{}", alarm.ok_or("the router has tapped")?);
    Ok(())
}
