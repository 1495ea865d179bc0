//! What outlives power-off, from one program to the next.

use chipload::{Machine, MachineError, Saved, ToolPath};

use super::check::{check, machine, tape};

const VERSION_1: &str = include_str!("saved-v1.toml");

fn saved_after(machine: &Machine, program: &str) -> Saved {
    let mut path = ToolPath::new(machine, tape(program));
    assert_eq!(path.find_map(Result::err), None);
    path.saved()
}

#[test]
fn the_next_program_finds_what_was_retained_and_nothing_else() {
    for (name, first, second, expected) in [
        (
            "gsk218mc",
            "#1=1 | #100=2 | #500=1/3 | G10 L20 P4 Y8 | G10 L12 P2 R9 | G92 X50 | M30",
            "G54 P4 | G00 X[#500*3+#1+#100] Y0 Z#2102 | M30",
            "rapid X1 Y8 Z9",
        ),
        (
            "lnc-mill",
            "@400=2 | @401=5 | G10 P155 Y8 | G10 P2 Z9 | G52 X50 | M30",
            "G55 G00 X(@400+@401) Y0 Z(GET(1,2)) | M30",
            "rapid X5 Y8 Z9",
        ),
        (
            "gsk928ma",
            "N1 G22 P2 L1 X75 | N2 P66 L1 X8 | N3 P25 L1 X9 | N4 P90 L1 X5 | N5 M2",
            "N1 G55 G43 H2 G1 X*90 Y0 Z*60 | N2 M2",
            "line X5 Y8 Z10 F75",
        ),
    ] {
        let saved = saved_after(&machine(name, ""), first);
        assert_eq!(Saved::from_toml(&saved.to_toml().unwrap()).as_ref(), Ok(&saved), "{name}");
        check(&machine(name, "").restored(&saved).unwrap(), tape(second), expected);
    }
}

#[test]
fn version_1_is_read() {
    let machine = machine("gsk218mc", "").restored(&Saved::from_toml(VERSION_1).unwrap()).unwrap();
    let program = "G55 G43 H3 G00 X0 Z0 | G54 P7 X#512 Y[#2103+#2403] | M30";
    check(&machine, tape(program), "rapid X12.75 Z16.5, rapid X6.75 Y46.25");
}

#[test]
fn a_variable_that_was_emptied_stays_empty() {
    let machine = machine("gsk218mc", "variables.'#500' = 4");
    check(&machine, tape("G00 X#500 Y1 | M30"), "rapid X4 Y1");
    let saved = saved_after(&machine, "#500=#0 | M30");
    check(&machine.restored(&saved).unwrap(), tape("G00 X#500 Y1 | M30"), "rapid Y1");
}

#[test]
fn a_setting_is_the_machine_files_until_a_program_writes_it() {
    let (old, new) = (machine("gsk928ma", ""), machine("gsk928ma", "parameters.2 = 90"));
    let untouched = saved_after(&old, "N1 M2");
    check(&new.clone().restored(&untouched).unwrap(), tape("N1 G1 X1 | N2 M2"), "line X1 F90");
    let written = saved_after(&old, "N1 G22 P2 L1 X75 | N2 M2");
    let carried = saved_after(&old.restored(&written).unwrap(), "N1 M2");
    check(&new.restored(&carried).unwrap(), tape("N1 G1 X1 | N2 M2"), "line X1 F75");
}

#[test]
fn a_state_that_does_not_fit_is_refused_by_its_key() {
    for (from, to, named) in [
        ("version = 1", "version = 999", "version"),
        ("gsk218mc", "lnc-mill", "dialect"),
        ("#512", "#100", "#100"),
        ("P7", "P51", "P51"),
        ("length = 20.0", "length = nan", "length"),
    ] {
        let restored =
            machine("gsk218mc", "").restored(&Saved::from_toml(&VERSION_1.replace(from, to)).unwrap());
        assert!(matches!(restored, Err(MachineError::Key { key, .. }) if key.contains(named)), "{to}");
    }
}
