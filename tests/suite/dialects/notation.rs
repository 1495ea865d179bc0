//! A tool path in short phrases, so that a case can say what it expects in a line.
//!
//! A move shows the axes and the feed that have changed: `rapid X1`, `line Z-2 F100`, `cw X3 @2/0`.
//! A conic, or a move on a surface, also shows its middle: `curve X4 Z-2 via X3 Z-1`.

use chipload::ir::{Action, Feed, Move, Op, Pose, Query, Rate, Shape, Thread, Turn};
use chipload::{Axis, Diagnostic, PathItem};

pub type Item = Result<PathItem, Diagnostic>;

fn number(value: f64) -> String {
    // Adding zero takes the sign off a negative zero.
    format!("{}", (value * 1e4).round() / 1e4 + 0.0)
}

fn sense(turn: Turn) -> &'static str {
    if turn == Turn::Cw { "cw" } else { "ccw" }
}

fn diagnostic(word: &str, diagnostic: &Diagnostic) -> String {
    let file = diagnostic.file().map(|name| format!("{name}:")).unwrap_or_default();
    format!("{word} {} at {file}{}", diagnostic.code(), diagnostic.location().line())
}

/// `scale` is what X is multiplied by.
fn axes(from: &Pose, to: &Pose, scale: f64) -> String {
    let [from, to] = [from, to].map(|pose| pose.with(Axis::X, pose[Axis::X] * scale));
    let changed = Axis::ALL.into_iter().filter(|&axis| number(from[axis]) != number(to[axis]));
    changed.map(|axis| format!(" {axis}{}", number(to[axis]))).collect()
}

/// `lead 2`, and where they apply: `along X`, its growth `by 0.1`, its phase `at 90`, and `on` in a chain.
fn lead(thread: Thread) -> String {
    let parts = [
        Some(format!("lead {}", number(thread.lead))),
        (thread.axis != Axis::Z).then(|| format!("along {}", thread.axis)),
        (thread.growth != 0.0).then(|| format!("by {}", number(thread.growth))),
        (thread.phase != 0.0 && !thread.chained).then(|| format!("at {}", number(thread.phase.to_degrees()))),
        thread.chained.then(|| "on".into()),
    ];
    parts.into_iter().flatten().collect::<Vec<_>>().join(" ")
}

fn motion(motion: &Move, from: &Pose, scale: f64, last_feed: &mut Option<Feed>) -> String {
    let (to, via) = (motion.to(), |middle: Pose| axes(from, &middle, scale));
    let axes = axes(from, to, scale);
    let mut phrase = match (motion.rate(), motion.shape()) {
        (Rate::Tap { lead, .. }, _) => return format!("tap{axes} lead {}", number(lead)),
        (Rate::Thread(thread), _) => return format!("thread{axes} {}", lead(thread)),
        (Rate::Rapid, _) => format!("rapid{axes}"),
        (_, Shape::Conic(conic)) => format!("curve{axes} via{}", via(conic.point(from, to, 0.5))),
        (_, Shape::Wrap(wrap)) => format!("wrap{axes} via{}", via(wrap.point(from, to, 0.5))),
        (_, Shape::Arc(arc)) => {
            let scaled = |index: usize| {
                arc.center()[index] * if arc.plane().axes()[index] == Axis::X { scale } else { 1.0 }
            };
            format!("{}{axes} @{}", sense(arc.turn()), [0, 1].map(scaled).map(number).join("/"))
        }
        _ => format!("line{axes}"),
    };
    if let Rate::Feed(feed) | Rate::Fixed(feed) = motion.rate()
        && last_feed.replace(feed) != Some(feed)
    {
        phrase += &match feed {
            Feed::PerMinute(feed) => format!(" F{}", number(feed)),
            Feed::PerRevolution(feed) => format!(" F{}/rev", number(feed)),
            other => panic!("{other:?}"),
        };
    }
    phrase
}

/// What only a case that asks for everything sees of a move.
fn manner(motion: &Move) -> String {
    let shape = match (motion.rate(), motion.shape()) {
        (Rate::Rapid, Shape::Line) => " straight".into(),
        (_, Shape::AxisByAxis(order)) => {
            let linear = order.iter().filter(|axis| !axis.is_rotary());
            format!(" by {}", linear.map(|axis| axis.letter()).collect::<String>())
        }
        (Rate::Fixed(_), _) => " fixed".into(),
        _ => String::new(),
    };
    if motion.exact_stop() { shape + " exact" } else { shape }
}

fn action(action: Action) -> String {
    match action {
        Action::Spindle(turn) => format!("spindle {}", turn.map_or("off", sense)),
        Action::SpindleSpeed(speed) => format!("S{}", number(speed)),
        Action::SurfaceSpeed(surface) => {
            format!("surface {} on {} to {}", number(surface.speed), surface.axis, surface.fastest)
        }
        Action::Coolant(coolant) => format!("coolant {coolant:?}").to_lowercase(),
        Action::OrientSpindle => "orient".into(),
        Action::SelectTool(tool) => format!("T{tool}"),
        Action::ChangeTool(tool) => format!("change {tool}"),
        Action::Stop { optional } => if optional { "optional stop" } else { "stop" }.into(),
        Action::Auxiliary(code) => format!("M{code}"),
        Action::Write(signal, value) => format!("write {signal:?} {value}"),
        Action::AwaitInput(input, on) => format!("wait {input} {on}"),
        Action::Ask(Query::Signal(signal)) => format!("read {signal:?}"),
        Action::Ask(_) => "result".into(),
        Action::SkipOnInput(input, on) => format!("skip on {input} {on}"),
        Action::ArmProbe => "probe".into(),
        Action::Fence(fence) => if fence.is_some() { "fence" } else { "no fence" }.into(),
        Action::End => "end".into(),
        other => panic!("{other:?}"),
    }
}

/// The moves, the dwells and the diagnostics; and with `everything`, the actions and each move's manner.
pub fn phrases(items: &[Item], at: Pose, everything: bool) -> String {
    scaled_phrases(items, at, everything, 1.0)
}

/// The same with X as a diameter, and without the straight moves that go nowhere.
pub fn lathe_phrases(items: &[Item], at: Pose, everything: bool) -> String {
    let all = scaled_phrases(items, at, everything, 2.0);
    let kept: Vec<_> = all.split(", ").filter(|&phrase| !matches!(phrase, "rapid" | "line")).collect();
    if kept.is_empty() { "nothing".into() } else { kept.join(", ") }
}

fn scaled_phrases(items: &[Item], mut at: Pose, everything: bool, scale: f64) -> String {
    let (mut phrases, mut feed) = (Vec::new(), None);
    for item in items {
        match item {
            Err(alarm) => phrases.push(diagnostic("alarm", alarm)),
            Ok(PathItem::Warning(warning)) => phrases.push(diagnostic("warn", warning)),
            Ok(PathItem::Op(op)) => match op.value {
                Op::Move(next) => {
                    let manner = if everything { manner(&next) } else { String::new() };
                    phrases.push(motion(&next, &at, scale, &mut feed) + &manner);
                    at = *next.to();
                }
                Op::Dwell(seconds) => phrases.push(format!("dwell {}", number(seconds))),
                Op::Action(next) if everything => phrases.push(action(next)),
                _ => {}
            },
            Ok(_) => {}
        }
    }
    let all = phrases.join(", ");
    match all.strip_suffix("spindle off, coolant off, end") {
        Some(before) => format!("{before}off"),
        None if all.is_empty() => "nothing".into(),
        None => all,
    }
}

pub fn moves(items: &[Item]) -> Vec<Move> {
    let moves = items.iter().filter_map(|item| match item {
        Ok(PathItem::Op(op)) => {
            if let Op::Move(motion) = op.value {
                Some(motion)
            } else {
                None
            }
        }
        _ => None,
    });
    moves.collect()
}

/// For a long cycle: the diagnostics, how far its cuts reach, which way round they go, and where it ends.
pub fn outline(items: &[Item], mut at: Pose) -> String {
    let (mut low, mut high, mut area) = ([f64::INFINITY; 3], [f64::NEG_INFINITY; 3], 0.0);
    let mut pivot = None;
    for motion in moves(items) {
        if motion.rate() != Rate::Rapid {
            let (bounds, to) = (motion.bounds(&at), motion.to());
            for (index, axis) in Axis::ALL.into_iter().take(3).enumerate() {
                low[index] = low[index].min(bounds.min()[axis]);
                high[index] = high[index].max(bounds.max()[axis]);
            }
            let [x, y] = *pivot.get_or_insert([at[Axis::X], at[Axis::Y]]);
            area += (at[Axis::X] - x) * (to[Axis::Y] - y) - (at[Axis::Y] - y) * (to[Axis::X] - x);
            if let Shape::Arc(arc) = motion.shape() {
                area += arc.radius_at(to).powi(2) * (arc.sweep() - arc.sweep().sin());
            }
        }
        at = *motion.to();
    }
    let notes: Vec<Item> =
        items.iter().filter(|item| !matches!(item, Ok(PathItem::Op(_)))).cloned().collect();
    let [x, y] = [0, 1].map(|index| format!("{}..{}", number(low[index]), number(high[index])));
    let way = sense(if area < 0.0 { Turn::Cw } else { Turn::Ccw });
    let end = [Axis::X, Axis::Y, Axis::Z].map(|axis| format!("{axis}{}", number(at[axis]))).join(" ");
    format!("{}, cuts X{x} Y{y} Z{} {way}, ends {end}", phrases(&notes, at, false), number(low[2]))
}
