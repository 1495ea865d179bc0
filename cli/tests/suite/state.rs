//! `--state`.

use crate::shell::{mill, read, remove, write};

const COUNT: &str = "#500=#500+1\nG00 X#500\nM30";

#[test]
fn only_a_run_that_finishes_writes_the_state() {
    remove("count.toml");
    for count in [1.0, 2.0] {
        assert_eq!(mill("run --json --state count.toml", COUNT).done().json()["position"]["X"], count);
    }
    let before = read("count.toml");
    assert_eq!(mill("trace --state count.toml", COUNT).done().json_lines()[0]["to"]["X"], 3.0);
    mill("check --state count.toml", COUNT).done();
    mill("run --event 0.01:abort --state count.toml", COUNT).done();
    assert_eq!(mill("run --state count.toml", "#500=9\nG07\nM30").status, 1);
    assert_eq!(read("count.toml"), before);
}

#[test]
fn a_state_that_cannot_be_used_is_left_alone_and_nothing_runs() {
    for text in ["version = 1\ndialect = 'lnc-mill'", "version = 999\ndialect = 'gsk218mc'", "version ="] {
        write("foreign.toml", text);
        let ran = mill("run --state foreign.toml", COUNT);
        assert!(ran.status == 2 && ran.out.is_empty() && ran.err.contains("foreign.toml"), "{ran:?}");
        assert_eq!(read("foreign.toml"), text);
    }
}
