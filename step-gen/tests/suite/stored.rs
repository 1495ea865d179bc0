//! Settings through serde.

use gcode_ir::Axis;
use step_gen::{Correction, Drive, Drives, PitchTable, Rates, Switch, Switches};

use crate::drives::timing;

fn corrected(values: Vec<f32>) -> Drives {
    let correction = Correction::new(Rates::new(100.0, 1000.0, 20_000.0))
        .with_backlash(0.02)
        .with_pitch(PitchTable::new(-8.0, 4.0, values));
    let geared = Drive::geared(Axis::Z, 4096, 4).with_timing(timing([2000; 4])).with_correction(correction);
    Drives::of([geared, Drive::new(Axis::X, 800.0).with_inversion(true)])
}

#[test]
fn drives_come_back_from_json() {
    let drives = corrected(vec![0.0, 0.004, 0.011]);
    assert_eq!(serde_json::from_str::<Drives>(&serde_json::to_string(&drives).unwrap()).unwrap(), drives);
}

#[test]
fn drives_that_a_generator_would_refuse_are_not_read() {
    for drives in [corrected(vec![0.0, 5.0]), Drives::new([(Axis::X, 0.0)])] {
        let error = serde_json::from_str::<Drives>(&serde_json::to_string(&drives).unwrap()).unwrap_err();
        assert!(error.to_string().starts_with(&drives.validate().unwrap_err().to_string()), "{error}");
    }
}

#[test]
fn only_known_switches_are_read() {
    let last = Switches::NONE.with(Switch::EmergencyStop, true);
    assert_eq!(serde_json::from_str::<Switches>(&serde_json::to_string(&last).unwrap()).unwrap(), last);
    assert!(serde_json::from_str::<Switches>("1048576").is_err());
}
