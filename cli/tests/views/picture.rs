//! `plot` as SVG, read with an XML parser.

use roxmltree::{Document, Node};

use crate::folder::{BRACKET, COMPENSATED, CUTTER, Folder, MARKUP, SHAFT};

fn views<'a>(picture: &'a Document<'_>) -> Vec<&'a str> {
    picture.descendants().filter_map(|node| node.attribute("id")).collect()
}

fn drawn<'a>(picture: &'a Document<'_>, view: &str, class: &str) -> Option<(Node<'a, 'a>, f64)> {
    let panel = picture.descendants().find(|node| node.attribute("id") == Some(view))?;
    let scale = panel.attribute("data-pixels-per-mm")?.parse().ok()?;
    Some((panel.descendants().find(|node| node.attribute("class") == Some(class))?, scale))
}

/// The width and the height of what is drawn, to a tenth of a millimetre.
fn size(picture: &Document<'_>, view: &str, class: &str) -> [f64; 2] {
    let (path, scale) = drawn(picture, view, class).unwrap();
    let numbers: Vec<f64> =
        path.attribute("d").unwrap().split(['M', 'L', ' ']).filter_map(|part| part.parse().ok()).collect();
    [0, 1].map(|first| {
        let places = || numbers.iter().skip(first).step_by(2).copied();
        let pixels = places().fold(f64::MIN, f64::max) - places().fold(f64::MAX, f64::min);
        (10.0 * pixels / scale).round() / 10.0
    })
}

#[test]
fn a_mill_gets_three_views_to_scale_with_each_kind_of_move_apart() {
    let folder = Folder::with(BRACKET);
    folder.run("plot --dialect gsk218mc -o part.svg -").ends(0);
    let text = folder.read("part.svg");
    let picture = Document::parse(&text).unwrap();
    assert_eq!(views(&picture), ["XY", "XZ", "Isometric"]);
    assert_eq!(size(&picture, "XY", "feed"), [100.0, 60.0]);
    assert_eq!(size(&picture, "XZ", "thread"), [60.0, 11.0]);
    assert_eq!(drawn(&picture, "XY", "rapid").unwrap().1, drawn(&picture, "XZ", "rapid").unwrap().1);
    assert!(drawn(&picture, "XY", "contour").is_none());
}

#[test]
fn a_lathe_gets_one_view_in_true_proportion() {
    let folder = Folder::with(SHAFT);
    folder.run("plot --dialect gsk980tdc -o part.svg -").ends(0);
    let text = folder.read("part.svg");
    let picture = Document::parse(&text).unwrap();
    assert_eq!(views(&picture), ["ZX"]);
    assert_eq!([size(&picture, "ZX", "feed"), size(&picture, "ZX", "thread")], [[37.0, 10.0], [4.0, 3.0]]);
    assert!(text.contains("X as a diameter") && text.contains(">40</text>"), "{text}");
}

#[test]
fn the_programmed_contour_lies_under_the_compensated_one() {
    let folder = Folder::with(COMPENSATED).and("m.toml", CUTTER);
    folder.run("plot --machine m.toml -o part.svg part.nc").ends(0);
    let text = folder.read("part.svg");
    let picture = Document::parse(&text).unwrap();
    assert_eq!([size(&picture, "XY", "contour"), size(&picture, "XY", "feed")], [[60.0, 50.0], [65.0, 55.0]]);
    assert!(drawn(&picture, "XY", "contour").unwrap().0 < drawn(&picture, "XY", "feed").unwrap().0);
}

#[test]
fn an_alarm_is_drawn_in_place_and_its_text_stays_text() {
    let name = if cfg!(windows) { "&amp;'.nc" } else { "<script>&\"\x01.nc" };
    let folder =
        Folder::with("").and(name, format!("G01 X5 F100\n#3000=1 ({})\nM30", MARKUP.replace(['(', ')'], "")));
    folder.run(&format!("plot --dialect gsk218mc -o part.svg {name}")).ends(1);
    let text = folder.read("part.svg");
    let picture = Document::parse(&text).unwrap();
    let known = ["svg", "title", "style", "rect", "text", "tspan", "path", "g", "circle"];
    assert!(
        picture.descendants().filter(Node::is_element).all(|node| known.contains(&node.tag_name().name()))
    );
    let told = drawn(&picture, "XY", "alarm").unwrap().0.first_child().unwrap().text().unwrap();
    assert!(told.starts_with(&name.replace('\x01', "")) && told.contains("</script></title>"), "{told}");
}

#[test]
fn a_program_that_hardly_moves_or_goes_very_far_still_gives_a_picture() {
    for program in ["", "M30", "G01 Z-0.001 F10\nM30", "G00 X99999\nG01 Y0.001 F10\nM30"] {
        let folder = Folder::with(program);
        folder.run("plot --dialect gsk218mc -o part.svg part.nc");
        let text = folder.read("part.svg");
        assert_eq!(views(&Document::parse(&text).unwrap()).len(), 3);
        assert!(text.len() < 20_000 && !text.contains("NaN") && !text.contains("inf"), "{text}");
    }
}

#[test]
fn an_output_that_cannot_be_written_is_status_2() {
    let folder = Folder::with("M30");
    assert!(folder.run("plot --dialect gsk218mc -o part.png part.nc").ends(2).err.contains(".svg or .html"));
    assert!(folder.run("plot --dialect gsk218mc -o absent/part.svg part.nc").ends(2).err.contains("absent"));
}
