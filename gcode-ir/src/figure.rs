//! Numbers in messages.

use core::fmt;

/// Beyond these sizes a number is shown with an exponent.
const PLAIN: core::ops::Range<f64> = 1e-6..1e12;
const MOST_PLACES: usize = 6;

/// Prints a number for a person, without the 13 KiB of code that `core` links to print a float exactly.
///
/// A precision gives that many decimal places, up to six. Without one, trailing zeros are dropped.
///
/// ```
/// use gcode_ir::Figure;
///
/// assert_eq!(format!("{} {:.2}", Figure(0.1 + 0.2), Figure(-7.0)), "0.3 -7.00");
/// assert_eq!(format!("{} {}", Figure(2.5e20), Figure(-1e-9)), "2.5e20 -1e-9");
/// assert_eq!(format!("{:.3} {}", Figure(0.99996), Figure(f64::NAN)), "1.000 NaN");
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Figure(pub f64);

impl fmt::Display for Figure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (mut size, mut exponent, mut wanted) = (self.0.abs(), 0, f.precision());
        if self.0 < 0.0 {
            f.write_str("-")?;
        }
        if !size.is_finite() {
            return f.write_str(if size.is_nan() { "NaN" } else { "infinity" });
        }
        if size >= PLAIN.end || (size < PLAIN.start && size > 0.0 && wanted.is_none()) {
            wanted = None;
            // The bounds allow for rounding, so that the digits never come to 10.
            while size >= 9.999_999_5 {
                (size, exponent) = (size / 10.0, exponent + 1);
            }
            while size < 0.999_999_95 {
                (size, exponent) = (size * 10.0, exponent - 1);
            }
        }
        let mut places = wanted.map_or(MOST_PLACES, |places| places.min(MOST_PLACES));
        let unit = 10_u32.pow(places as u32);
        let mut whole = size as u64;
        let mut fraction = ((size - whole as f64) * f64::from(unit) + 0.5) as u32;
        if fraction >= unit {
            (whole, fraction) = (whole + 1, 0);
        }
        while wanted.is_none() && places > 0 && fraction.is_multiple_of(10) {
            (fraction, places) = (fraction / 10, places - 1);
        }
        write!(f, "{whole}")?;
        if places > 0 {
            write!(f, ".{fraction:0places$}")?;
        }
        if exponent != 0 {
            write!(f, "e{exponent}")?;
        }
        Ok(())
    }
}
