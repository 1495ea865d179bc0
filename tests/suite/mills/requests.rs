//! Inputs and outputs, through a job's requests.

use chipload::ir::{Action, Query, Signal};
use chipload::steps::Command;
use chipload::{Machine, Status};

use super::check::{lines, machine};
use crate::rig::{Recorder, job, poll_until};

/// Answers with `values` in turn. Gives each signal that was asked for with X's steps at that time, the
/// writes that reached the backend, and the last steps.
#[allow(clippy::type_complexity, reason = "three plain lists")]
fn converse(
    machine: &Machine,
    program: &str,
    values: &[f64],
) -> (Vec<(Signal, i64)>, Vec<(Signal, f64)>, [i64; 3]) {
    let (text, mut asked) = (lines(program), Vec::new());
    let mut job = job(machine, &text, Recorder::paced(20));
    let ended = poll_until(&mut job, |status, job| {
        if let Status::Request(request) = status {
            let Action::Ask(Query::Signal(signal)) = request.value else { panic!("{request:?}") };
            job.answer(values[asked.len()]);
            asked.push((signal, job.backend().steps()[0]));
        }
        *status == Status::Done
    });
    ended.unwrap();
    let written = job.backend().commands.iter().filter_map(|command| match command {
        Command::Action(_, action) => {
            if let Action::Write(signal, value) = action.value {
                Some((signal, value))
            } else {
                None
            }
        }
        _ => None,
    });
    (asked, written.collect(), job.backend().steps())
}

#[test]
fn an_input_is_read_anew_at_rest_after_the_moves_before_it() {
    let program = "#1103=1 | WHILE[#1004EQ0]DO1 | G91 G00 X1 | END1 | #1132=6 | Y[#1032+#1102] | M30";
    let (asked, written, steps) = converse(&machine("gsk218mc", ""), program, &[0.0, 0.0, 1.0, 4.0]);
    let input = Signal::Input(4);
    assert_eq!(asked, [(input, 0), (input, 1000), (input, 2000), (Signal::Inputs, 2000)]);
    assert_eq!(written, [(Signal::Output(3), 1.0), (Signal::Outputs, 6.0)]);
    assert_eq!(steps, [2000, 5000, 0]);
}

#[test]
fn a_block_that_reads_two_signals_moves_once() {
    let program = "G91 G00 X($1007+$201) | $2001=$230 | M30";
    let (asked, written, steps) = converse(&machine("lnc-mill", ""), program, &[2.5, 1.0]);
    assert_eq!(asked, [(Signal::Register(7), 0), (Signal::Input(1), 0)]);
    assert_eq!((written, steps), (vec![(Signal::Register(241), 3.5)], [3500, 0, 0]));
}

#[test]
fn an_input_decides_a_jump() {
    for (code, input, jumps_on) in [(90, 1, 0.0), (91, 1, 1.0), (93, 2, 0.0), (94, 2, 1.0)] {
        for value in [0.0, 1.0] {
            let program = format!("N1 M{code} P3 | N2 G0 X1 | N3 M2");
            let (asked, _, steps) = converse(&machine("gsk928ma", ""), &program, &[value]);
            assert_eq!(
                (asked, steps[0] == 0),
                (vec![(Signal::Input(input), 0)], value == jumps_on),
                "M{code}"
            );
        }
    }
}

#[test]
fn an_answer_that_is_no_number_is_an_alarm() {
    let mut job = job(&machine("gsk218mc", ""), "G00 X#1000\nM30", Recorder::new());
    let ended = poll_until(&mut job, |_, job| {
        job.answer(f64::NAN);
        false
    });
    assert!(matches!(ended, Err(chipload::JobError::Alarm(_))));
    assert_eq!(job.backend().steps(), [0; 3]);
}
