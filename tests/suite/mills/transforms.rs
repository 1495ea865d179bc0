//! Scaling, mirroring and rotation make an exact image of the plain path, compensation included.

use chipload::ir::{Move, Plane, Shape};
use chipload::{Axis, Machine};
use proptest::prelude::*;

use super::check::{machine, run, tape};
use super::notation::moves;

/// Lines, both kinds of arc, increments, polar input and a full circle, with the cutter outside.
const CONTOUR: &str = "G00 X-20 Y-20 | SIDE G01 X0 Y0 F400 | Y30 | G02 X20 Y50 R20 | G91 G01 X30 \
    | G02 X10 Y-10 J-10 | G90 G01 Y0 | G03 X40 Y0 R30 | G01 X10 | G40 X-20 Y-20 | G02 I-5 \
    | G16 G01 X25 Y200 | G15";
const HOLES: &str = "S500 G00 Z9 | G81 X7 Y3 Z-2 R1 | G91 X4 Y-1 K3 | G90 G80";

fn path(machine: &Machine, program: &str) -> Vec<Move> {
    let items = run(machine, tape(&format!("{program} | M30")));
    assert!(items.iter().all(Result::is_ok), "{program}: {:?}", items.last());
    moves(&items)
}

fn near(one: [f64; 2], other: [f64; 2]) -> bool {
    (one[0] - other[0]).hypot(one[1] - other[1]) < 1e-4
}

proptest! {
    #![proptest_config(super::seeded())]

    #[test]
    fn the_path_is_the_image_of_the_plain_one(
        is_lnc: bool,
        mirrored: [bool; 2],
        compensates: bool,
        inches: bool,
        quarters in 2..12,
        degrees in -400..400,
        centers in prop::array::uniform4(-40..40),
    ) {
        let (ratio, unit) = (f64::from(quarters) / 4.0, if inches { 25.4 } else { 1.0 });
        let ([a, b, c, d], [i, j]) = (centers, mirrored.map(|on| if on { -ratio } else { ratio }));
        let (name, units) = (if is_lnc { "lnc-mill" } else { "gsk218mc" }, if inches { "G20" } else { "G21" });
        let body = format!("{} | {HOLES}", CONTOUR.replace("SIDE", if compensates { "G41 D1" } else { "" }));
        // The cutter does not grow with the part, so the plain part gets a smaller one.
        let plain = path(&machine(name, &format!("offsets.1.radius = {}", 1.5 / ratio)), &format!("{units} | {body}"));
        let shaped = path(
            &machine(name, "offsets.1.radius = 1.5 | work_offsets.G54 = { X = 7, Y = -11 }"),
            &format!("{units} | G51 X{a} Y{b} I{i} J{j} | G68 X{c} Y{d} R{degrees} | {body}"),
        );
        let image = |[x, y]: [f64; 2]| {
            let [a, b, c, d] = centers.map(|center| f64::from(center) * unit);
            let (sin, cos) = f64::from(degrees).to_radians().sin_cos();
            let (x, y) = (c + (x - c) * cos - (y - d) * sin, d + (x - c) * sin + (y - d) * cos);
            [7.0 + a + (x - a) * i, -11.0 + b + (y - b) * j]
        };
        prop_assert_eq!(plain.len(), shaped.len());
        for (plain, shaped) in plain.iter().zip(&shaped) {
            prop_assert!(near(image(plain.to().in_plane(Plane::XY)), shaped.to().in_plane(Plane::XY)), "{:?}", shaped);
            prop_assert_eq!((plain.to()[Axis::Z], plain.rate()), (shaped.to()[Axis::Z], shaped.rate()));
            match (plain.shape(), shaped.shape()) {
                (Shape::Arc(plain), Shape::Arc(shaped)) => {
                    prop_assert!(near(image(plain.center()), shaped.center()));
                    prop_assert!((plain.sweep() * (i * j).signum() - shaped.sweep()).abs() < 1e-5);
                }
                (plain, shaped) => prop_assert_eq!(plain, shaped),
            }
        }
    }
}
