//! Moves: where to, along what shape, and how fast.

use crate::{Arc, Axis, Bounds, Conic, Pose, Thread, Wrap};

/// A cutting speed along the path.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Feed {
    /// Millimetres a minute.
    PerMinute(f64),
    /// Millimetres for each turn of the spindle.
    PerRevolution(f64),
}

/// The way from a move's start to its end.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Shape {
    /// Straight.
    Line,
    /// An arc or a helix.
    Arc(Arc),
    /// An arc of an ellipse or a parabola.
    Conic(Conic),
    /// A line or an arc on a turning workpiece: polar or cylindrical interpolation.
    Wrap(Wrap),
    /// All axes start together, each at its own top speed, so they arrive one by one.
    DogLeg,
    /// One axis at a time, in this order.
    AxisByAxis([Axis; 6]),
}

/// What sets a move's speed.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Rate {
    /// As fast as the axes go.
    Rapid,
    /// A cutting feed.
    Feed(Feed),
    /// A cutting feed on which neither an override nor a hold acts.
    Fixed(Feed),
    /// Locked to the spindle's angle.
    Thread(Thread),
    /// A tapping stroke. Overrides do not apply, and a hold waits until the tap is out.
    Tap {
        /// Millimetres for each turn of the spindle.
        lead: f64,
        /// The same speed as it was programmed.
        feed: Feed,
    },
}

/// One movement. It starts where the move before it ended.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Move {
    to: Pose,
    shape: Shape,
    rate: Rate,
    exact_stop: bool,
}

impl Move {
    /// A move that may blend into the next one.
    pub const fn new(to: Pose, shape: Shape, rate: Rate) -> Self {
        Self { to, shape, rate, exact_stop: false }
    }

    /// A straight rapid.
    pub const fn rapid(to: Pose) -> Self {
        Self::new(to, Shape::Line, Rate::Rapid)
    }

    /// A straight cut.
    pub const fn line(to: Pose, feed: Feed) -> Self {
        Self::new(to, Shape::Line, Rate::Feed(feed))
    }

    /// A cut along an arc or a helix.
    pub const fn arc(to: Pose, arc: Arc, feed: Feed) -> Self {
        Self::new(to, Shape::Arc(arc), Rate::Feed(feed))
    }

    /// This move, coming to rest exactly on its end point if `stop` is set.
    #[must_use]
    pub const fn with_exact_stop(mut self, stop: bool) -> Self {
        self.exact_stop = stop;
        self
    }

    /// Its end point.
    pub const fn to(&self) -> &Pose {
        &self.to
    }

    /// The way it takes.
    pub const fn shape(&self) -> &Shape {
        &self.shape
    }

    /// What sets its speed.
    pub const fn rate(&self) -> Rate {
        self.rate
    }

    /// Whether it comes to rest exactly on its end point.
    pub const fn exact_stop(&self) -> bool {
        self.exact_stop
    }

    /// Its length over the linear axes when it starts at `from`, in mm. A dog-leg counts as straight,
    /// since its bends depend on the machine.
    pub fn length(&self, from: &Pose) -> f64 {
        match &self.shape {
            Shape::Line | Shape::DogLeg => from.distance(&self.to),
            Shape::Arc(arc) => arc.length(from, &self.to),
            Shape::Conic(conic) => conic.length(from, &self.to),
            Shape::Wrap(wrap) => wrap.length(from, &self.to),
            Shape::AxisByAxis(_) => {
                [Axis::X, Axis::Y, Axis::Z].iter().map(|&axis| (self.to[axis] - from[axis]).abs()).sum()
            }
        }
    }

    /// The box that it sweeps when it starts at `from`, an arc's bulges included.
    pub fn bounds(&self, from: &Pose) -> Bounds {
        let mut bounds = Bounds::at(*from);
        bounds.include(&self.to);
        match &self.shape {
            Shape::Arc(arc) => arc.include_bulges(from, &self.to, &mut bounds),
            Shape::Conic(conic) => conic.include_bulges(from, &self.to, &mut bounds),
            Shape::Wrap(wrap) => wrap.include_bulges(from, &self.to, &mut bounds),
            Shape::Line | Shape::DogLeg | Shape::AxisByAxis(_) => {}
        }
        bounds
    }
}
