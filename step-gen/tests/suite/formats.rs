//! The binary schedule and the value change dump.

use std::convert::Infallible;

use gcode_ir::{Action, Axis, Coolant, Fence, Pose, Query, Signal, Source, Sourced, SurfaceSpeed, Turn};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use step_gen::{
    Backend, Command, Direction, Drive, Drives, FormatError, Log, ScheduleError, ScheduleReader,
    ScheduleWriter, Simulator, StepRun, Tick, VcdWriter,
};

use crate::drives::timing;
use crate::motion::motions;
use crate::recorder::Recorder;

/// Never write it anew: files of version 1 must stay readable.
const SAMPLE: &[u8] = include_bytes!("../sample-v1.steps");

fn keep(bytes: &mut Vec<u8>) -> impl FnMut(&[u8]) -> Result<(), Infallible> {
    |more| {
        bytes.extend(more);
        Ok(())
    }
}

fn written(drives: &Drives, clock_rate: u32, commands: &[Command]) -> Vec<u8> {
    let mut bytes = Vec::new();
    {
        let mut writer = ScheduleWriter::new(drives, clock_rate, keep(&mut bytes)).unwrap();
        commands.iter().for_each(|command| writer.record(command).unwrap());
        writer.finish().unwrap();
    }
    bytes
}

fn drives() -> Drives {
    let z = Drive::new(Axis::Z, 400.0).with_inversion(true);
    Drives::of(
        [Drive::new(Axis::X, 80.0), z].map(|drive| drive.with_timing(timing([2000, 2000, 5000, 1000]))),
    )
}

fn sample() -> Vec<Command> {
    let mut first = StepRun::new(Axis::X, Direction::Forward, Tick(10));
    (first.interval, first.add, first.count, first.source) = (200, -3, 3, Source::at_line(4));
    let mut second = StepRun::new(Axis::Z, Direction::Backward, Tick(211));
    second.source = Source::at_line(2).in_file(1);
    vec![
        Command::Action(Tick(0), Sourced::new(Source::at_line(1), Action::SpindleSpeed(1200.0))),
        Command::Run(first),
        Command::Horizon { until: Tick(100), at_rest: false },
        Command::Run(second),
        Command::Horizon { until: Tick(1000), at_rest: true },
    ]
}

/// `body` and its CRC-32.
fn sealed(body: &[u8]) -> Vec<u8> {
    let shift = |crc: u32, _| crc >> 1 ^ if crc & 1 == 1 { 0xEDB8_8320 } else { 0 };
    let crc = !body.iter().fold(!0, |crc, &byte| (0..8).fold(crc ^ u32::from(byte), shift));
    [body, &crc.to_le_bytes()].concat()
}

#[test]
fn the_sample_file_is_read_and_written_as_it_always_was() {
    let reader = ScheduleReader::new(SAMPLE).unwrap();
    assert_eq!(reader.clock_rate(), 1_000_000);
    assert_eq!(
        [Axis::X, Axis::Y, Axis::Z].map(|axis| reader.steps_per_mm(axis)),
        [Some(80.0), None, Some(400.0)]
    );
    assert_eq!(reader.collect::<Vec<_>>(), sample());
    assert_eq!(written(&drives(), 1_000_000, &sample()), SAMPLE);
}

#[test]
fn actions_keep_their_values() {
    let mut surface = SurfaceSpeed::new(120.0, 3000.0);
    (surface.axis, surface.center, surface.slowest) = (Axis::Y, -4.0, 50.0);
    let actions = [
        Action::Spindle(Some(Turn::Ccw)),
        Action::Coolant(Coolant::Air),
        Action::SurfaceSpeed(surface),
        Action::SelectTool(3),
        Action::ChangeTool(u32::MAX),
        Action::Auxiliary(300),
        Action::AwaitInput(5, true),
        Action::SkipOnInput(72, false),
        Action::Ask(Query::Signal(Signal::TimedOut { input: 3, on: true, millis: 2500 })),
        Action::Write(Signal::Register(9), -0.5),
        Action::Ask(Query::Signal(Signal::PartCount)),
        Action::Fence(Some(Fence::new([Pose::xyz(1.0, -2.0, 3.0), Pose::xyz(9.0, 8.0, -7.0)], true))),
    ];
    let commands = actions.map(|action| Command::Action(Tick(0), Sourced::new(Source::default(), action)));
    assert!(ScheduleReader::new(&written(&drives(), 1_000_000, &commands)).unwrap().eq(commands));
}

#[test]
fn a_bad_file_is_refused_whole() {
    let refusal = |bytes: &[u8]| ScheduleReader::new(bytes).err();
    assert_eq!(refusal(b"G01 X1"), Some(FormatError::NotASchedule));
    assert_eq!(refusal(b"CLSS\x02"), Some(FormatError::Version(2)));
    for place in 5..SAMPLE.len() {
        let mut bytes = SAMPLE.to_vec();
        bytes[place] ^= 4;
        assert_eq!([refusal(&bytes), refusal(&SAMPLE[..place])], [Some(FormatError::Checksum); 2]);
    }
    let unfinished = written(&drives(), 1_000_000, &sample()[..3]);
    assert_eq!(refusal(&unfinished), Some(FormatError::Unplayable(ScheduleError::Underrun(Tick(100)))));
}

#[test]
fn a_dump_shows_each_edge_at_its_time() {
    let mut bytes = Vec::new();
    {
        let mut writer = VcdWriter::new(&drives(), 1_000_000, keep(&mut bytes));
        sample().iter().for_each(|command| writer.record(command).unwrap());
        writer.finish().unwrap();
    }
    let expected = "$timescale 1 ns $end $scope module steps $end \
        $var wire 1 a X_step $end $var wire 1 b X_dir $end $var wire 1 e Z_step $end $var wire 1 f Z_dir $end \
        $upscope $end $enddefinitions $end #0 0a 0b 0e 0f #5000 1b #10000 1a #12000 0a #206000 1f \
        #210000 1a #211000 1e #212000 0a #213000 0e #407000 1a #409000 0a ";
    assert_eq!(String::from_utf8(bytes).unwrap().replace('\n', " "), expected);
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 64,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        max_shrink_iters: 64,
        ..ProptestConfig::default()
    })]

    #[test]
    fn a_schedule_is_read_back_as_it_was_written(motion in motions(&[1_000_000, u32::MAX])) {
        let commands = Recorder::new(motion.clock_rate).play(&motion.drives(), &motion.slices::<f32>(), &[0, 7]).commands;
        let bytes = written(&motion.drives(), motion.clock_rate, &commands);
        prop_assert_eq!(ScheduleReader::new(&bytes).unwrap().collect::<Vec<_>>(), commands);
    }

    /// The checksum is made right, so that the damage reaches the records.
    #[test]
    fn whatever_is_read_can_be_played(trials in vec(vec((5..SAMPLE.len() - 4, vec(any::<u8>(), 0..6)), 1..3), 200)) {
        for splices in trials {
            let mut body = SAMPLE[..SAMPLE.len() - 4].to_vec();
            for (place, bytes) in splices {
                let place = place.min(body.len() - 1);
                body.splice(place..=place, bytes);
            }
            let (bytes, mut simulator) = (sealed(&body), Simulator::new());
            for command in ScheduleReader::new(&bytes).into_iter().flatten() {
                prop_assert!(simulator.offer(&command).is_ok());
            }
        }
    }
}
