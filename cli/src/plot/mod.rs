//! `plot`: the tool path as a picture, or as a page to explore.
//!
//! Unlike the other subcommands it holds the whole program, which it runs several times: against the
//! limits, to the tool path, through the interpreter alone for the contour and the calls, and to the planned motion.

mod curves;
mod drawing;
mod html;
mod programmed;
mod replay;
mod svg;
mod timeline;
mod view;

use std::path::PathBuf;

use crate::draft::Draft;
use crate::failure::Failure;
use crate::foresight;
use crate::session::{Outcome, Session, Text};
use crate::text::printable;
use drawing::Drawing;
use programmed::Programmed;
use replay::Replay;
use timeline::Timeline;

#[derive(Clone)]
pub enum Output {
    Svg(PathBuf),
    Html(PathBuf),
}

impl Output {
    pub fn at(path: PathBuf) -> Result<Self, &'static str> {
        match path.extension().map(|ending| ending.to_string_lossy().to_lowercase()).as_deref() {
            Some("svg") => Ok(Self::Svg(path)),
            Some("html" | "htm") => Ok(Self::Html(path)),
            _ => Err("the name must end in .svg or .html"),
        }
    }
}

/// A program with an alarm is drawn up to it, unless the alarm is a limit that lies far ahead.
pub fn save<const N: usize>(session: &Session, tape: Text, output: &Output) -> Result<Outcome, Failure> {
    let (Output::Svg(path) | Output::Html(path)) = output;
    let path = session.apart(path)?;
    let mut replay = Replay::of(session, tape)?;
    if let Some(alarm) = foresight::distant_alarm(&session.machine, &mut replay) {
        session.tell(&alarm);
        return Ok(Outcome::Alarm);
    }
    let mut drawing = Drawing::of(session, &mut replay)?;
    let programmed = Programmed::of(session.machine.dialect(), &mut replay);
    programmed.place_warnings(&mut drawing);
    match output {
        Output::Svg(_) => Draft::save(path, |out| svg::write(session, &drawing, &programmed, out))?,
        Output::Html(_) => {
            let timeline = Timeline::of::<N>(session, &mut replay, &mut drawing)?;
            let page = html::Page::new(session, replay.text(), &drawing, &programmed, &timeline);
            Draft::save(path, |out| page.write(out))?;
        }
    }
    Ok(if drawing.alarm().is_some() { Outcome::Alarm } else { Outcome::Finished })
}

/// `text` as the content of an element, in SVG or HTML.
fn escaped(text: &str) -> String {
    printable(text).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

/// A file's name without its folders, which a plot that is passed on should not give away.
fn short_name(name: &str) -> String {
    printable(name.rsplit(std::path::is_separator).next().unwrap_or(name))
}
