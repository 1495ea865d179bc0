//! Settings and slices that the generator refuses.

use gcode_ir::{Action, Axis, Slice, Source, Sourced};
use step_gen::{Backend, Command, Drives, Flow, Offer, Simulator, StepError, StepGenerator, Tick};

const MILLISECOND: u32 = 1_000_000;

fn drives() -> Drives {
    Drives::new([(Axis::Y, 1000.0)])
}

fn generator() -> StepGenerator<f64, 1> {
    StepGenerator::new(&drives(), [0.0], Simulator::new().clock_rate()).unwrap()
}

fn slice(start: f64, terms: [f64; 3], nanos: u32) -> Slice<f64, 1> {
    Slice::new([start], [terms], nanos, Source::default())
}

#[test]
fn unusable_settings_are_refused() {
    let refusal = |drives: &Drives, clock| StepGenerator::<f32, 1>::new(drives, [0.0], clock).err();
    for scale in [0.0, -80.0, 1e10, f64::NAN, f64::INFINITY] {
        assert_eq!(refusal(&Drives::new([(Axis::B, scale)]), 1_000_000), Some(StepError::Scale(Axis::B)));
    }
    assert_eq!(
        refusal(&Drives::new([(Axis::X, 1.0), (Axis::Y, 1.0)]), 1_000_000),
        Some(StepError::AxisCount)
    );
    assert_eq!(refusal(&drives(), 9_999), Some(StepError::Clock));
    assert_eq!(refusal(&drives(), 10_000), None);
}

#[test]
fn a_top_speed_needs_four_ticks_a_pulse() {
    assert_eq!(drives().check_velocity(Axis::Y, 250.0, 1_000_000), Ok(()));
    for velocity in [250.1, -250.1, f64::NAN] {
        assert_eq!(drives().check_velocity(Axis::Y, velocity, 1_000_000), Err(StepError::PulseRate(Axis::Y)));
    }
}

#[test]
fn a_bad_slice_is_refused_and_leaves_no_trace() {
    let (jump, too_fast) = (StepError::Jump(Axis::Y), StepError::PulseRate(Axis::Y));
    let mut generator = generator();
    for (bad, error) in [
        (slice(0.001, [0.0; 3], MILLISECOND), jump),
        (slice(f64::NAN, [0.0; 3], MILLISECOND), jump),
        (slice(0.0, [0.0, f64::NAN, 0.0], MILLISECOND), jump),
        (slice(0.0, [f64::INFINITY, 0.0, 0.0], MILLISECOND), jump),
        (slice(0.0, [51.0, 0.0, 0.0], MILLISECOND), too_fast),
        (slice(0.0, [0.0, 200.0, -200.0], MILLISECOND), too_fast),
        (slice(0.0, [0.01, 0.0, 0.0], 0), too_fast),
        (slice(0.0, [0.0; 3], 700 * MILLISECOND), StepError::SliceTooLong),
    ] {
        assert_eq!(generator.push(&bad), Err(error), "{bad:?}");
    }
    assert_eq!(generator.end(), Tick(0));

    let mut backend = Simulator::new();
    generator.push(&slice(0.0, [0.0, 0.03, -0.02], MILLISECOND)).unwrap();
    generator.flush();
    assert_eq!(generator.drive(&mut backend), Ok(Flow::Drained));
    assert_eq!((backend.steps(Axis::Y), backend.now()), (10, Ok(Tick(100_000))));
}

#[test]
fn a_full_generator_takes_nothing_until_it_is_driven() {
    let (mut generator, still) = (generator(), slice(0.0, [0.0; 3], MILLISECOND));
    while generator.has_room() {
        generator.push(&still).unwrap();
    }
    assert_eq!(generator.push(&still), Err(StepError::Full));
    assert_eq!(generator.push_action(Sourced::new(Source::default(), Action::End)), Err(StepError::Full));
    generator.drive(&mut Simulator::new()).unwrap();
    assert_eq!(generator.push(&still), Ok(()));
}

/// Fails every offer, and keeps the last.
struct Broken(Option<Command>);

impl Backend for Broken {
    type Error = &'static str;

    fn clock_rate(&self) -> u32 {
        100_000_000
    }

    fn offer(&mut self, command: &Command) -> Result<Offer, Self::Error> {
        self.0 = Some(*command);
        Err("unplugged")
    }

    fn now(&mut self) -> Result<Tick, Self::Error> {
        Err("unplugged")
    }
}

#[test]
fn a_command_outlives_a_failure_of_the_backend() {
    let (mut generator, mut broken, mut backend) = (generator(), Broken(None), Simulator::new());
    generator.push(&slice(0.0, [0.0, 0.03, -0.02], MILLISECOND)).unwrap();
    generator.flush();
    assert_eq!(generator.drive(&mut broken), Err("unplugged"));
    assert!(matches!(broken.0, Some(Command::Run(_))));
    generator.drive(&mut backend).unwrap();
    assert_eq!(backend.steps(Axis::Y), 10);
}
