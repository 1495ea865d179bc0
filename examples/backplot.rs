//! A backplot from the IR: prints the tool path, seen from above, as SVG.

use chipload::dialects::gsk218mc;
use chipload::ir::{Op, Rate, Shape};
use chipload::{Axis, Machine, PathItem, ToolPath};

const CHORDS: u32 = 48;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let machine = Machine::new(gsk218mc::dialect())?;
    let mut from = machine.dialect().setup.start;
    println!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="-65 -45 130 90" fill="none" stroke-width="0.3">"#
    );
    for item in ToolPath::new(&machine, &include_bytes!("bracket.nc")[..]) {
        let PathItem::Op(op) = item? else { continue };
        let Op::Move(motion) = op.value else { continue };
        let to = *motion.to();
        let points = match motion.shape() {
            Shape::Arc(arc) => (0..=CHORDS)
                .map(|chord| arc.point(&from, &to, f64::from(chord) / f64::from(CHORDS)))
                .collect(),
            _ => vec![from, to],
        };
        let points: String =
            points.iter().map(|at| format!("{:.3},{:.3} ", at[Axis::X], -at[Axis::Y])).collect();
        let colour = if matches!(motion.rate(), Rate::Rapid) { "red" } else { "black" };
        println!(r#"<polyline stroke="{colour}" points="{points}"/>"#);
        from = to;
    }
    println!("</svg>");
    Ok(())
}
