//! Jumps, loops and calls on every kind of tape, and the limits on their work.

use chipload::dialects::{Fetched, Subprogram, TapeError, WithResolver};
use chipload::{Machine, PathItem, Reader, Tape, ToolPath};

use super::check::{changed, check, lines, machine, run, tape};
use super::notation::{Item, moves};

/// Gives a few bytes at a time, with nothing at every other call.
struct Trickle<'a> {
    text: &'a [u8],
    bytes: usize,
    seeks: bool,
    is_dry: bool,
}

impl Tape for Trickle<'_> {
    fn fetch(&mut self, offset: u64, buffer: &mut [u8]) -> Result<Fetched, TapeError> {
        self.is_dry = !self.is_dry;
        let room = self.bytes.min(buffer.len());
        if self.is_dry { Ok(Fetched::Bytes(0)) } else { self.text.fetch(offset, &mut buffer[..room]) }
    }

    fn can_seek(&self) -> bool {
        self.seeks
    }
}

fn mill() -> Machine {
    machine("gsk218mc", "")
}

fn library(number: u32) -> Option<Subprogram> {
    let text = match number {
        11 => "O11 | G91 G00 X1 | M98 P12 | M99",
        12 => "G00 Y2 | M99",
        13 => "G00 Y1 | G07 | M99",
        _ => return None,
    };
    Some(Subprogram::new(format!("sub{number}"), tape(text)))
}

#[test]
fn a_resolver_gives_the_programs_that_the_text_lacks() {
    let check = |program, expected| check(&mill(), WithResolver(tape(program), library), expected);
    check("M98 P11 L2 | M30", "rapid X1, rapid Y2, rapid X2, rapid Y4");
    check("M98 P11 | M30 | O12 | Z3 | M99", "rapid X1, rapid Z3");
    check("G65 P13 | M30", "rapid Y1, alarm 0010 at sub13:2");
    check("G00 X5 M98 P14 | M30", "alarm 0078 at 1");
}

#[test]
fn a_resolver_is_asked_once_for_each_program() {
    let mut asked = Vec::new();
    let resolver = |number| {
        asked.push(number);
        library(number)
    };
    run(&mill(), WithResolver(tape("M98 P11 L3 | M98 P12 | M98 P11 | M30"), resolver));
    assert_eq!(asked, [11, 12]);
}

#[test]
fn the_ops_are_the_same_however_the_tape_is_sliced() {
    for (name, program) in [
        (
            "gsk218mc",
            "% | O1 | #1=0 | WHILE[#1LT3]DO1 | G65 P7 A#1 | #1=#1+1 | END1 | N5 G91 G01 X2,R.5 | Y2 | #1=#1-1 \
             | IF[#1GT0]GOTO5 | GOTO9 | Z7 | N9 M30 | O7 | G90 G00 X#1 Y[#1*2] | M99 | %",
        ),
        (
            "lnc-mill",
            "G66 P7 A2 | G00 X1 | X2 /* TWO */ | G67 | M98 H8 L2 | M30 | N8 Y1 | M99 | O7 | Z#1 | Z0 | M99",
        ),
        (
            "gsk928ma",
            "N1 G91 G0 X1 | N2 M98 P8 L2 | N3 G22 P90 L4 X1 | N4 G23 P90 L1 Z3 | N5 M2 | N8 G0 Y1 M99",
        ),
    ] {
        let (machine, text) = (machine(name, ""), lines(program).replace('\n', "\r\n"));
        let substance = |mut items: Vec<Item>| {
            items.retain(|item| !matches!(item, Ok(PathItem::Starved | PathItem::Busy)));
            items
        };
        let whole = substance(run(&machine, text.as_bytes()));
        assert!(moves(&whole).len() >= 8 && whole.iter().all(Result::is_ok), "{name}: {whole:?}");
        for (bytes, seeks) in [1, 2, 3, 7, 64].into_iter().flat_map(|bytes| [(bytes, false), (bytes, true)]) {
            let trickle = Trickle { text: text.as_bytes(), bytes, seeks, is_dry: false };
            assert_eq!(substance(run(&machine, trickle)), whole, "{name} by {bytes}");
        }
    }
}

#[test]
fn a_stream_jumps_back_only_into_the_text_that_is_kept() {
    let machine = changed("gsk218mc", "", |dialect| dialect.setup.limits.kept_text = 2000);
    let looped = |lines: usize| {
        let filler = "(TWENTY BYTES HERE)\n".repeat(lines);
        tape(&format!("WHILE[#1LT2]DO1 | G91 G00 X1 | #1=#1+1 | {filler}END1 | M30"))
    };
    check(&machine, Reader(&looped(80)[..]), "rapid X1, rapid X2");
    check(&machine, Reader(&looped(1000)[..]), "alarm limit at 1");
    check(&machine, looped(1000), "rapid X1, rapid X2");
}

#[test]
fn a_stream_jumps_ahead_any_distance() {
    let machine = changed("gsk218mc", "", |dialect| dialect.setup.limits.kept_text = 2000);
    let text = tape(&format!("GOTO7 | {}N7 G00 Y3 | M30", "G00 X1\n".repeat(3000)));
    check(&machine, Reader(&text[..]), "rapid Y3");
}

#[test]
fn a_turn_of_a_loop_allocates_nothing() {
    for (name, program) in [
        ("gsk218mc", "WHILE[#1LT TURNS]DO1 | G65 P7 A#1 | #1=#1+1 | END1 | M30 | O7 | G01 X[SIN[#1]] | M99"),
        ("lnc-mill", "N1 @5=@5+1 | G00 X(COS(@5)) | IF(@5<TURNS)GOTO1 | M30"),
        ("gsk928ma", "N1 G22 P90 L4 X1 | N2 G0 X*90 | N3 G23 P90 L1 ZTURNS | N4 M2"),
    ] {
        let machine = machine(name, "");
        let [few, many] = [10, 2000].map(|turns: usize| {
            // The two texts are equally long, so that their buffers are.
            let text = tape(&program.replace("TURNS", &format!("{turns:04}")));
            let count = || assert!(ToolPath::new(&machine, &text[..]).map_while(Result::ok).count() > turns);
            allocation_counter::measure(count).count_total
        });
        assert_eq!(few, many, "{name}");
    }
}

#[test]
fn an_endless_loop_ends_in_an_alarm() {
    for (name, program, most_moves) in [
        ("gsk218mc", "DO1 | END1 | M30", 0),
        ("gsk218mc", "N1 GOTO1", 0),
        ("gsk218mc", "N1 G65 H80 P1", 0),
        ("gsk218mc", "WHILE[#1000EQ0]DO1 | G04 P10 | END1 | M30", 0),
        ("gsk218mc", "N1 G00 X1 | X0 | GOTO1", 3000),
        ("lnc-mill", "WHILE(1)DO1 | #1=#1+1 | END1 | M30", 0),
        ("gsk928ma", "N1 M90 P1 | N2 M2", 0),
    ] {
        let machine = changed(name, "", |dialect| {
            (dialect.setup.limits.repeats_without_motion, dialect.setup.limits.repeats) = (100, 3000);
        });
        let items = run(&machine, tape(program));
        assert_eq!(items.last().unwrap().as_ref().unwrap_err().code(), "limit", "{program}");
        assert!((most_moves / 2..=most_moves).contains(&moves(&items).len()), "{program}");
    }
}

#[test]
fn a_long_calculation_is_no_endless_loop_and_lets_the_caller_in() {
    let program = tape("WHILE[#1LT70000]DO1 | #1=#1+1 | END1 | G00 X[#1/1000] | M30");
    check(&mill(), &program[..], "rapid X70");
    assert!(run(&mill(), program).iter().filter(|item| **item == Ok(PathItem::Busy)).count() > 100);
}

#[test]
fn a_loop_too_long_to_be_kept_parsed_runs_the_same() {
    let machine = changed("gsk218mc", "", |dialect| dialect.setup.limits.parsed_lines = 2);
    let program = "WHILE[#1LT3]DO1 | #1=#1+1 | G00 X#1 | Y-#1 | END1 | M30";
    check(&machine, tape(program), "rapid X1, rapid Y-1, rapid X2, rapid Y-2, rapid X3, rapid Y-3");
}
