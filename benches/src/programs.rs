//! Generated programs that load the stages as CAM output does.

/// A finishing raster over a wavy surface: `blocks` cuts of 0.2 mm, rounded to 0.001 mm. Every peer reads it.
pub fn raster(blocks: u32) -> String {
    const BLOCKS_IN_A_ROW: u32 = 400;
    let cut = |block: u32| {
        let (row, column) = (block / BLOCKS_IN_A_ROW, block % BLOCKS_IN_A_ROW);
        let column = if row % 2 == 0 { column } else { BLOCKS_IN_A_ROW - 1 - column };
        let (x, y) = (0.2 * f64::from(column), 0.5 * f64::from(row));
        format!("G1 X{x:.3} Y{y:.3} Z{:.3}\n", 2.0 * (x / 9.0).sin() * (y / 7.0).cos())
    };
    program("G01 F3000", (0..blocks).map(cut))
}

/// A trochoidal slot: `blocks` half circles, with line numbers and comments.
pub fn trochoid(blocks: u32) -> String {
    let cut = |block: u32| match block % 2 {
        0 => format!("N{block} G03 X6. I3. J0. (CUT)\n"),
        _ => format!("N{block} G03 X-5.6 R2.8\n"),
    };
    program("G91 F2400", (0..blocks).map(cut))
}

/// A grid of `holes` peck-drilled holes.
pub fn drilling(holes: u32) -> String {
    let hole = |hole: u32| format!("X{}. Y{}.\n", hole % 20 * 5, hole / 20 * 5);
    program("G00 Z5.\nG99 G83 X-5. Z-6. R1. Q2. F900", (0..holes).map(hole))
}

/// A wall with wavy sides, cut under compensation with offset 1: about `blocks` lines and arcs.
pub fn compensated(blocks: u32) -> String {
    let cut = |block: u32| match block % 4 {
        0 => "G01 X6. Y1.5\n",
        1 => "G02 X8. Y0. R6.\n",
        2 => "G01 X6. Y-1.5\n",
        _ => "G03 X8. Y0. R6.\n",
    };
    let cuts = (0..blocks).map(cut).chain(["G01 G40 X10.\n"]).map(String::from);
    program("G91 G01 G41 D1 X10. F3000", cuts)
}

/// A spiral that a loop computes in `turns` turns of five lines each.
pub fn spiral(turns: u32) -> String {
    let body = format!(
        "#1=0\nWHILE [#1 LT {turns}] DO1\n#2=20+#1/200\nX[#2*COS[#1]] Y[#2*SIN[#1]]\n#1=#1+1\nEND1\n"
    );
    program("G01 F3000", [body].into_iter())
}

/// For the GSK980TDc: `shafts` times a roughing cycle of 20 passes and its finishing cut, in ten lines each.
pub fn shafts(shafts: u32) -> String {
    let shaft = |shaft: u32| {
        let (first, last) = (2 * shaft + 1, 2 * shaft + 2);
        format!(
            "G00 X52. Z2.\nG71 U1. R0.5 F600\nG71 P{first} Q{last} U0.4 W0.1\nN{first} G00 X12.\nG01 Z-8.\n\
             G02 X20. Z-12. R4.\nG01 X30. Z-20.\nZ-28.\nN{last} X52.\nG70 P{first} Q{last}\n"
        )
    };
    format!("S1500 M03\n{}M30\n", (0..shafts).map(shaft).collect::<String>())
}

fn program(opening: &str, blocks: impl Iterator<Item = String>) -> String {
    format!("S8000 M03\n{opening}\n{}M30\n", blocks.collect::<String>())
}
