//! What each subcommand prints for a good program.

use serde_json::json;

use crate::shell::{SUBCOMMANDS, chipload, mill, write};

const CORNER: &str = "G01 X2 F600\nY-1\nX1.5\nM30\n";

#[test]
fn trace_prints_an_object_for_each_operation() {
    let program = "G00 X10 Z5\nG01 Z-1 F100\nG02 X20 I5\nG04 X1.5\nS500 M03\nG95 G18 G03 X24 R2 F0.2\n\
                   G17 G94 M29 S500\nG84 Z-10 R-1 F500\nG80\nM30\n";
    let ops = mill("trace", program).done().json_lines();
    let to = |x: f64, z: f64| json!({"X": x, "Y": 0.0, "Z": z});
    let mut rest = ops.iter();
    for wanted in [
        json!({"op": "rapid", "line": 1, "to": to(10.0, 5.0)}),
        json!({"op": "line", "line": 2, "to": to(10.0, -1.0), "feed": 100.0, "per": "min"}),
        json!({"op": "arc", "line": 3, "to": to(20.0, -1.0), "center": {"X": 15.0, "Y": 0.0}, "dir": "cw"}),
        json!({"op": "dwell", "line": 4, "seconds": 1.5}),
        json!({"op": "spindle", "line": 5, "dir": "cw"}),
        json!({"op": "arc", "center": {"X": 22.0, "Z": -1.0}, "dir": "ccw", "feed": 0.2, "per": "rev"}),
        json!({"op": "tap", "line": 8, "to": to(24.0, -10.0), "lead": 1.0, "feed": 500.0, "per": "min"}),
        json!({"op": "end", "line": 10}),
    ] {
        let fields = wanted.as_object().unwrap();
        assert!(rest.any(|op| fields.iter().all(|(key, value)| op[key] == *value)), "no {wanted} in {ops:?}");
    }
}

#[test]
fn check_says_that_all_is_well() {
    assert_eq!(mill("check", CORNER).done().out, "<stdin>: ok\n");
}

#[test]
fn run_prints_the_totals() {
    let totals = mill("run --json", CORNER).done().json();
    assert_eq!(totals["position"], json!({"X": 1.5, "Y": -1.0, "Z": 0.0}));
    assert_eq!((&totals["pulses"], &totals["cutting_distance"]), (&json!(3500), &json!(3.5)));
    assert_eq!(totals["finished"], true);
    let seconds = totals["seconds"].as_f64().unwrap();
    assert!((0.35..0.5).contains(&seconds), "{seconds}");

    let text = mill("run", CORNER).done().out;
    for part in [&format!("cycle time  {seconds:.3} s"), "3.5 mm", "pulses      3500", "X1.5000 Y-1.0000"] {
        assert!(text.contains(part), "no `{part}` in {text}");
    }
}

#[test]
fn samples_run_from_zero_to_the_first_at_or_past_the_end() {
    let seconds = mill("run --json", CORNER).json()["seconds"].as_f64().unwrap();
    for period in [0.001, 0.000_37, 0.07, 5.0] {
        let samples = mill(&format!("samples --period {period}"), CORNER).done().samples();
        assert!(samples.iter().zip(0..).all(|(sample, index)| sample[0] == f64::from(index) * period));
        let [first, .., last] = samples[..] else { panic!("{samples:?}") };
        assert_eq!((first, &last[1..]), ([0.0; 4], &[1.5, -1.0, 0.0][..]));
        assert!((-1e-12..period - 1e-12).contains(&(last[0] - seconds)), "{last:?} for {seconds} s");
    }
}

#[test]
fn steps_are_in_time_order_and_follow_the_samples() {
    let (steps, samples) =
        (mill("steps --format csv", CORNER).done(), mill("samples --period 0.002", CORNER));
    let pulses: Vec<(f64, usize, f64)> = (steps.rows("t,axis,dir").iter())
        .map(|row| {
            assert!(matches!(row[..], [_, _, "1" | "-1"]), "{row:?}");
            (row[0].parse().unwrap(), "XYZ".find(row[1]).unwrap(), row[2].parse().unwrap())
        })
        .collect();
    assert_eq!(pulses.len(), 3500);
    assert!(pulses.is_sorted_by_key(|&(time, ..)| time));
    for [now, position @ ..] in samples.samples() {
        let mut counts = [0.0; 3];
        pulses
            .iter()
            .take_while(|&&(time, ..)| time <= now)
            .for_each(|&(_, axis, sign)| counts[axis] += sign);
        assert!((0..3).all(|axis| (position[axis] * 1000.0 - counts[axis]).abs() <= 1.0), "at {now} s");
    }
}

#[test]
fn a_file_and_standard_input_give_the_same() {
    write("corner.nc", CORNER);
    for subcommand in SUBCOMMANDS {
        let from_file = chipload(&format!("{subcommand} --dialect gsk218mc corner.nc")).done();
        assert_eq!(from_file.out.replace("corner.nc", "<stdin>"), mill(subcommand, CORNER).out);
    }
}

#[test]
fn a_machine_file_names_the_dialect_and_fits_an_axis() {
    write("rotary.toml", "dialect = 'gsk218mc'\nstart.X = 4\naxes.A.steps_per_mm = 10");
    write("rotary.nc", "G00 A9\nM30");
    let ran = |subcommand: &str| chipload(&format!("{subcommand} --machine rotary.toml rotary.nc")).done();
    let end = json!({"X": 4.0, "Y": 0.0, "Z": 0.0, "A": 9.0});
    assert_eq!(ran("trace").json_lines()[0]["to"], end);
    assert_eq!(ran("run --json").json()["position"], end);
    assert_eq!(ran("samples --period 9").rows("t,X,Y,Z,A")[1], ["9.0", "4.0", "0.0", "0.0", "9.0"]);
    assert_eq!(ran("steps --format csv").rows("t,axis,dir").len(), 90);
}
