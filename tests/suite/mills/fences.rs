//! A move is refused just when some point of it lies on the forbidden side of the program's fence.

use std::f64::consts::TAU;

use chipload::ir::Fault;
use proptest::prelude::*;

use super::check::{machine, run, tape};
use super::notation::moves;

const HALF_SIZES: [f64; 3] = [20.0, 14.0, 9.0];
const SAMPLES: u32 = 2000;
/// More than the distance between two samples, in mm.
const MARGIN: f64 = 0.15;

/// The block of a move of this `kind`, and its point at each fraction.
fn shape(kind: u8, from: [f64; 3], to: [f64; 3]) -> (String, Box<dyn Fn(f64) -> [f64; 3]>) {
    let ([x, y, z], step) = (to, [0, 1, 2].map(|i| to[i] - from[i]));
    match kind {
        0 => (format!("G01 X{x} Y{y} Z{z}"), Box::new(move |t| [0, 1, 2].map(|i| from[i] + t * step[i]))),
        // Each axis of a dog-leg runs at the same rate until it arrives.
        1 => (
            format!("G00 X{x} Y{y} Z{z}"),
            Box::new(move |t| [0, 1, 2].map(|i| from[i] + step[i].clamp(-60.0 * t, 60.0 * t))),
        ),
        _ => {
            let (i, j) = (x / 2.0 + 0.25, y / 2.0);
            let helix = move |t: f64| {
                let (sin, cos) = (t * TAU).sin_cos();
                [from[0] + i - i * cos + j * sin, from[1] + j - i * sin - j * cos, from[2] + t * step[2]]
            };
            (format!("G03 Z{z} I{i} J{j}"), Box::new(helix))
        }
    }
}

proptest! {
    #![proptest_config(super::seeded())]

    #[test]
    fn a_fence_refuses_what_crosses_it(
        is_lnc: bool,
        keeps_out: bool,
        kind in 0..3_u8,
        from in prop::array::uniform3(-30..30),
        to in prop::array::uniform3(-30..30),
    ) {
        let shrink = |point: [i32; 3], by: f64| point.map(|position| f64::from(position) / by);
        let (from, to) = if keeps_out { (shrink(from, 1.0), shrink(to, 1.0)) } else { (shrink(from, 4.0), shrink(to, 2.0)) };
        let trespass = |point: [f64; 3]| {
            let outside = (0..3).map(|i| point[i].abs() - HALF_SIZES[i]).fold(f64::MIN, f64::max);
            if keeps_out { -outside } else { outside }
        };
        let (block, point) = shape(kind, from, to);
        let worst = (0..=SAMPLES).map(|i| trespass(point(f64::from(i) / f64::from(SAMPLES)))).fold(f64::MIN, f64::max);
        prop_assume!(trespass(from) < 0.0 && worst.abs() > MARGIN);

        let (name, code, parameter) = match is_lnc {
            true => ("lnc-mill", "G22", format!("71 = {}", u8::from(keeps_out))),
            false => ("gsk218mc", "G12", format!("'11#0' = {}", u8::from(!keeps_out))),
        };
        let [x, y, z] = from;
        let machine = machine(name, &format!("parameters.{parameter} | start = {{ X = {x}, Y = {y}, Z = {z} }}"));
        let items = run(&machine, tape(&format!("{code} X20 Y-14 Z9 I-20 J14 K-9 | {block} F500 | M30")));
        let fault = items.last().unwrap().as_ref().err().map(|alarm| alarm.fault());
        if worst > 0.0 {
            prop_assert!(matches!(fault, Some(Fault::FenceLow(_) | Fault::FenceHigh(_))), "{}: {:?}", block, fault);
            prop_assert!(moves(&items).is_empty());
        } else {
            prop_assert_eq!(fault, None, "{}", block);
        }
    }
}
