//! The page: its markup, style and scripts, and the program's data, in one file.
//!
//! Text from the program reaches the page only as JSON, and the scripts show it only as text nodes.
//! `page/data.js` describes the fields.

use std::fs;
use std::io::{self, Write};

use chipload::Axis;
use chipload::ir::Source;
use serde::Serialize;

use super::drawing::{Drawing, Kind, Point};
use super::programmed::Programmed;
use super::timeline::Timeline;
use super::view::surroundings;
use super::{escaped, short_name};
use crate::session::Session;
use crate::tally::ToolTime;
use crate::text::Listing;

const POLICY: &str =
    "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; img-src data:";
const STYLE: &str = include_str!("page/page.css");
const BODY: &str = include_str!("page/body.html");
const SCRIPTS: [&str; 8] = [
    include_str!("page/helpers.js"),
    include_str!("page/data.js"),
    include_str!("page/camera.js"),
    include_str!("page/scene.js"),
    include_str!("page/gestures.js"),
    include_str!("page/listing.js"),
    include_str!("page/charts.js"),
    include_str!("page/main.js"),
];

/// A file's index and a line's number.
type Place = (u16, u32);

fn place(source: Source) -> Place {
    (source.file(), source.line())
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Page<'a> {
    name: String,
    dialect: &'a str,
    is_lathe: bool,
    x_scale: f64,
    files: Vec<File>,
    points: &'a [f64],
    contours: Vec<&'a [f64]>,
    surroundings: [Point; 2],
    strokes: Vec<(usize, Kind, Place, Option<u32>)>,
    calls: Vec<(Place, usize, usize)>,
    marks: Vec<Mark<'a>>,
    seconds: f64,
    keyframes: Vec<[f64; 2]>,
    tools: &'a [ToolTime],
    bucket_seconds: f64,
    curves: Vec<Curve>,
}

#[derive(Serialize)]
struct File {
    name: String,
    lines: Vec<String>,
}

#[derive(Serialize)]
struct Mark<'a> {
    place: Place,
    point: usize,
    severity: String,
    code: &'a str,
    message: &'a str,
}

#[derive(Serialize)]
struct Curve {
    name: String,
    unit: String,
    limit: f64,
    peak: f64,
    /// Each bucket's least and most, in thousandths of the limit.
    ranges: Vec<i32>,
}

impl<'a> Page<'a> {
    pub fn new(
        session: &'a Session,
        text: &[u8],
        drawing: &'a Drawing,
        programmed: &'a Programmed,
        timeline: &'a Timeline,
    ) -> Self {
        let dialect = session.machine.dialect();
        let file = |name: &str, text: &[u8]| File { name: short_name(name), lines: Listing::whole(text) };
        let called = drawing.files.values().map(|name| file(name, &fs::read(name).unwrap_or_default()));
        let marks = drawing.marks.iter().map(|mark| Mark {
            place: place(mark.source),
            point: mark.point,
            severity: mark.report.severity.to_string(),
            code: &mark.report.code,
            message: &mark.report.message,
        });
        let strokes = drawing.strokes.iter();
        let calls = programmed.calls(&drawing.strokes).into_iter();
        let axes = session.machine.axes().enumerate();
        Self {
            name: short_name(&session.name),
            dialect: dialect.name,
            is_lathe: dialect.is_lathe(),
            x_scale: dialect.display_scale(Axis::X),
            files: [file(&session.name, text)].into_iter().chain(called).collect(),
            points: drawing.points.as_flattened(),
            contours: programmed.contours.iter().map(|contour| <[Point]>::as_flattened(contour)).collect(),
            surroundings: surroundings(drawing, programmed),
            strokes: strokes
                .map(|stroke| (stroke.last_point, stroke.kind, place(stroke.source), stroke.tool))
                .collect(),
            calls: calls.map(|(call, span)| (place(call), span.start, span.end)).collect(),
            marks: marks.collect(),
            seconds: timeline.seconds,
            keyframes: timeline
                .keyframes
                .iter()
                .map(|frame| frame.map(|value| (value * 1e4).round() / 1e4))
                .collect(),
            tools: &timeline.tools,
            bucket_seconds: timeline.curves.bucket_seconds,
            curves: axes.flat_map(|(slot, axis)| curves(session, timeline, slot, axis)).collect(),
        }
    }

    pub fn write(&self, out: &mut impl Write) -> io::Result<()> {
        writeln!(out, "<!doctype html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">")?;
        writeln!(out, r#"<meta http-equiv="Content-Security-Policy" content="{POLICY}">"#)?;
        writeln!(out, r#"<meta name="viewport" content="width=device-width, initial-scale=1">"#)?;
        writeln!(out, "<link rel=\"icon\" href=\"data:,\">\n<title>{}</title>", escaped(&self.name))?;
        writeln!(out, "<style>\n{STYLE}</style>\n</head>\n<body>\n{BODY}")?;
        write!(out, r#"<script id="data" type="application/json">"#)?;
        self.serialize(&mut serde_json::Serializer::with_formatter(&mut *out, InScript))?;
        writeln!(
            out,
            "</script>\n<script>\n\"use strict\";\n{}</script>\n</body>\n</html>",
            SCRIPTS.join("\n")
        )
    }
}

/// JSON with no `<`, which alone can end a script element or open a comment in it.
struct InScript;

impl serde_json::ser::Formatter for InScript {
    fn write_string_fragment<W: Write + ?Sized>(&mut self, out: &mut W, fragment: &str) -> io::Result<()> {
        out.write_all(fragment.replace('<', "\\u003c").as_bytes())
    }
}

fn curves(session: &Session, timeline: &Timeline, slot: usize, axis: Axis) -> [Curve; 3] {
    let drive = &session.machine.dialect().setup.axes[axis.index()];
    let limits = [drive.max_velocity, drive.max_acceleration, drive.jerk()];
    [0, 1, 2].map(|order| {
        let ends = timeline.curves.axes[slot].iter().flat_map(|bucket| bucket[order]);
        let ends = ends.map(|end| if end.is_finite() { end } else { 0.0 });
        Curve {
            name: format!("{axis} {}", ["velocity", "acceleration", "jerk"][order]),
            unit: format!("{}/s{}", if axis.is_rotary() { "°" } else { "mm" }, ["", "²", "³"][order]),
            limit: limits[order],
            peak: ends.clone().map(f64::abs).fold(0.0, f64::max),
            ranges: ends.map(|end| (1000.0 * end / limits[order]).round() as i32).collect(),
        }
    })
}
