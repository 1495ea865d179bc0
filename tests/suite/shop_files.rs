//! Files as shops save them give the path of a clean one, and the rest are refused with their cause.

use chipload::dialects::{Fetched, TapeError};
use chipload::ir::{Fault, Op};
use chipload::{Diagnostic, Dialect, Machine, PathItem, Reader, Tape, ToolPath, legible};

const CLEAN: &str = "N1 G0 X10. Z5.\nN2 G1 X.5 Z-1. F100\nN3 M30\n";
const GBK: &[u8] = b"\xB4\xD6\xBC\xD3\xB9\xA4 \x9C\x5C\xBF\xD7";
const BIG5: &[u8] = b"\xB3\x5C\xA5\x5C\xBB\x5C";

pub fn machine(name: &str) -> Machine {
    Machine::new(Dialect::named(name).unwrap()).unwrap()
}

/// A stream that gives one byte at a time, and none in between.
struct Drip<'a>(&'a [u8], bool);

impl Tape for Drip<'_> {
    fn fetch(&mut self, offset: u64, buffer: &mut [u8]) -> Result<Fetched, TapeError> {
        self.1 = !self.1;
        if self.1 { Ok(Fetched::Bytes(0)) } else { self.0.fetch(offset, &mut buffer[..1]) }
    }
}

fn ops(name: &str, tape: impl Tape) -> Result<Vec<Op>, Diagnostic> {
    let op = |item| if let PathItem::Op(op) = item { Some(op.value) } else { None };
    ToolPath::new(&machine(name), tape).filter_map(|item| item.map(op).transpose()).collect()
}

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

fn replaced(from: &str, to: &[u8]) -> Vec<u8> {
    CLEAN.split(from).map(str::as_bytes).collect::<Vec<_>>().join(to)
}

#[test]
fn ordinary_files_give_the_clean_path() {
    let commented = |comment: &[u8]| replaced("Z5.", &[b"Z5. (", comment, b")"].concat());
    let around = |head: &str, tail: &str| format!("{head}{CLEAN}{tail}").into_bytes();
    // The bytes of the first two characters are those of line ends.
    let wide = format!("\u{feff}(\u{0a0d}\u{4e0a}\u{1f527})\n{CLEAN}").replace('\n', "\r\n");
    let mut files = vec![
        CLEAN.trim_end().into(),
        CLEAN.to_lowercase().into(),
        utf16(&wide, u16::to_le_bytes),
        utf16(&wide, u16::to_be_bytes),
        utf16(CLEAN, u16::to_le_bytes),
        [utf16(CLEAN.trim_end(), u16::to_be_bytes), vec![0x1A]].concat(),
        replaced("X.5", b"X+.5"),
        replaced("X", b"X "),
        replaced("Z-", b"Z\xC2\xA0-\xA0"),
        replaced("Z5.", b"Z5.;"),
        replaced("N2", b"/N2"),
    ];
    files.extend([&b"\r\n"[..], b"\n\x0C", b"\r", b"\r\r\n"].map(|end| replaced("\n", end)));
    files.extend([&b""[..], b"\t", b"\xA0", b"\xC2\xA0"].map(|blank| replaced(" ", blank)));
    files.extend([GBK, BIG5, b"Fr\xE4ser \xD810"].map(commented));
    files
        .extend(["\u{feff}", "\0", "\0\0\0\x12%\n", "%\nO0012\n", "%\n:0012\n"].map(|head| around(head, "")));
    files.extend(["%", "%\x14\0\x1A", "O2\nN1 G0 X1\nM30\n"].map(|tail| around("", tail)));
    files.extend(
        [
            "Bracket, rev 2 (op 1",
            "M8 bolt\nsecond op\n",
            "P1234",
            "支架[一]",
            "O0012.NC",
            "G54 fixture",
            "Plate [rev B]",
            "D=20 shaft",
            "/nc/part.nc",
        ]
        .map(|title| around(&format!("{title}\n%\n"), "%")),
    );
    for name in Dialect::NAMES {
        let clean = ops(name, CLEAN.as_bytes());
        assert_eq!(clean.iter().flatten().filter(|op| matches!(op, Op::Move(_))).count(), 2);
        for file in &files {
            assert_eq!(ops(name, &file[..]), clean, "{name}: {}", file.escape_ascii());
            assert_eq!(ops(name, Drip(file, false)), clean, "{name}: {}", file.escape_ascii());
        }
    }
}

#[test]
fn a_serial_leader_does_not_count_towards_the_length_of_a_line() {
    for name in Dialect::NAMES {
        let mut dialect = Dialect::named(name).unwrap();
        dialect.setup.strict = true;
        let machine = Machine::new(dialect).unwrap();
        let faults = |padding: &str| -> Vec<Fault> {
            let text = padding.repeat(2000) + CLEAN;
            ToolPath::new(&machine, text.as_bytes()).keep_going().map(|found| found.fault()).collect()
        };
        assert_eq!(faults("\0"), [], "{name}");
        assert_eq!(faults("\t").first(), Some(&Fault::LineTooLong), "{name}");
    }
}

#[test]
fn a_builder_s_code_that_jumps_on_another_control_says_so() {
    let warning =
        |text: &str| ToolPath::new(&machine("gsk218mc"), text.as_bytes()).keep_going().next().unwrap();
    assert!(warning("M92\nM30").message().contains("on the gsk928ma it jumps"));
    assert!(warning("M77\nM30").message().ends_with("builder's"));
}

#[test]
fn jumps_and_calls_work_under_a_title_and_in_utf16() {
    let padding = "(padding)\n".repeat(9000);
    let program = format!("O1\nN1 #1=#1+1\nM98 P2\n{padding}IF[#1 LT 3]GOTO1\nM30\nO2\nG91 X1\nM99\n");
    let clean = ops("gsk218mc", program.as_bytes());
    assert_eq!(clean.iter().flatten().filter(|op| matches!(op, Op::Move(_))).count(), 3);
    let saved = format!("left hand\n%\n{}", program.replace("O2", ":2"));
    for file in [utf16(&saved, u16::to_le_bytes), saved.into_bytes()] {
        assert_eq!(ops("gsk218mc", &file[..]), clean);
        assert_eq!(ops("gsk218mc", Reader(&file[..])), clean);
    }
}

#[test]
fn code_above_a_closing_mark_is_no_title() {
    for text in [
        "GO1 X1\n%\n",
        "G0 X1,5\n%\nO2\nM30",
        "GO1 X1\nM30\n%\nO2\nM30",
        "G0 X1 rough\n%\nO2\nM30",
        "#1=SINE[1]\n%\nO2\nM30",
    ] {
        assert_eq!(ops("gsk218mc", text.as_bytes()).unwrap_err().location().line(), 1, "{text}");
    }
    assert!(matches!(ops("gsk218mc", &b"X4\n%\nO2\nM30"[..]).unwrap()[0], Op::Move(_)));
    let mut found = ToolPath::new(&machine("gsk218mc"), &b"X200\n%\nM30"[..]).keep_going();
    assert!(found.next().unwrap().message().contains("not as a title"));
}

#[test]
fn a_refusal_names_its_cause() {
    let cases: [(&[u8], u32, &str); 19] = [
        (b"N1 GO1 X1", 4, "letter O"),
        (b"N1 G0 X1O0", 9, "letter O"),
        (b"N1 G0 X1.O", 10, "letter O"),
        (b"N1 G0 X-O.5", 9, "letter O"),
        (b"N1 G0 X1,5", 9, "not a comma"),
        (b"N1 G0 X,5", 8, "not a comma"),
        ("N1 G0 X1；".as_bytes(), 9, "write `;`"),
        ("N1 G0 X−1".as_bytes(), 8, "write `-`"),
        (b"N1 G0 X1 \xA3\xA8a\xA3\xA9", 10, "write `(`"),
        (b"N1 (\xB3\x5C\xA5\x5C) X1\xA1\x41", 11, "write `,`"),
        (b"N1 G0 X125000", 7, "least increments"),
        (b"\x7FELF\x02\x01", 1, "binary file"),
        (b"\x89PNG\r\n\x1A\n\0\0\0\rIHDR\0\0\x01", 7, "binary file"),
        (b"N1 G0 X1.2e-05", 11, "exponent"),
        (b"N1 G0 X1E+2", 9, "exponent"),
        (b"G\0\0\x001\0\0\0", 1, "UTF-32"),
        (b"%PDF-1.7", 1, "PDF"),
        (b"01000 (SHAFT)", 1, "the letter O, not a zero"),
        (b"/2 N1 G0 X1", 2, "one block skip"),
    ];
    for name in Dialect::NAMES {
        for (text, column, cause) in cases {
            let alarm = ops(name, text).unwrap_err();
            assert!(alarm.message().contains(cause) && alarm.column() == column, "{name}: {alarm}");
        }
    }
    let message = |name, text: &str| ops(name, text.as_bytes()).unwrap_err().message().to_owned();
    assert!(message("gsk218mc", "G0 X1 (rough）").contains("full-width"));
    assert!(message("yh990", "G43 H1").contains("but of the gsk218mc"));
    assert!(message("gsk218mc", "G777").ends_with("of the gsk218mc"));
}

#[test]
fn a_file_that_seems_to_be_in_least_increments_is_doubted_once() {
    let faults = |text: &str| -> Vec<Fault> {
        ToolPath::new(&machine("gsk218mc"), text.as_bytes()).keep_going().map(|found| found.fault()).collect()
    };
    assert_eq!(faults("G0 X25400\nY-12700\nM30"), [Fault::LeastIncrements]);
    assert_eq!(faults("G1 X25400. Y300 F9000\nG4 P8000\nM30"), []);
}

#[test]
fn comments_are_legible() {
    let western = [
        (&b"Fr\xE4ser 90\xB0C"[..], "Fräser 90°C"),
        (b"GR\xD6\xDFE", "GRÖßE"),
        (b"g\xE9n\xE9rale", "générale"),
    ];
    for (bytes, text) in
        [(GBK, "粗加工 淺孔"), (BIG5, "許功蓋"), (b"\xB5\xB6", "刀")].into_iter().chain(western)
    {
        assert_eq!(legible(bytes), text);
        let alarm = ops("gsk218mc", [b"#3000=1 (", bytes, b")"].concat()).unwrap_err();
        assert!(alarm.message().ends_with(text), "{alarm}");
        let alarm = ops("gsk218mc", [b"(", bytes, b") G777"].concat()).unwrap_err();
        assert_eq!(alarm.column() as usize, text.chars().count() + 4);
    }
}

#[test]
fn a_mistake_in_a_machine_file_has_its_line_and_the_nearest_name() {
    let error = |keys: &str| {
        let text = format!("\u{feff}dialect = 'gsk218mc'\r\n{keys}");
        let error = Machine::from_toml(&text).unwrap_err();
        (error.line_in(&text), error.to_string())
    };
    assert!(error("[axes.X]\r\nmax_velocty = 3").1.ends_with("the nearest is `max_velocity`"));
    assert!(error("motion.rapid = 'dogleg'").1.ends_with("the nearest is `dog-leg`"));
    for (keys, repair) in [
        ("axes.X.max_vel = 3", "the nearest is `max_velocity`"),
        ("axes.X.Acceleration = 3", "the nearest is `max_acceleration`"),
        ("motion.tolerance = 0,01", "not a comma"),
        ("motion.tolerance = .01", "each side of the point"),
        ("start = { X = 5. }", "each side of the point"),
        ("motion.tolerance ＝ 1", "write the plain one"),
        ("[parameters]\n40#7 = 0", "\"40#7\""),
        ("offsets.1.tip = 2.5", "a whole number in range"),
    ] {
        assert!(error(keys).1.ends_with(repair), "{}", error(keys).1);
    }
    assert!(Machine::from_toml("dialect = 'yh990'\r\n\x1a").is_ok());
    assert!(!error("colour = 3").1.contains("nearest"));
    assert_eq!(error("[axes.X]\r\nmax_jerk = 9000\r\nmax_velocity = -3").0, Some(4));
    assert_eq!(error("axes.X.max_jerk = 9000\r\naxes.Y.steps_per_mm = 0").0, Some(3));
    assert_eq!(error("[work_offsets]\r\nG54.X = 1\r\nG45.X = 1").0, Some(4));
    assert_eq!(error("[axes.X]\rmax_jerk\u{a0}= 9000\r\r\nmax_velocity = -3").0, Some(4));
    assert_eq!(error("[parameters]\r\n\r\n'40#9' = 1").0, Some(4));
}
