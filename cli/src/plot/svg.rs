//! The picture: a few views to scale, on a grid in millimetres.

use std::io::{self, Write};

use chipload::{Axis, Dialect};

use super::drawing::{Drawing, Kind, Mark, Point};
use super::programmed::Programmed;
use super::view::View;
use super::{escaped, short_name};
use crate::session::Session;
use crate::text::{decimal, shortened};

const STYLE: &str = include_str!("picture.css");
const WIDTH: f64 = 1100.0;
/// Where the panels start and end, in pixels from the top.
const TOP: f64 = 48.0;
const BOTTOM: f64 = 618.0;
/// The room beside and below a panel for the numbers of its grid.
const GUTTER: [f64; 2] = [48.0, 28.0];
const PADDING: f64 = 22.0;
/// The least that a panel spans, in mm.
const SMALLEST_SPAN: f64 = 0.01;
const DENSE_POINTS: usize = 10_000;
const KINDS: [(Kind, &str, &str); 3] = [
    (Kind::Rapid, "rapid", "rapid"),
    (Kind::Feed, "feed", "feed"),
    (Kind::Thread, "thread", "thread or tap"),
];

struct Panel {
    view: View,
    /// In pixels.
    corner: [f64; 2],
    size: [f64; 2],
    /// Pixels for each mm.
    scale: f64,
    /// What lies at its middle, in mm to the right and up.
    center: [f64; 2],
}

pub fn write(
    session: &Session,
    drawing: &Drawing,
    programmed: &Programmed,
    out: &mut impl Write,
) -> io::Result<()> {
    let (dialect, name) = (session.machine.dialect(), escaped(&short_name(&session.name)));
    let height = BOTTOM + GUTTER[1] + if drawing.alarm().is_some() { 32.0 } else { 6.0 };
    writeln!(
        out,
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{height}" viewBox="0 0 {WIDTH} {height}">"#
    )?;
    writeln!(out, "<title>{name}</title>\n<style>\n{STYLE}</style>")?;
    writeln!(out, r#"<rect class="paper" width="{WIDTH}" height="{height}"/>"#)?;
    let unit = if dialect.display_scale(Axis::X) == 2.0 { "mm, X as a diameter" } else { "mm" };
    let (left, title) = (GUTTER[0], escaped(&shortened(&short_name(&session.name), 36)));
    writeln!(
        out,
        r#"<text x="{left}" y="30"><tspan class="name">{title}</tspan><tspan dx="12">{}, {unit}</tspan></text>"#,
        dialect.name
    )?;
    legend(drawing, programmed, out)?;
    for panel in layout(dialect, |view| view.frame(drawing, programmed)) {
        panel.write(dialect, drawing, programmed, out)?;
    }
    if let Some(alarm) = drawing.alarm() {
        let (y, text) = (height - 14.0, escaped(&shortened(&describe(alarm), 150)));
        writeln!(out, r#"<text class="alarm" x="{left}" y="{y}">{text}</text>"#)?;
    }
    writeln!(out, "</svg>")
}

/// A lathe gets one panel. A mill gets XY above XZ, at one scale, and an isometric view beside them.
fn layout(dialect: &Dialect, frame: impl Fn(&View) -> [[f64; 2]; 2]) -> Vec<Panel> {
    let (height, right) = (BOTTOM - TOP, WIDTH - 16.0);
    let measure = |view: View| {
        let ranges = frame(&view);
        (
            ranges.map(|[low, high]| (low + high) / 2.0),
            ranges.map(|[low, high]| (high - low).max(SMALLEST_SPAN)),
        )
    };
    let fitted = |view: View, left: f64| {
        let ((center, span), size) = (measure(view), [right - left, height]);
        let scale = ((size[0] - 2.0 * PADDING) / span[0]).min((size[1] - 2.0 * PADDING) / span[1]);
        Panel { view, corner: [left, TOP], size, scale, center }
    };
    if dialect.is_lathe() {
        return vec![fitted(View::ZX, GUTTER[0])];
    }
    let [(plan_center, plan), (front_center, front)] = [View::XY, View::XZ].map(measure);
    let (width, room) = (480.0, height - GUTTER[1] - 4.0 * PADDING);
    let scale = ((width - 2.0 * PADDING) / plan[0].max(front[0])).min(room / (plan[1] + front[1]));
    let spare = (room - scale * (plan[1] + front[1])) / 2.0;
    let panel = |view: View, top: f64, span: f64, middle: f64| {
        let size = [width, (span * scale + spare + 2.0 * PADDING).round()];
        let across = if plan[0] >= front[0] { plan_center[0] } else { front_center[0] };
        Panel { view, corner: [GUTTER[0], top], size, scale, center: [across, middle] }
    };
    let above = panel(View::XY, TOP, plan[1], plan_center[1]);
    let below = panel(View::XZ, TOP + above.size[1] + GUTTER[1], front[1], front_center[1]);
    vec![above, below, fitted(View::ISOMETRIC, GUTTER[0] + width + 16.0)]
}

fn legend(drawing: &Drawing, programmed: &Programmed, out: &mut impl Write) -> io::Result<()> {
    let drawn =
        KINDS.into_iter().filter(|(kind, ..)| drawing.strokes.iter().any(|stroke| stroke.kind == *kind));
    let contour = (!programmed.contours.is_empty()).then_some(("contour", "programmed contour"));
    let mut x = WIDTH - 16.0;
    for (class, label) in drawn.map(|(_, class, label)| (class, label)).chain(contour).rev() {
        x -= (7.6 * label.len() as f64).round() + 46.0;
        writeln!(
            out,
            r#"<path class="{class} key" d="M{} 26h24"/><text x="{}" y="30">{label}</text>"#,
            x + 14.0,
            x + 44.0
        )?;
    }
    Ok(())
}

impl Panel {
    /// In pixels from its corner.
    fn place(&self, [right, up]: [f64; 2]) -> [f64; 2] {
        [
            self.size[0] / 2.0 + (right - self.center[0]) * self.scale,
            self.size[1] / 2.0 - (up - self.center[1]) * self.scale,
        ]
    }

    fn write(
        &self,
        dialect: &Dialect,
        drawing: &Drawing,
        programmed: &Programmed,
        out: &mut impl Write,
    ) -> io::Result<()> {
        let ([x, y], [width, height], name) = (self.corner, self.size, self.view.name);
        writeln!(
            out,
            r#"<g id="{name}" transform="translate({x} {y})" data-pixels-per-mm="{}">"#,
            decimal(self.scale, 6)
        )?;
        writeln!(out, r#"<rect class="panel" width="{width}" height="{height}"/>"#)?;
        match self.view.axes {
            Some(axes) => self.grid(axes.map(|axis| dialect.display_scale(axis)), out)?,
            None => self.triad(out)?,
        }
        // The inner element clips the rapids that leave the panel.
        writeln!(out, r#"<svg width="{width}" height="{height}">"#)?;
        self.path("contour", programmed.contours.iter().map(Vec::as_slice), out)?;
        for (kind, class, _) in KINDS {
            let strokes = drawing.polylines().filter(|(stroke, _)| stroke.kind == kind);
            // Hairlines still show the part's shape where wider ones would blot it out.
            let class =
                if kind == Kind::Feed && drawing.points.len() > DENSE_POINTS { "feed dense" } else { class };
            self.path(class, strokes.map(|(_, points)| points), out)?;
        }
        for mark in &drawing.marks {
            let [x, y] =
                self.place(self.view.project(&drawing.points[mark.point])).map(|place| decimal(place, 2));
            let (class, text) = (mark.report.severity, escaped(&describe(mark)));
            writeln!(
                out,
                r#"<circle class="{class}" cx="{x}" cy="{y}" r="6"><title>{text}</title></circle>"#
            )?;
        }
        writeln!(out, r#"</svg><text class="view" x="8" y="17">{name}</text></g>"#)
    }

    fn path<'a>(
        &self,
        class: &str,
        polylines: impl Iterator<Item = &'a [Point]>,
        out: &mut impl Write,
    ) -> io::Result<()> {
        let mut pen: Option<[f64; 2]> = None;
        for polyline in polylines {
            for (index, point) in polyline.iter().enumerate() {
                let place = self.place(self.view.project(point)).map(|place| (place * 100.0).round() / 100.0);
                // A move along the line of sight must still leave its dot.
                if pen == Some(place) && index != 1 {
                    continue;
                }
                if pen.replace(place).is_none() {
                    write!(out, r#"<path class="{class}" d=""#)?;
                }
                write!(out, "{}{} {}", if index == 0 { 'M' } else { 'L' }, place[0], place[1])?;
            }
        }
        if pen.is_some() { writeln!(out, r#""/>"#) } else { Ok(()) }
    }

    /// `shown` is what the control's display multiplies each direction by.
    fn grid(&self, shown: [f64; 2], out: &mut impl Write) -> io::Result<()> {
        let (step, [width, height]) = (round_step(44.0 / self.scale), self.size);
        for (direction, factor) in shown.into_iter().enumerate() {
            let reach = self.size[direction] / 2.0 / self.scale;
            let [first, last] = [-reach, reach].map(|end| (self.center[direction] + end) / step);
            for index in first.ceil() as i64..=last.floor() as i64 {
                let value = index as f64 * step;
                let (class, label) = (if index == 0 { "zero" } else { "grid" }, decimal(value * factor, 4));
                let at = decimal(self.place([value; 2])[direction], 2);
                let (line, text) = match direction {
                    0 => (
                        format!("M{at} 0v{height}"),
                        format!(r#"class="across" x="{at}" y="{}""#, height + 15.0),
                    ),
                    _ => (format!("M0 {at}h{width}"), format!(r#"class="up" x="-5" y="{at}" dy="4""#)),
                };
                writeln!(out, r#"<path class="{class}" d="{line}"/><text {text}>{label}</text>"#)?;
            }
        }
        Ok(())
    }

    /// The three axes at one round length, which gives the view its scale.
    fn triad(&self, out: &mut impl Write) -> io::Result<()> {
        let (length, [x, y]) = (round_step(22.0 / self.scale), [18.0, self.size[1] - 52.0]);
        for (index, letter) in "XYZ".chars().enumerate() {
            let [right, up] = self.view.project(&[0, 1, 2].map(|axis| f64::from(u8::from(axis == index))));
            let [[end_x, end_y], [text_x, text_y]] = [0.0, 10.0].map(|beyond| {
                let reach = length * self.scale + beyond;
                [x + right * reach, y - up * reach].map(|place| decimal(place, 2))
            });
            write!(out, r#"<path class="triad" d="M{x} {y}L{end_x} {end_y}"/>"#)?;
            writeln!(out, r#"<text class="across" x="{text_x}" y="{text_y}" dy="4">{letter}</text>"#)?;
        }
        writeln!(
            out,
            r#"<text class="size" x="8" y="{}">{} mm each</text>"#,
            self.size[1] - 8.0,
            decimal(length, 4)
        )
    }
}

/// The first of 1, 2, 5, 10, 20 and so on, or of their tenths, that is `least` or more.
fn round_step(least: f64) -> f64 {
    let power = 10_f64.powf(least.log10().floor());
    [1.0, 2.0, 5.0].into_iter().map(|digit| digit * power).find(|&step| step >= least).unwrap_or(10.0 * power)
}

fn describe(Mark { report, .. }: &Mark) -> String {
    format!(
        "{}:{}: {} {}: {}",
        short_name(&report.file),
        report.line,
        report.severity,
        report.code,
        report.message
    )
}
