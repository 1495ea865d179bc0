//! Draws the pictures of `docs/compensation.md` from the stage's own output.
//!
//! `cargo run -p toolcomp --example pictures -- docs/compensation`

use std::error::Error;
use std::fmt::Write;
use std::path::PathBuf;

use gcode_ir::*;
use toolcomp::{Compensator, Corners, Lead, Options};

const RADIUS: f64 = 3.0;
/// Pixels for each mm, and the size of a panel in pixels.
const SCALE: f64 = 6.0;
const PANEL: [f64; 2] = [250.0, 230.0];
const FEED: Feed = Feed::PerMinute(100.0);

type Point = [f64; 2];

#[derive(Clone, Copy)]
enum Step {
    On(Side),
    Off,
    Line(Point),
    /// A centre and degrees, positive counter-clockwise.
    Arc(Point, f64),
}

use Step::{Line, Off, On};

struct Panel {
    title: String,
    options: Options,
    start: Point,
    steps: Vec<Step>,
    /// The first move only gets the tool there, and is not drawn.
    hide_start_up: bool,
}

fn pose([x, y]: Point) -> Pose {
    Pose::xyz(x, y, 0.0)
}

impl Panel {
    /// The programmed moves, the tool's moves, and the error if there is one.
    fn run(&self) -> (Vec<Move>, Vec<Move>, Option<toolcomp::Error>) {
        let mut stage = Compensator::new(pose(self.start), self.options);
        let (mut contour, mut path) = (Vec::<Move>::new(), Vec::new());
        let mut drain = |stage: &mut Compensator| {
            while let Some(Sourced { value: Op::Move(motion), .. }) = stage.pop() {
                path.push(motion);
            }
        };
        for step in &self.steps {
            let source = Source::at_line(contour.len() as u32 + 1);
            let from = contour.last().map_or(pose(self.start), |motion| *motion.to());
            let op = match *step {
                On(side) => {
                    ContourOp::Compensation(Compensation::On(ToolOffset::new(Plane::XY, side, RADIUS)))
                }
                Off => ContourOp::Compensation(Compensation::Off),
                Line(to) => Op::Move(Move::line(pose(to), FEED)).into(),
                Step::Arc(center, degrees) => {
                    let arc = Arc::new(Plane::XY, center, degrees.to_radians());
                    Op::Move(Move::arc(arc.point(&from, &from, 1.0), arc, FEED)).into()
                }
            };
            if let ContourOp::Op(Op::Move(motion)) = op {
                contour.push(motion);
            }
            // `finish` gives the same error again.
            let _ = stage.push(Sourced::new(source, op));
            drain(&mut stage);
        }
        let error = stage.finish().err();
        drain(&mut stage);
        (contour, path, error)
    }

    fn draw(&self, svg: &mut String) -> std::fmt::Result {
        let (contour, path, error) = self.run();
        writeln!(svg, r#"<text y="-95">{}</text>"#, self.title)?;
        for (moves, style) in [(&contour, r##"stroke="#444""##), (&path, r##"stroke="#0b62c4""##)] {
            let hidden = usize::from(self.hide_start_up).min(moves.len());
            let mut from = moves[..hidden].last().map_or(pose(self.start), |motion| *motion.to());
            let mut outline = format!("M{}", pixel(&from));
            for motion in &moves[hidden..] {
                if let Shape::Arc(arc) = motion.shape() {
                    let radius = arc.radius_at(&from) * SCALE;
                    let flags = [arc.sweep().abs() > std::f64::consts::PI, arc.sweep() < 0.0].map(u8::from);
                    write!(outline, "A{radius:.1} {radius:.1} 0 {} {} ", flags[0], flags[1])?;
                } else {
                    outline.push('L');
                }
                from = *motion.to();
                outline += &pixel(&from);
            }
            writeln!(svg, r#"<path d="{outline}" fill="none" stroke-width="1.6" {style}/>"#)?;
        }
        for (index, motion) in path.iter().enumerate() {
            let place = pixel(motion.to());
            writeln!(svg, r##"<circle transform="translate({place})" r="2.6" fill="#0b62c4"/>"##)?;
            if index + 1 == path.len() {
                let size = RADIUS * SCALE;
                writeln!(
                    svg,
                    r##"<circle transform="translate({place})" r="{size}" fill="#0b62c4" opacity=".15"/>"##
                )?;
            }
        }
        if let Some(fits) = error.and_then(|error| error.largest_radius()) {
            writeln!(
                svg,
                r##"<text y="105" fill="#b3261e">alarm: radius {fits:.1} fits, not {RADIUS}</text>"##
            )?;
        }
        Ok(())
    }
}

fn pixel(pose: &Pose) -> String {
    format!("{:.1} {:.1}", pose[Axis::X] * SCALE + 0.0, 0.0 - pose[Axis::Y] * SCALE)
}

fn sheet(panels: &[Panel]) -> Result<String, std::fmt::Error> {
    let [width, height] = [3.0 * PANEL[0], panels.len().div_ceil(3) as f64 * PANEL[1]];
    let mut svg = format!(r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" "#);
    svg += "font-family=\"sans-serif\" font-size=\"13\" text-anchor=\"middle\">\n";
    writeln!(svg, r#"<rect width="{width}" height="{height}" fill="white"/>"#)?;
    for (index, panel) in panels.iter().enumerate() {
        let [x, y] = [((index % 3) as f64 + 0.5) * PANEL[0], ((index / 3) as f64 + 0.5) * PANEL[1]];
        writeln!(svg, r#"<g transform="translate({x} {y})">"#)?;
        panel.draw(&mut svg)?;
        svg += "</g>\n";
    }
    Ok(svg + "</svg>\n")
}

/// The kinds of corner, by the degrees turned to the left.
const TURNS: [(&str, f64); 3] = [("inside", 60.0), ("obtuse", -60.0), ("acute", -135.0)];

fn toward(degrees: f64, length: f64) -> Point {
    let (sin, cos) = degrees.to_radians().sin_cos();
    [length * cos, length * sin]
}

/// A contour with the tool on its left, of which the start-up is not drawn.
fn contour(title: String, options: Options, first: Point, rest: &[Step]) -> Panel {
    let steps = [&[On(Side::Left), Line(first)], rest].concat();
    Panel { title, options, start: [-30.0, 0.0], steps, hide_start_up: true }
}

fn corners() -> Vec<Panel> {
    let round = Options::new().with_corners(Corners::Round);
    let lines = |name: &str, options| {
        TURNS.map(|(kind, turn)| {
            contour(
                format!("{name}, {kind}"),
                options,
                [-16.0, 0.0],
                &[Line([0.0; 2]), Line(toward(turn, 12.0))],
            )
        })
    };
    let arcs = TURNS.map(|(kind, turn)| {
        let steps = [Step::Arc([0.0, 20.0], 45.0), Step::Arc(toward(turn + 90.0, 16.0), 45.0)];
        let [x, y] = toward(-135.0, 20.0);
        contour(format!("arcs, {kind}"), Options::new(), [x, y + 20.0], &steps)
    });
    [lines("lines", Options::new()), arcs, lines("round", round)].into_iter().flatten().collect()
}

fn leads(cancel: bool) -> Vec<Panel> {
    let row = |(name, lead): (&str, Lead)| {
        TURNS.map(|(kind, turn)| {
            let (title, options) = (format!("type {name}, {kind}"), Options::new().with_lead(lead));
            if cancel {
                return contour(
                    title,
                    options,
                    [-16.0, 0.0],
                    &[Line([0.0; 2]), Off, Line(toward(turn, 12.0))],
                );
            }
            let steps = vec![On(Side::Left), Line([0.0; 2]), Line([15.0, 0.0])];
            Panel { title, options, start: toward(180.0 - turn, 14.0), steps, hide_start_up: false }
        })
    };
    [("A", Lead::Direct), ("B", Lead::AroundCorner)].into_iter().flat_map(row).collect()
}

fn interference() -> Vec<Panel> {
    let panel = |title: &str, steps: &[Step]| contour(title.into(), Options::new(), [-17.0, 5.0], steps);
    let slot = [[-8.0, 5.0], [-2.0, 5.0], [-2.0, -8.0], [2.0, -8.0], [2.0, 5.0], [17.0, 5.0]];
    let left = [[-8.0, 5.0], [-2.5, 5.0], [-2.5, 0.0], [-12.0, 0.0], [-12.0, -13.0]];
    let neck: Vec<_> =
        left.into_iter().chain(left.into_iter().rev().map(|[x, y]| [-x, y])).map(Line).collect();
    let fillet = [
        Line([-8.0, 5.0]),
        Line([-8.0, -8.0]),
        Line([6.0, -8.0]),
        Step::Arc([6.0, -6.0], 90.0),
        Line([8.0, 5.0]),
    ];
    vec![panel("slot", &slot.map(Line)), panel("neck", &neck), panel("small arc", &fillet)]
}

fn main() -> Result<(), Box<dyn Error>> {
    let folder = PathBuf::from(std::env::args_os().nth(1).ok_or("usage: pictures FOLDER")?);
    let sheets = [
        ("corners", corners()),
        ("start-up", leads(false)),
        ("cancel", leads(true)),
        ("interference", interference()),
    ];
    for (name, panels) in sheets {
        std::fs::write(folder.join(name).with_extension("svg"), sheet(&panels)?)?;
    }
    Ok(())
}
