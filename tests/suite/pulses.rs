//! The pulses that a backend counts end on the step that the tool path ends on.

use chipload::ir::{Action, Real};
use chipload::plan::{Heap, Inline, Memory};
use chipload::steps::Command;
use chipload::{Job, Machine, Simulator, Status};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::rig::{BRACKET, Recorder, XYZ, assert_on_step, finish, job, mill, moves};

fn check<R: Real, const N: usize>(machine: &Machine, program: &str, memory: impl Memory) {
    let mut job = Job::<_, _, R, N, _>::sized(machine, program.as_bytes(), Simulator::new(), memory).unwrap();
    let is_done = (0..1_000_000).any(|_| {
        job.acknowledge();
        job.poll().unwrap() == Status::Done
    });
    assert!(is_done, "the job is stuck");
    let end = moves(machine, program).last().map_or(machine.dialect().setup.start, |&(_, end)| end);
    assert_on_step(machine, XYZ.map(|axis| job.backend().steps(axis)), end);
}

#[test]
fn the_example_part_ends_on_its_step() {
    let machine = mill("start = { X = 3.0001, Y = -7.77, Z = 40 }\nwork_offsets.G54.Z = -20.0013");
    check::<f64, 6>(&machine, BRACKET, Heap(2048));
    check::<f32, 3>(&machine, BRACKET, Inline::<64>);
}

#[test]
fn a_burst_of_actions_in_mid_cut_reaches_the_backend_in_order() {
    let blocks: String =
        (1..=60).map(|block| format!("X{} S{}\n", 0.05 * f64::from(block), 100 * block)).collect();
    let program = format!("G01 F3000\n{blocks}M30");
    let mut job = job(&mill(""), &program, Recorder::new());
    finish(&mut job).unwrap();
    let speeds = job.backend().commands.iter().filter_map(|command| match command {
        Command::Action(_, action) => match action.value {
            Action::SpindleSpeed(speed) => Some(speed),
            _ => None,
        },
        _ => None,
    });
    assert!(speeds.eq((1..=60).map(|block| f64::from(100 * block))));
    assert_eq!(job.backend().steps(), [600, 0, 0]);
}

fn blocks() -> impl Strategy<Value = String> {
    let length = || prop_oneof![-8.0..8.0_f64, -0.05..0.05, Just(0.0)];
    (0..8, length(), length(), length(), 300..6000).prop_map(|(kind, x, y, z, feed)| match kind {
        0 => format!("G00 X{x:.3} Y{y:.3} Z{z:.3}\n"),
        1 => format!("G02 X{x:.3} Y{:.3} Z{z:.3} R9 F{feed}\n", y.abs() + 0.01),
        2 => format!("G03 I{:.3} J{y:.3} F{feed}\n", x.abs() + 0.01),
        3 => format!("G04 X{:.3}\nM08\n", x.abs() / 100.0),
        _ => format!("G01 X{x:.3} Y{y:.3} Z{z:.3} F{feed}\n"),
    })
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 48,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        max_shrink_iters: 128,
        ..ProptestConfig::default()
    })]

    #[test]
    fn generated_programs_end_on_their_step(blocks in vec(blocks(), 1..25)) {
        let (machine, program) = (mill("start.X = 1234.5678"), format!("G91\n{}M30", blocks.concat()));
        check::<f64, 3>(&machine, &program, Heap(2048));
        check::<f32, 3>(&machine, &program, Inline::<64>);
    }
}
