//! Programs that each load one part of the controller.

/// A cycle of 300 moves, which is tried against the machine while the cut before it runs.
pub const PECKS: &str = "S1000 M03\nG01 X20. F3000\nG83 X21. Z-0.45 R0.05 Q0.005\nG80 M30\n";

/// More lines between two cuts than the planner waits for.
pub const CALCULATION: &str = "G01 X5. F3000\n#1=0\nWHILE [#1 LT 300] DO1\n#1=#1+1\n#2=SIN[#1]*COS[#1]\n\
    #3=ATAN[#2]/[1+#1]\n#4=SQRT[ABS[#3]]\nEND1\nX10.\nM30\n";

/// Short cuts over a wave, as a CAM system writes them.
pub fn surface(blocks: u32) -> String {
    let block = |index: u32| {
        let x = 0.09 * f64::from(index);
        format!("X{x:.3} Y{:.3} Z{:.3}\n", 0.4 * x, 3.0 * ((x / 10.0).cos() - 1.0))
    };
    format!("G01 F3300\n{}", (1..=blocks).map(block).collect::<String>())
}

/// Short cuts with noise of twice the tolerance. Every window of them is split and faired, which is the most
/// work that the planner does in a poll.
pub fn relief(blocks: u32) -> String {
    let block = |index: u32| {
        let noise = 0.02 * f64::from(index * index).sin();
        format!("X{:.3} Z{noise:.3}\n", 0.16 * f64::from(index))
    };
    format!("G01 F3000\n{}", (1..=blocks).map(block).collect::<String>())
}

/// A wave of cuts so short that the cutter is near all the walls in the compensator's window.
pub fn compensated_lines(blocks: u32) -> String {
    let block = |index: u32| {
        let x = 0.2 * f64::from(index);
        format!("X{x:.3} Y{:.3}\n", (x / 3.0).sin())
    };
    compensated(3, (1..=blocks).map(block).collect())
}

/// Arcs that bend each way in turn, with a corner between each two.
pub fn compensated_arcs(blocks: u32) -> String {
    compensated(1, (1..=blocks).map(|index| format!("G0{} X{index}. Y0. R2.\n", 2 + index % 2)).collect())
}

fn compensated(radius: u32, contour: String) -> String {
    format!("G10 L12 P1 R{radius}.\nG01 X-5. Y0. F1800\nG41 D1 X0.\n{contour}G01 G40 Y8.\nM30\n")
}

/// Twenty passes, each of which searches a contour of arcs.
pub fn roughing(arcs: u32) -> String {
    let contour: String = (1..=arcs).map(|index| format!("G0{} U0.6 W-0.3 R1.\n", 2 + index % 2)).collect();
    let start = "G98 S500 M03\nG00 X14. Z0.2\nG71 U0.3 R0.2 F3000\nG71 P1 Q2 U0.2 W0.1\nN1 G00 X2.\nG01 Z0.";
    format!("{start}\n{contour}N2 G01 X14.\nM30\n")
}
