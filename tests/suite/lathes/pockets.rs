//! G71 of type II, and the limits on a contour.

use chipload::Axis;
use chipload::ir::{Move, Rate};

use crate::dialects::check::{check, machine, run, tape};
use crate::dialects::notation::moves;

fn program(words: &str, contour: &str) -> Vec<u8> {
    tape(&format!("G71 U2 R0.5 | G71 P1 Q2 {words} | N1 G00 X40 W0 | G01 Z-5 | {contour} | N2 X50 | M30"))
}

fn lathe() -> chipload::Machine {
    machine("gsk980tdc", "start = { X = 50, Z = 2 }")
}

#[test]
fn a_pocket_is_cut_to_its_allowance_and_j1_adds_a_pass() {
    let cuts = |words| {
        let mut path = moves(&run(&lathe(), program(words, "X24 Z-13 | Z-20 | X40 Z-28 | Z-35")));
        assert_eq!(*path.last().unwrap().to(), lathe().dialect().setup.start);
        path.retain(|motion| motion.rate() != Rate::Rapid);
        path.iter().map(|motion: &Move| [motion.to()[Axis::Z], motion.to()[Axis::X]]).collect::<Vec<_>>()
    };
    let (plain, finished) = (cuts("U1"), cuts("U1 J1"));
    let rough = |z: f64| 12.5 + (z + 13.0).max(-20.0 - z).clamp(0.0, 8.0);
    assert!(plain.iter().all(|&[z, x]| x >= rough(z) - 1e-9), "{plain:?}");
    assert!(plain.contains(&[-20.0, 12.5]));
    let contour = [[-5.0, 20.5], [-13.0, 12.5], [-20.0, 12.5], [-28.0, 20.5], [-35.0, 20.5], [-35.0, 25.5]];
    assert!(finished.ends_with(&contour) && !plain.ends_with(&contour), "{finished:?}");
}

#[test]
fn ten_pockets_and_a_hundred_blocks_are_the_most() {
    let runs = |contour: &str| run(&lathe(), program("", contour)).iter().all(Result::is_ok);
    let (notches, steps) =
        (|count| ["U-2 W-2 | U2 W-2"; 11][..count].join(" | "), |count| ["W-1"; 98][..count].join(" | "));
    assert!(runs(&notches(10)) && runs(&steps(97)));
    check(&lathe(), program("", &notches(11)), "alarm 067 at 2");
    check(&lathe(), program("", &steps(98)), "alarm 034 at 103");
}
