//! Angles in degrees.

/// What is left of `degrees` after its whole turns, with its sign. It is exact, so `SIN[360000030]` is `SIN[30]`.
///
/// `fmod` gives the same, but takes ten times the flash.
pub(crate) fn within_turn(degrees: f64) -> f64 {
    if !degrees.is_finite() {
        return f64::NAN;
    }
    let (mut left, mut turns) = (degrees.abs(), 360.0);
    while turns <= left * 0.5 {
        turns *= 2.0;
    }
    // `left` stays below twice `turns`, so no subtraction rounds.
    while turns >= 360.0 {
        if left >= turns {
            left -= turns;
        }
        turns *= 0.5;
    }
    left.copysign(degrees)
}

#[cfg(test)]
mod tests {
    use super::within_turn;

    #[test]
    fn it_is_the_exact_remainder() {
        let large = (0..2000).map(|power| libm::pow(1.4255, f64::from(power)));
        for degrees in large.chain([0.0, 359.999, 360.0, 720.0, 1080.0, f64::MAX, f64::MIN_POSITIVE]) {
            for degrees in [degrees, -degrees] {
                assert_eq!(within_turn(degrees).to_bits(), (degrees % 360.0).to_bits(), "{degrees}");
            }
        }
        assert!(within_turn(f64::INFINITY).is_nan());
    }
}
