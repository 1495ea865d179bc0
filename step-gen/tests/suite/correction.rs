//! Backlash and pitch error, judged from the pulses.

use gcode_ir::{Action, Axis, Slice, Source};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use step_gen::{Command, Correction, Drive, Drives, PitchTable, Rates, StepError};

use crate::recorder::Recorder;
use crate::schedule::through;

const CLOCK: u32 = 100_000_000;
const LIMITS: Rates = Rates::new(100.0, 1000.0, 20_000.0);

fn drives(steps_per_mm: f64, correction: Correction) -> Drives {
    Drives::of([Drive::new(Axis::X, steps_per_mm).with_correction(correction)])
}

/// The count at each of `points` but the first, when an action that needs rest comes there.
fn counts(correction: Correction, points: &[f64]) -> Vec<i64> {
    let stops: Vec<_> = (1..points.len()).collect();
    let recorder =
        Recorder::new(CLOCK).play(&drives(1000.0, correction), &through::<f64>(points, 500_000_000), &stops);
    let pulses = recorder.pulses(Axis::X);
    let count = |command: &Command| match command {
        Command::Action(at, action) if matches!(action.value, Action::Auxiliary(_)) => {
            Some(pulses.iter().filter(|pulse| pulse.0 <= at.0).map(|pulse| i64::from(pulse.1)).sum::<i64>())
        }
        _ => None,
    };
    recorder.commands.iter().filter_map(count).collect()
}

#[test]
fn backlash_is_taken_up_on_each_reversal_before_the_next_action() {
    let points = [0.0, 5.0, 4.999, 2.0, 2.001, 3.0];
    assert_eq!(counts(Correction::new(LIMITS).with_backlash(0.04), &points), [5000, 4959, 1960, 2001, 3000]);
}

#[test]
fn trembling_takes_up_no_backlash() {
    let points: Vec<_> = (0..200).map(|index| [0.0, 5e-5, -5e-5][index % 3]).collect();
    let drives = drives(1000.0, Correction::new(LIMITS).with_backlash(0.04));
    assert_eq!(
        Recorder::new(CLOCK).play(&drives, &through::<f32>(&points, 1_000_000), &[]).pulses(Axis::X),
        []
    );
}

#[test]
fn increments_give_the_pulses_that_the_gsk_manual_prints() {
    let table = PitchTable::from_increments(0, 10.0, vec![0.0, 0.007, -0.006, 0.004]);
    let points = [0.0, 10.0, 20.0, 30.0, 45.0, 10.0, 0.0];
    assert_eq!(
        counts(Correction::new(LIMITS).with_pitch(table), &points),
        [10_007, 20_001, 30_005, 45_005, 10_007, 0]
    );

    let table = PitchTable::from_increments(1, 10.0, vec![-0.007, 0.006, 0.004]);
    let points = [0.0, -10.0, -20.0, -30.0, 10.0];
    assert_eq!(
        counts(Correction::new(LIMITS).with_pitch(table), &points),
        [-10_006, -19_999, -29_999, 10_004]
    );
}

#[test]
fn tables_are_linear_and_may_differ_by_direction() {
    let table = |values: &'static [f32]| PitchTable::new(0.0, -10.0, values);
    let correction = Correction::new(LIMITS).with_two_way_pitch(table(&[0.0, 0.02]), table(&[-0.01, -0.03]));
    assert_eq!(counts(correction, &[0.0, -5.0, -20.0, -5.0, 5.0]), [-5020, -20_030, -4990, 5000]);
}

#[test]
fn nothing_to_correct_needs_no_headroom() {
    let zeros =
        Correction::new(LIMITS).with_backlash(0.0).with_pitch(PitchTable::new(0.0, 1.0, vec![0.0; 9]));
    for drives in [Drives::new([(Axis::X, 80.0)]), drives(80.0, Correction::new(LIMITS)), drives(80.0, zeros)]
    {
        assert_eq!(drives.headroom(Axis::X), Rates::ZERO);
    }
}

#[test]
fn unusable_corrections_are_refused() {
    let (plain, table) = (
        || Correction::new(LIMITS),
        |spacing, values: &[f32]| PitchTable::new(0.0, spacing, values.to_vec()),
    );
    for bad in [
        Correction::new(Rates::ZERO),
        plain().with_share(1.0),
        plain().with_backlash(f64::NAN),
        plain().with_backlash(11.0),
        plain().with_pitch(table(1.0, &[])),
        plain().with_pitch(table(0.0, &[0.0])),
        plain().with_pitch(table(1.0, &[0.0, f32::NAN])),
        plain().with_pitch(table(1.0, &[0.0, 0.6])),
        plain().with_pitch(PitchTable::from_increments(2, 1.0, vec![0.0; 2])),
    ] {
        assert_eq!(drives(80.0, bad.clone()).validate(), Err(StepError::Correction(Axis::X)), "{bad:?}");
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 48,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        max_shrink_iters: 64,
        ..ProptestConfig::default()
    })]

    /// The overlay is what the pulses add to the commanded motion. Steps of 1 nm resolve its jerk.
    #[test]
    fn the_overlay_stays_inside_its_headroom(
        legs in vec((-0.01..0.01, 7_000_000..60_000_000_u32, 1..9_u32), 2..12),
        backlash in 0.0..0.05,
        values in vec(-0.002..0.002_f32, 8),
        (velocity, acceleration) in (1.0..20.0, 20.0..500.0),
    ) {
        let limits = Rates::new(velocity, acceleration, 20_000.0);
        let correction = Correction::new(limits).with_backlash(backlash).with_pitch(PitchTable::new(-0.04, 0.01, values));
        let drives = drives(1e6, correction);
        let headroom = drives.headroom(Axis::X);
        prop_assert!(headroom.velocity <= 0.2 * velocity && headroom.acceleration <= 0.2 * acceleration);

        let (mut slices, mut position) = (Vec::<Slice<f32, 1>>::new(), 0.0);
        for (rise, nanos, pause) in legs {
            slices.extend(through(&[position, position + rise], nanos));
            position += rise;
            slices.extend((0..pause).map(|_| Slice::new([position], [[0.0; 3]], 1_300_000, Source::default())));
        }
        let pulses = Recorder::new(CLOCK).play(&drives.with_timing_error(Default::default()), &slices, &[]).pulses(Axis::X);
        let commanded = |mut seconds: f64| {
            for slice in &slices {
                let length = slice.duration().as_secs_f64();
                if seconds < length {
                    return slice.position(seconds / length)[0];
                }
                seconds -= length;
            }
            position
        };
        let (period, mut pulses, mut count) = (0.003, pulses.iter().peekable(), 0.0);
        let mut samples = vec![0.0; 3];
        for sample in 0..1000 {
            let seconds = period * f64::from(sample);
            while let Some((_, sign)) = pulses.next_if(|pulse| pulse.0 as f64 <= seconds * f64::from(CLOCK)) {
                count += f64::from(*sign);
            }
            samples.push(count * 1e-6 - commanded(seconds));
        }
        prop_assert_eq!(pulses.next(), None);
        // Each sample is within 0.6 of a step, and each difference doubles that.
        let mut noise = 0.6e-6;
        for limit in [headroom.velocity, headroom.acceleration, headroom.jerk] {
            samples = samples.windows(2).map(|pair| (pair[1] - pair[0]) / period).collect();
            noise *= 2.0 / period;
            let peak = samples.iter().fold(0.0, |peak, sample| sample.abs().max(peak));
            prop_assert!(peak <= limit + noise, "{peak} against {limit}");
        }
    }
}
