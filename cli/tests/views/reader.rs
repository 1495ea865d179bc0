//! A reader of plain G-code that shares nothing with the crates.

use std::f64::consts::TAU;

#[derive(Debug, Default)]
pub struct Block {
    /// 0, 1, 2, 3, 33 or 33.1.
    pub code: f64,
    pub to: [f64; 3],
    pub feed: f64,
    /// An arc's angle in degrees.
    pub sweep: f64,
}

/// The moves of `text`. It refuses the arcs that grbl would.
pub fn moves(text: &str) -> Vec<Block> {
    let (mut at, mut plane, mut feed, mut blocks) = ([0.0; 3], [0, 1], 0.0, Vec::new());
    for line in text.lines() {
        let (mut code, mut to, mut center) = (None, at, at);
        for word in line.split('(').next().unwrap().split_whitespace() {
            match (word.as_bytes()[0], word[1..].parse::<f64>().unwrap()) {
                (b'G', number @ (0.0 | 1.0 | 2.0 | 3.0 | 33.0 | 33.1)) => code = Some(number),
                (b'G', number @ 17.0..=19.0) => plane = [[0, 1], [2, 0], [1, 2]][number as usize - 17],
                (letter @ b'X'..=b'Z', value) => to[usize::from(letter - b'X')] = value,
                (letter @ b'I'..=b'K', value) => center[usize::from(letter - b'I')] += value,
                (b'F', value) => feed = value,
                _ => {}
            }
        }
        let Some(code) = code else { continue };
        let mut sweep = 0.0;
        if code == 2.0 || code == 3.0 {
            let [[u0, v0], [u1, v1]] = [at, to].map(|end| plane.map(|axis| end[axis] - center[axis]));
            assert!((u0.hypot(v0) - u1.hypot(v1)).abs() < 0.005, "{line}");
            let sense = if code == 3.0 { 1.0 } else { -1.0 };
            sweep = (TAU - (sense * (v0.atan2(u0) - v1.atan2(u1))).rem_euclid(TAU)).to_degrees();
        }
        blocks.push(Block { code, to, feed, sweep });
        if code != 33.1 {
            at = to;
        }
    }
    blocks
}
