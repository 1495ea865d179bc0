//! The data in `plot`'s page. What the page does with it is tested in a browser, by `.ci/browser`.

use serde_json::{Value, json};

use crate::folder::{BRACKET, COMPENSATED, CUTTER, Folder, MARKUP, number};

fn data(folder: &Folder, options: &str) -> Value {
    folder.run(&format!("plot {options} -o part.html part.nc"));
    let page = folder.read("part.html");
    let (_, rest) = page.split_once("type=\"application/json\">").unwrap();
    serde_json::from_str(rest.split_once("</script>").unwrap().0).unwrap()
}

#[test]
fn the_text_of_a_program_is_only_data() {
    let folder = Folder::with(format!("{MARKUP}\nM30"));
    assert_eq!(data(&folder, "--dialect gsk218mc")["files"][0]["lines"][0], MARKUP);
    let page = folder.read("part.html");
    assert_eq!([page.matches("<script").count(), page.matches("</script").count()], [2, 2]);
    assert!(["<img", "<!--", "http:", "https:"].iter().all(|part| !page.contains(part)));
}

#[test]
fn utf16_is_listed_legibly() {
    for bytes in [u16::to_le_bytes, u16::to_be_bytes] {
        let folder =
            Folder::with("\u{feff}(外圆)\r\nM30\r\n".encode_utf16().flat_map(bytes).collect::<Vec<u8>>());
        assert_eq!(data(&folder, "--dialect gsk218mc")["files"][0]["lines"], json!(["(外圆)", "M30"]));
    }
}

#[test]
fn a_call_owns_the_strokes_of_what_it_calls() {
    let folder = Folder::with("G91 G01 X1 F600\nM98 P1000\n\nM98 P2\nM98 P2\nY1\nM30\nO2\nX2\nM99\n");
    let data = data(&folder.and("O1000.nc", "O1000\nY3\nM98 P3\nM99\nO3\nY4\nM99\n"), "--dialect gsk218mc");
    assert_eq!(data["files"][1]["name"], "O1000.nc");
    assert_eq!(data["calls"], json!([[[1, 3], 2, 3], [[0, 2], 1, 3], [[0, 4], 3, 4], [[0, 5], 4, 5]]));
}

#[test]
fn a_call_ends_where_it_returns_and_a_jump_is_no_call() {
    let program = "G91 G01 X1 F600\nM98 P2\nN3 Y1\nM30\nN5 Z1\nGOTO3\nO2\nX2\nX3 M99 P5\n";
    assert_eq!(data(&Folder::with(program), "--dialect lnc-mill")["calls"], json!([[[0, 2], 1, 3]]));
}

#[test]
fn a_call_keeps_its_strokes_under_compensation() {
    let program = "G00 X-20\nG41 D1 G01 X0 F600\nM98 P2\nG01 Y-9\nG40 X-20\nM30\nO2\nY30\nX40\nX20 Y0\nM99\n";
    let data = data(&Folder::with(program).and("m.toml", CUTTER), "--machine m.toml");
    let [start, end] = [1, 2].map(|field| number(&data["calls"][0][field]) as usize);
    for (index, stroke) in data["strokes"].as_array().unwrap().iter().enumerate() {
        assert_eq!((start..end).contains(&index), number(&stroke[2][1]) > 7.0, "{stroke}");
    }
}

#[test]
fn a_warning_under_compensation_stands_where_its_line_runs() {
    let folder = Folder::with(COMPENSATED.replace("X40\n", "X40\nM77\n")).and("m.toml", CUTTER);
    let data = data(&folder, "--machine m.toml");
    let first = 3 * number(&data["marks"][0]["point"]) as usize;
    assert_eq!([first, first + 1].map(|index| number(&data["points"][index])), [45.0, 35.0]);
}

#[test]
fn time_agrees_with_run() {
    let folder = Folder::with(BRACKET);
    let (data, ran) = (data(&folder, "--dialect gsk218mc"), folder.run("run --json --dialect gsk218mc -"));
    let totals = &ran.json_lines()[0];
    assert_eq!(data["seconds"], totals["seconds"]);
    for index in 0..3 {
        let [shown, counted] = [&data, totals].map(|source| &source["tools"][index]);
        assert!(
            shown["tool"] == counted["tool"]
                && (number(&shown["seconds"]) - number(&counted["seconds"])).abs() < 0.01
        );
    }
    let frames = data["keyframes"].as_array().unwrap();
    assert!((0..2).all(|column| frames.is_sorted_by_key(|frame| number(&frame[column]))));
}

#[test]
fn a_short_peak_survives_in_a_long_program() {
    let data = data(&Folder::with("G04 X300\nG00 X20\nG04 X300\nM30"), "--dialect gsk218mc");
    let ranges = |curve: usize| data["curves"][curve]["ranges"].as_array().unwrap().iter().map(number);
    assert!(ranges(0).count() <= 2 * 16_384);
    assert_eq!(ranges(0).fold(0.0, f64::max).round(), 1000.0);
    let jerks = [ranges(2).fold(0.0, f64::min), ranges(2).fold(0.0, f64::max)];
    assert!(jerks.iter().all(|jerk| (900.0..=1005.0).contains(&jerk.abs())), "{jerks:?}");
    assert!(ranges(3).all(|velocity| velocity == 0.0));
}
