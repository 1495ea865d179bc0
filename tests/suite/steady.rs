//! A row of bare cuts takes a short way through the interpreter. A word with no effect sends each the long way.

use chipload::{Dialect, Machine, ToolPath};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const CHANGES: &[&str] = &[
    "G90",
    "G91",
    "G20",
    "G21",
    "G61",
    "G64",
    "G63",
    "G09 X1",
    "G00",
    "G01",
    "F250",
    "G95 F0.1",
    "G94",
    "G55",
    "G43 H1",
    "G49",
    "G92 X3",
    "G41 D1",
    "G40",
    "G16",
    "G15",
    "G68 R30",
    "G69",
    "G51 P2",
    "G50",
    "G81 Z-9 R0",
    "G80",
    "G66 P9",
    "G67",
    "G01 X7 ,R0.1",
    "G10 L2 P1 X4",
    "#1=2",
    "G91 G28 Z0",
    "G31 X2",
    "G18",
    "",
];

fn line() -> impl Strategy<Value = (String, bool)> {
    let code = prop::sample::select(&["", "", "", "G01", "G01", "G1.", "G00", "G09", "G91", "G53", "N7"][..]);
    let cut = (code, 1..8_u8, [-9000..9000, -9000..9000, -9000..9000]).prop_map(|(code, axes, values)| {
        let word = |i: usize| format!(" {}{}", ["X", "Y", "Z"][i], f64::from(values[i]) / 1000.0);
        (code.to_owned() + &(0..3).filter(|i| axes >> i & 1 == 1).map(word).collect::<String>(), true)
    });
    prop_oneof![4 => cut, 1 => prop::sample::select(CHANGES).prop_map(|text| (text.to_owned(), false))]
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 1500, rng_seed: RngSeed::Fixed(9), failure_persistence: None, ..Default::default() })]

    #[test]
    fn both_ways_give_the_same_path(
        name in prop::sample::select(&["gsk218mc", "lnc-mill"][..]),
        lines in prop::collection::vec(line(), 1..40),
    ) {
        let keys = "offsets.1 = { length = 12.5, radius = 0.01 }\nwork_offsets.G55.X = 30";
        let description = chipload::Description::from_toml(keys).unwrap();
        let machine = Machine::described(Dialect::named(name).unwrap(), &description).unwrap();
        let [short, long] = ["", " E0"].map(|idle| {
            let body = lines.iter().map(|(text, is_cut)| format!("{text}{}\n", if *is_cut { idle } else { "" }));
            let program = format!("S500 M03\nG01 F100\n{}M30\nO9\nM99\n", body.collect::<String>());
            ToolPath::new(&machine, program.as_bytes()).collect::<Vec<_>>()
        });
        prop_assert_eq!(short, long);
    }
}
