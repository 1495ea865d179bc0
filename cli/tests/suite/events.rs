//! `--event` reaches the running planner.

use crate::shell::mill;

/// Two seconds of cutting.
const CUT: &str = "G01 X20 F600\nM30";

fn seconds(events: &str) -> f64 {
    let totals = mill(&format!("run --json {events}"), CUT).done().json();
    assert_eq!(totals["position"]["X"], 20.0);
    totals["seconds"].as_f64().unwrap()
}

#[test]
fn a_hold_lasts_until_its_resume_in_every_output() {
    // They need not be given in order.
    let events = "--event 3:resume --event 1:hold";
    assert!((seconds(events) - seconds("") - 2.0).abs() < 0.05);

    let samples = mill(&format!("samples --period 0.1 {events}"), CUT).done().samples();
    assert!(samples[12..=30].iter().all(|sample| sample[1] == samples[12][1]));
    assert!(samples[9][1] < samples[12][1] && samples[30][1] < samples[31][1]);

    let steps = mill(&format!("steps --format csv {events}"), CUT).done();
    let times: Vec<f64> = steps.rows("t,axis,dir").iter().map(|row| row[0].parse().unwrap()).collect();
    assert_eq!(times.len(), 20_000);
    assert!(!times.iter().any(|time| (1.2..3.0).contains(time)));
}

#[test]
fn an_override_scales_the_rest_of_the_cut() {
    for (percent, wanted) in [(50, 3.0), (200, 1.5)] {
        let seconds = seconds(&format!("--event 1:feed={percent}"));
        assert!((seconds - wanted).abs() < 0.1, "{seconds} s at {percent} %");
    }
}

#[test]
fn a_run_that_is_aborted_or_never_resumed_ends_unfinished() {
    for command in ["abort", "hold", "feed=0"] {
        let ran = mill(&format!("run --json --event 1:{command}"), CUT).done();
        let totals = ran.json();
        assert_eq!(totals["finished"], false, "{command}");
        assert!((9.5..11.0).contains(&totals["position"]["X"].as_f64().unwrap()), "{totals}");
        assert_eq!(ran.err.contains("paused"), command != "abort", "{ran:?}");

        let samples = mill(&format!("samples --period 0.1 --event 1:{command}"), CUT).done().samples();
        assert!((9.5..11.0).contains(&samples.last().unwrap()[1]), "{command}");
    }
}
