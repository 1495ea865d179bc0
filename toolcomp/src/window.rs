//! The moves that are held back: joining each to the one before, and clearing them for release.

use core::f64::consts::PI;

use gcode_ir::{Rate, Source};
use heapless::{Deque, Vec};

use crate::corner::{Corner, Passage, Station};
use crate::curve::{Curve, NOISE};
use crate::cut::{Cut, Role};
use crate::wall::{Leeway, Stroke, Wall};
use crate::{Corners, Error, ErrorKind, Join, Lead, Options, fit, rolling};

/// What the program asked of the next corner.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Request {
    /// The line that asked for an arc.
    pub round: Option<Source>,
    pub square: bool,
    /// A rapid along the normal came before it.
    pub interrupted: bool,
}

impl Request {
    pub const NONE: Self = Self { round: None, square: false, interrupted: false };
}

#[derive(Clone, Debug)]
pub(crate) struct Window<const N: usize> {
    pub options: Options,
    /// Oldest first. While the contour is open, the last one's end is not yet known.
    held: Deque<Cut, N>,
    /// How many of the oldest held moves may leave.
    cleared: usize,
    /// How many of the newest held moves have an end that is not yet known.
    unsettled: usize,
    /// The walls of the moves that left last.
    past: Deque<Wall, N>,
    pub warning: Option<Error>,
}

impl<const N: usize> Window<N> {
    pub const fn new(options: Options) -> Self {
        Self { options, held: Deque::new(), cleared: 0, unsettled: 0, past: Deque::new(), warning: None }
    }

    pub fn newest(&mut self) -> Option<&mut Cut> {
        self.held.back_mut()
    }

    /// The oldest move, if it may leave.
    pub fn ready(&self) -> Option<&Cut> {
        self.held.front().filter(|_| self.cleared > 0)
    }

    /// Forgets the oldest move, all but its wall.
    pub fn retire(&mut self) {
        let Some(cut) = self.held.pop_front() else { return };
        self.cleared = self.cleared.saturating_sub(1);
        if self.past.is_full() {
            self.past.pop_front();
        }
        if cut.is_cutting() {
            // There is room: see above.
            let _ = self.past.push_back(cut.wall);
        }
    }

    /// Begins a contour with its start-up move.
    pub fn open(&mut self, start_up: Cut) -> Result<(), Error> {
        self.past.clear();
        self.unsettled = 1;
        self.hold(start_up)
    }

    /// Adds a move to the open contour, and clears the oldest if the window is then full.
    pub fn extend(&mut self, mut next: Cut, request: Request) -> Result<(), Error> {
        let Some(last) = self.held.back() else { return self.open(next) };
        let changes_side = last.tool.offset * next.tool.offset < 0.0;
        let curve = next.wall.curve;
        if !changes_side {
            next.first_offset = last.tool.offset;
        }
        let refusal = if changes_side && last.role == Role::StartUp {
            Some(ErrorKind::SideChangeAtStart)
        } else if curve.is_arc() && (next.first_offset != next.tool.offset || last.tool.tip != next.tool.tip)
        {
            Some(ErrorKind::RadiusChangeOnArc)
        } else {
            None
        };
        if let Some(kind) = refusal {
            return Err(Error::new(kind, next.wall.source));
        }
        let interrupted = changes_side || request.interrupted || last.wall.ends_pass(&next.wall);
        if last.is_cutting() && next.is_cutting() && !interrupted {
            next.wall.continue_run(&last.wall, Corner::new(&last.wall.curve, &curve, next.first_offset).turn);
            self.introduce(&mut next.wall);
        }
        let (source, offset) = (next.wall.source, next.tool.offset);
        self.hold(next)?;
        self.unsettled = 2;
        if curve.is_arc() && curve.offset_radius(offset) < -self.options.allowance() {
            return Err(
                Error::new(ErrorKind::ArcTooSmall, source).with_largest_radius(curve.offset_radius(0.0))
            );
        }
        self.join(request, changes_side)?;
        self.unsettled = 1;
        if self.held.is_full() { self.clear(0) } else { Ok(()) }
    }

    /// Ends the contour. `cancel` is the move that leaves it, if it is known.
    pub fn close(&mut self, cancel: Option<&Curve>, request: Request) -> Result<(), Error> {
        let options = self.options;
        let Some(index) = self.held.len().checked_sub(1) else { return Ok(()) };
        let Some(last) = self.held.back_mut() else { return Ok(()) };
        let (curve, offset) = (last.wall.curve, last.tool.offset);
        if let Some(cancel) = cancel.filter(|_| !last.buried && !request.square) {
            let corner = Corner::new(&curve, cancel, offset);
            if goes_around(&options, &corner, !curve.is_arc(), offset)
                && let Some(mut passage) = corner.pass(offset, is_round(&options, request, last))
                && last.interference(&passage.end, 0.0).is_none()
            {
                passage.link.finish_at(passage.end.point, cancel.beside(0.0, offset));
                (last.end, last.link) = (passage.end, passage.link);
                last.link_source = request.round.unwrap_or(last.wall.source);
            }
        }
        if let Some(kind) = last.interference(&last.end, 0.0) {
            let slight = last.interference(&last.end, options.allowance()).is_none();
            if self.may_roll(index) || !slight {
                self.roll(index, kind)?;
            }
        }
        // A conic that the tool never reaches is not an inside corner.
        if let Some(last) = self.held.back().filter(|last| last.buried && last.role == Role::Fragment) {
            return Err(Error::new(ErrorKind::Reversed, last.wall.source));
        }
        self.unsettled = 0;
        Ok(())
    }

    /// Whether the contour has yet to be closed.
    pub fn is_open(&self) -> bool {
        self.unsettled > 0
    }

    /// Clears up to `most` moves of a closed contour. `false` if any is left.
    pub fn clear_rest(&mut self, most: usize) -> Result<bool, Error> {
        (self.cleared..self.held.len()).take(most).try_for_each(|index| self.clear(index))?;
        Ok(self.cleared >= self.held.len())
    }

    /// Makes room for idle ops: clears the moves up to the first that has any behind it, if its end is known.
    pub fn clear_through_idle(&mut self) -> Result<(), Error> {
        let first =
            self.held.iter().take(self.held.len().saturating_sub(1)).position(|cut| cut.idle_after > 0);
        first.map_or(Ok(()), |first| (self.cleared..=first).try_for_each(|index| self.clear(index)))
    }

    /// Clears the moves that are known to be good, short of the line that is to blame.
    pub fn salvage(&mut self, blamed: Option<Source>) {
        for index in self.cleared..self.held.len().saturating_sub(self.unsettled) {
            let Some(cut) = self.held.get(index) else { return };
            let before = index.checked_sub(1).and_then(|index| self.held.get(index));
            let joined = before.is_none_or(|before| (before.last_point() - cut.start.point).norm() <= NOISE);
            let sound = cut.interference(&cut.end, self.options.allowance()).is_none();
            if !joined
                || !sound
                || blamed == Some(cut.wall.source)
                || self.gouge(index, self.leeway()).is_some()
            {
                return;
            }
            self.cleared = index + 1;
        }
    }

    fn hold(&mut self, cut: Cut) -> Result<(), Error> {
        self.held.push_back(cut).map_err(|cut| Error::new(ErrorKind::NotDrained, cut.wall.source))
    }

    fn walls(&self) -> impl Iterator<Item = &Wall> {
        self.past.iter().chain(self.held.iter().filter(|cut| cut.is_cutting()).map(|cut| &cut.wall))
    }

    /// Finds where `newest` closes its run, and tells the other walls.
    fn introduce(&mut self, newest: &mut Wall) {
        self.walls().for_each(|earlier| newest.close_on(earlier, N));
        let held = self.held.iter_mut().map(|cut| &mut cut.wall);
        self.past.iter_mut().chain(held).for_each(|wall| wall.confer(newest));
    }

    /// Works out the corner between the two newest moves.
    fn join(&mut self, request: Request, changes_side: bool) -> Result<(), Error> {
        let options = self.options;
        let index = self.held.len().saturating_sub(2);
        let may_roll = self.may_roll(index) && !changes_side;
        let mut newest = self.held.iter_mut().rev();
        let (Some(next), Some(last)) = (newest.next(), newest.next()) else { return Ok(()) };
        let (before, after, offset) = (last.wall.curve, next.wall.curve, last.tool.offset);
        let corner = Corner::new(&before, &after, offset);
        let round = is_round(&options, request, last);
        let overcuts = request.square && corner.square_overcut(offset) > options.allowance();

        let passage = if last.role == Role::StartUp && !overcuts {
            Some(start_up(&options, &corner, &after, offset, round))
        } else if changes_side {
            last.link_crosses = true;
            let crossing = !last.buried && !request.square;
            Some(match crossing {
                true => corner.change_side(offset, next.tool.offset, last.start.at),
                false => Passage { end: last.end, ..corner.step_across(offset, next.tool.offset) },
            })
        } else if overcuts {
            let fault = Error::new(ErrorKind::SquareOvercut, next.wall.source);
            let fault = fault.with_walls(last.wall.source, next.wall.source);
            if !options.square_overcuts_warn {
                return Err(fault);
            }
            self.warning.get_or_insert(fault);
            last.link_crosses = true;
            next.wall.start_run(next.ordinal);
            next.overcuts = !after.is_arc();
            Some(match after.is_arc() {
                true => Passage { end: last.end, ..corner.step_across(offset, offset) },
                false => Passage { end: last.end, ..corner.meet_at(last.end.point, [offset; 2]) },
            })
        } else if last.buried {
            return self.roll(index, ErrorKind::Reversed);
        } else {
            next.cornered = true;
            corner.pass(offset, round)
        };

        let Some(passage) = passage else {
            let join = match (before.is_arc(), after.is_arc()) {
                (false, false) => Join::LineLine,
                (false, true) => Join::LineArc,
                (true, false) => Join::ArcLine,
                (true, true) => Join::ArcArc,
            };
            return self.roll(index, ErrorKind::NoIntersection(join));
        };
        let rolls = may_roll && !overcuts;
        if let Some(kind) = last.interference(&passage.end, if rolls { 0.0 } else { options.allowance() }) {
            return if rolls { self.roll(index, kind) } else { Err(self.misfit(index, kind)) };
        }
        (last.end, last.link, next.start) = (passage.end, passage.link, passage.start);
        last.link_source = request.round.filter(|_| last.link.is_round()).unwrap_or(last.wall.source);
        Ok(())
    }

    /// Whether the move at `index` is, or is next to, one that the tool may roll over.
    fn may_roll(&self, index: usize) -> bool {
        let mut near = self.held.iter().take(index + 2).skip(index.saturating_sub(1));
        near.any(|cut| cut.buried || rolling::is_detail(cut, self.options.detail))
    }

    /// Rolls over the move at `index`, which has the fault `kind`, or else reports that fault.
    fn roll(&mut self, index: usize, kind: ErrorKind) -> Result<(), Error> {
        let detail = self.options.detail;
        let rolled =
            self.may_roll(index) && rolling::roll(self.held.make_contiguous(), index, detail).is_some();
        if rolled { Ok(()) } else { Err(self.misfit(index, kind)) }
    }

    /// The error for a move whose corners leave it no path.
    fn misfit(&self, index: usize, kind: ErrorKind) -> Error {
        let Some(cut) = self.held.get(index) else { return Error::new(kind, Source::default()) };
        let before = index.checked_sub(1).and_then(|index| self.held.get(index));
        let before = before.filter(|before| before.role != Role::StartUp && !before.link_crosses);
        let (before, after) = (before.map(|cut| &cut.wall), self.held.get(index + 1).map(|cut| &cut.wall));
        let curves = [before, after].map(|wall| wall.map(|wall| &wall.curve));
        let radius = fit::largest_between(curves[0], &cut.wall.curve, curves[1], cut.tool.offset);
        let second = after.unwrap_or(&cut.wall).source;
        let error = match kind {
            ErrorKind::NoIntersection(_) => Error::new(kind, second).with_walls(cut.wall.source, second),
            _ => Error::new(kind, cut.wall.source).with_walls(before.unwrap_or(&cut.wall).source, second),
        };
        error.with_largest_radius(radius)
    }

    fn clear(&mut self, index: usize) -> Result<(), Error> {
        let fault = |kind, (cut, wall): (&Cut, &Wall)| {
            let [first, second] =
                if wall.precedes(&cut.wall) { [wall, &cut.wall] } else { [&cut.wall, wall] };
            Error::new(kind, cut.wall.source).with_walls(first.source, second.source)
        };
        if let Some(first) = self.gouge(index, self.leeway()) {
            if let Some(gouge) = self.gouge(index, Leeway { seam: true, ..self.leeway() }) {
                let largest = self.largest_clear(index, gouge.0.radius());
                return Err(fault(ErrorKind::Gouge, gouge).with_largest_radius(largest));
            }
            // A closed contour starts and ends square to itself, also in an inside corner.
            let overcut = fault(ErrorKind::SquareOvercut, first);
            if !self.options.square_overcuts_warn {
                return Err(overcut);
            }
            self.warning.get_or_insert(overcut);
        }
        self.cleared = index + 1;
        Ok(())
    }

    fn leeway(&self) -> Leeway {
        Leeway { depth: self.options.allowance(), wear: self.options.detail, seam: false }
    }

    /// The move to blame and a wall, if the path of the move at `index` cuts into one.
    fn gouge(&self, index: usize, leeway: Leeway) -> Option<(&Cut, &Wall)> {
        let cut = self.held.get(index)?;
        let mut strokes: Vec<Stroke<'_>, 4> = Vec::new();
        let cut = if cut.is_cutting() {
            strokes.extend(cut.strokes(1.0));
            cut
        } else {
            // The way is the programmer's, but the tool must not arrive in the material.
            let next = self.held.get(index + 1).filter(|next| next.is_cutting() && !next.overcuts)?;
            strokes.extend([next.arrival()]);
            next
        };
        let gouged = |wall: &&Wall| strokes.iter().any(|stroke| wall.is_gouged(stroke, leeway));
        self.walls_near(cut).find(gouged).map(|wall| (cut, wall))
    }

    fn walls_near<'a>(&'a self, cut: &'a Cut) -> impl Iterator<Item = &'a Wall> {
        self.walls().filter(|wall| self.options.neck_search || wall.is_neighbour(&cut.wall))
    }

    /// The largest radius that passes every place where the held moves from `first` on would gouge.
    fn largest_clear(&self, first: usize, mut largest: f64) -> f64 {
        let allowance = self.options.allowance();
        let newest = self.held.len() - 1;
        for (index, cut) in self.held.iter().enumerate().skip(first).filter(|(_, cut)| cut.is_cutting()) {
            for wall in self.walls_near(cut).filter(|wall| index < newest || !wall.is_neighbour(&cut.wall)) {
                let gouges = |scale: f64, depth: f64| {
                    let leeway = Leeway { depth, seam: true, ..self.leeway() };
                    cut.strokes(scale).any(|stroke| wall.is_gouged(&stroke, leeway))
                };
                let scale = (largest / cut.radius()).min(1.0);
                if gouges(1.0, allowance) && gouges(scale, NOISE) {
                    largest = cut.radius() * fit::largest_scale(scale, |scale| !gouges(scale, NOISE));
                }
            }
        }
        largest
    }
}

fn is_round(options: &Options, request: Request, before: &Cut) -> bool {
    (options.corners == Corners::Round || request.round.is_some()) && before.goal.rate != Rate::Rapid
}

/// Whether a start-up or a cancel goes round its corner. `straight` is about the contour's move there.
fn goes_around(options: &Options, corner: &Corner<'_>, straight: bool, offset: f64) -> bool {
    let hairpin = straight && (PI - corner.turn.abs()).abs() < options.hairpin;
    options.lead == Lead::AroundCorner && corner.is_outside(offset) && corner.turn.abs() > NOISE && !hairpin
}

fn start_up(options: &Options, corner: &Corner<'_>, first: &Curve, offset: f64, round: bool) -> Passage {
    if goes_around(options, corner, !first.is_arc(), offset) {
        corner.go_round_from_square(offset, round)
    } else {
        let start = Station::square(first, 0.0, offset);
        Passage { start, ..corner.meet_at(start.point, [offset; 2]) }
    }
}
