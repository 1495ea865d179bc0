//! `init`, help, completions, and the choice of a dialect.

use chipload::Dialect;

use crate::folder::{BRACKET, Folder, SHAFT};

#[test]
fn init_gives_a_file_that_works_as_it_is_and_with_every_key_switched_on() {
    for name in Dialect::NAMES {
        let folder = Folder::with("N10 G00 X10 Z5\nN20 M30\n");
        let file = folder.run(&format!("init --dialect {name}")).ends(0).out;
        let all_keys = file.replace("\n#", "\n").replace("\n ", "\n# ");
        assert!(all_keys.contains("\nmax_jerk = "), "{all_keys}");
        let folder = folder.and("as-is.toml", file).and("all.toml", all_keys);
        let run = |machine: &str| folder.run(&format!("run --json {machine} part.nc")).ends(0);
        let factory = run(&format!("--dialect {name}"));
        assert_eq!(run("--machine as-is.toml").out, factory.out);
        let changed = run("--machine all.toml");
        assert_eq!(changed.json_lines()[0]["position"], factory.json_lines()[0]["position"]);
        assert_eq!(changed.err, factory.err);
    }
}

#[test]
fn a_missing_dialect_lists_them_all_and_suggests_the_one_that_reads_the_program() {
    for (program, suggested) in [
        (BRACKET, "gsk218mc"),
        (SHAFT, "gsk980tdc"),
        // A typo and a missing subprogram, which stop every dialect, do not hide what follows.
        ("GO0 X40\nG71 U1 R1\nG70 P1 Q2\nG21\nM30\n", "gsk980tdc"),
        ("M98 P7\nG43 H1 Z5\n#1=[2+3]\nM30\n", "gsk218mc"),
        ("N10 G0 X1\nN20 G22 P71 L1 X5\nN25 G0 X*71\nN30 M2\n", "gsk928ma"),
    ] {
        for file in ["part.nc", "-"] {
            let err = Folder::with(program).run(&format!("check {file}")).ends(2).err;
            assert!(Dialect::NAMES.iter().all(|name| err.contains(&format!("\n  {name} "))), "{err}");
            assert!(err.ends_with(&format!("--dialect {suggested}\n")), "{err}");
        }
    }
}

#[test]
fn nothing_is_suggested_for_a_program_that_no_dialect_reads() {
    assert!(!Folder::with("? ? ?\n").run("check part.nc").ends(2).err.contains("hint"));
}

#[test]
fn a_misspelt_dialect_gets_the_nearest_name() {
    let folder = Folder::with("M30");
    assert!(folder.run("check --dialect LNC part.nc").ends(2).err.ends_with("--dialect lnc-mill\n"));
    assert!(folder.run("init --dialect gsk928").ends(2).err.ends_with("--dialect gsk928ma\n"));
    assert!(!folder.run("init --dialect zzz").ends(2).err.contains("hint"));
}

#[test]
fn every_help_has_an_example() {
    let folder = Folder::with("");
    for subcommand in
        ["", "trace", "check", "run", "samples", "steps", "plot", "expand", "init", "completions"]
    {
        let help = folder.run(&format!("{subcommand} --help")).ends(0).out;
        assert!(help.split_once("Example").unwrap().1.contains(&format!("chipload {subcommand}")), "{help}");
    }
}

#[test]
fn completions_know_the_dialects() {
    for shell in ["bash", "zsh", "fish"] {
        let script = Folder::with("").run(&format!("completions {shell}")).ends(0).out;
        assert!(script.contains("expand") && script.contains("lnc-mill"), "{shell}");
    }
}
