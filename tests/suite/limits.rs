//! Programs that ask for too much end in an alarm, and long ones take flat memory and one reading.

use std::io::{self, Read};

use chipload::dialects::{Fetched, TapeError, WorkLimits};
use chipload::ir::{Fault, Op};
use chipload::{Diagnostic, Dialect, Event, Machine, PathItem, Reader, Tape, ToolPath, Trajectory};

use crate::shop_files::machine;

fn limited(change: impl FnOnce(&mut WorkLimits)) -> Machine {
    let mut dialect = Dialect::named("gsk218mc").unwrap();
    change(&mut dialect.setup.limits);
    Machine::new(dialect).unwrap()
}

/// The moves that come out, and the alarm.
fn outcome(machine: &Machine, tape: impl Tape) -> (usize, Option<Diagnostic>) {
    ToolPath::new(machine, tape).fold((0, None), |(moves, _), item| match item {
        Ok(PathItem::Op(op)) if matches!(op.value, Op::Move(_)) => (moves + 1, None),
        item => (moves, item.err()),
    })
}

fn fault(machine: &Machine, tape: impl Tape) -> (usize, Option<Fault>) {
    let (moves, alarm) = outcome(machine, tape);
    (moves, alarm.map(|alarm| alarm.fault()))
}

#[test]
fn a_move_that_would_take_years_does_not_start() {
    let (moves, alarm) = outcome(&limited(|_| {}), &b"G0 X1\nG1 X901 F0.0001\nM30"[..]);
    assert!(moves == 1 && alarm.unwrap().message().contains("17 years"));
    assert_eq!(fault(&machine("gsk980tdc"), &b"M3 S1\nG99 G1 W-900 F.001\nM30"[..]), (0, Some(Fault::Limit)));
    let minute = limited(|limits| limits.move_seconds = 60.0);
    assert_eq!(fault(&minute, &b"G1 X9 F10\nG2 I2\nM30"[..]), (1, Some(Fault::Limit)));
}

#[test]
fn cycles_are_bounded_singly_and_together() {
    assert_eq!(fault(&limited(|_| {}), &b"S90 M3\nG83 Z-90000. R0 Q.001 F90"[..]), (0, Some(Fault::Passes)));
    let roughing = b"G0 X9000. Z2\nG71 U.001 R1 F90\nG71 P1 Q2\nN1 G0 X0\nN2 G1 Z-9\nM30";
    assert_eq!(fault(&machine("gsk980tdc"), &roughing[..]), (1, Some(Fault::Passes)));
    // These passes are few enough, but would take weeks.
    let slow = b"G0 X100 Z2\nG71 U.001 R1 F90\nG71 P1 Q2\nN1 G0 X0\nN2 G1 Z-50\nM30";
    assert_eq!(fault(&machine("gsk980tdc"), &slow[..]), (1, Some(Fault::Limit)));
    let (moves, fault) =
        fault(&limited(|limits| limits.cycle_ops = 1000), &b"S90 M3\nN1 G73 Z-1 R0 Q.01 F90\nGOTO1"[..]);
    assert!((500..=1000).contains(&moves) && fault == Some(Fault::Limit), "{moves}");
}

#[test]
fn compensated_moves_in_a_loop_have_a_lower_limit() {
    let machine = limited(|limits| (limits.compensated_repeats, limits.repeats) = (100, 1000));
    let laps = |side| format!("G10 L12 P1 R2\nG1 X-5 F900\n{side} X0\nN1 Y20\nX20\nY0\nX0\nGOTO1");
    let (moves, alarm) = outcome(&machine, laps("G41 D1").as_bytes());
    assert!((100..400).contains(&moves) && alarm.unwrap().message().contains("100 compensated"), "{moves}");
    let (moves, alarm) = outcome(&machine, laps("G40").as_bytes());
    assert!(moves > 800 && alarm.unwrap().message().contains("1000 lines"), "{moves}");
}

#[test]
fn a_run_that_is_too_long_is_foreseen_and_comes_to_rest() {
    let (machine, endless) = (limited(|limits| limits.run_seconds = 2.0), &b"N1 G1 X1 F600\nX0\nGOTO1"[..]);
    let overrun = ToolPath::new(&machine, endless).overrun().unwrap();
    assert!((2.0..2.2).contains(&overrun.seconds) && overrun.alarm.fault() == Fault::Limit);
    assert_eq!(ToolPath::new(&machine, &b"G1 X19 F600\nG777"[..]).overrun(), None);

    let mut trajectory =
        Trajectory::<_, f64, 3>::sized(&machine, endless, chipload::plan::Heap(128)).unwrap();
    let mut events = (0..1_000_000).map(|_| trajectory.poll());
    let end = events.find(|event| matches!(event, Ok(Event::Done) | Err(_)));
    assert_eq!(end.unwrap().unwrap_err().message(), overrun.alarm.message());
}

#[test]
fn huge_lines_end_in_an_alarm() {
    for name in Dialect::NAMES {
        let machine = machine(name);
        assert_eq!(fault(&machine, Reader(io::repeat(b'7'))), (0, Some(Fault::LineTooLong)));
        for depth in [30_000, 100_000] {
            let text = format!("#1={}1{}", "[".repeat(depth), "]".repeat(depth));
            assert!(fault(&machine, text.as_bytes()).1.is_some());
        }
    }
    let narrow = limited(|limits| limits.line_bytes = 8);
    assert_eq!(fault(&narrow, &b"G0 X1.25\nG0 X1.125\n"[..]), (1, Some(Fault::LineTooLong)));
}

#[test]
fn a_caller_can_move_the_controls_own_limits() {
    let brackets = |depth| format!("#1={}1{}\nM30", "[".repeat(depth), "]".repeat(depth));
    let calls = |depth| format!("M98 P7\nM30\nO7\n#100=#100+1\nIF[#100 GE {depth}] GOTO9\nM98 P7\nN9 M99");
    let ending = |machine: &Machine, text: &str| fault(machine, text.as_bytes()).1;
    for (depth, machine) in [
        ([5, 4], limited(|_| {})),
        ([2, 1], limited(|limits| (limits.bracket_depth, limits.call_depth) = (Some(2), Some(1)))),
        ([16, 40], limited(|limits| (limits.bracket_depth, limits.call_depth) = (Some(99), Some(40)))),
    ] {
        assert_eq!([ending(&machine, &brackets(depth[0])), ending(&machine, &calls(depth[1]))], [None; 2]);
        assert_eq!(ending(&machine, &brackets(depth[0] + 1)), Some(Fault::BracketDepth));
        assert_eq!(ending(&machine, &calls(depth[1] + 1)), Some(Fault::SubprogramDepth));
    }
    let short = limited(|limits| limits.largest_length = Some(99.0));
    assert_eq!(fault(&short, &b"G0 X99.\nX-99.5\nM30"[..]), (1, Some(Fault::OutOfRange)));
}

#[test]
fn memory_does_not_grow_with_the_file() {
    let machine = limited(|limits| limits.kept_text = 4096);
    let peak = |pairs: usize| {
        let text = "G1 X1 F90\nX2\n".repeat(pairs);
        let read =
            || assert_eq!(fault(&machine, Reader(text.as_bytes().chain(&b"M30"[..]))), (2 * pairs, None));
        let counts = allocation_counter::measure(read);
        (counts.bytes_max, counts.count_total)
    };
    assert_eq!(peak(100_000), peak(2000));
}

#[test]
fn a_loop_at_the_end_does_not_read_the_file_again_each_round() {
    struct Counted<'a>(&'a [u8], usize);
    impl Tape for Counted<'_> {
        fn fetch(&mut self, offset: u64, buffer: &mut [u8]) -> Result<Fetched, TapeError> {
            self.1 += buffer.len();
            self.0.fetch(offset, buffer)
        }

        fn can_seek(&self) -> bool {
            true
        }
    }
    // A jump searches the file once for its label.
    for (ending, readings) in
        [("WHILE[#1 LT 500]DO1\n#1=#1+1\nX#1\nEND1", 1), ("N1 #1=#1+1\nX#1\nIF[#1 LT 500]GOTO1", 2)]
    {
        let text = format!("#1=0\n{}{ending}\nM30", "G1 X1 F90\nX2\n".repeat(20_000));
        let mut tape = Counted(text.as_bytes(), 0);
        assert!(matches!(fault(&limited(|_| {}), &mut tape), (40_499.., None)));
        assert!(tape.1 < readings * text.len() + 65_536, "{} of {}", tape.1, text.len());
    }
}
