//! Generated programs that load the stages as CAM output does.

/// A finishing raster over a wavy surface: `blocks` cuts of 0.2 mm, rounded to 0.001 mm.
pub fn raster(blocks: u32) -> String {
    const BLOCKS_IN_A_ROW: u32 = 400;
    let cut = |block: u32| {
        let (row, column) = (block / BLOCKS_IN_A_ROW, block % BLOCKS_IN_A_ROW);
        let column = if row % 2 == 0 { column } else { BLOCKS_IN_A_ROW - 1 - column };
        let (x, y) = (0.2 * f64::from(column), 0.5 * f64::from(row));
        format!("X{x:.3} Y{y:.3} Z{:.3}\n", 2.0 * (x / 9.0).sin() * (y / 7.0).cos())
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

fn program(opening: &str, blocks: impl Iterator<Item = String>) -> String {
    format!("S8000 M03\n{opening}\n{}M30\n", blocks.collect::<String>())
}
