//! The words of the milling cycles. X Y is taken as the centre of each shape.

use gcode_ir::{
    Axis, Cycle, Departure, Fault, Figure, Finishing, Layers, MillCut, Milling, Outline, Plane, Pocketing,
    StepOver, Turn, WallSide,
};

use crate::finding::{Checked, refuse};
use crate::interpreter::{Control, Site};

const COUNTER_CLOCKWISE: [i64; 6] = [22, 24, 26, 33, 35, 37];

/// What all of the cycles read alike.
struct Shape<'a> {
    site: &'a Site,
    /// The cutter's, in mm.
    radius: f64,
    ratio: f64,
    angle: f64,
}

impl<'a> Shape<'a> {
    fn read(control: &mut Control, site: &'a Site) -> Checked<Self> {
        let (code, (number, radius)) = (site.code, control.cutter());
        if [Axis::X, Axis::Y, Axis::Z].into_iter().any(|axis| control.frames.transform.ratio(axis) < 0.0) {
            refuse!(Fault::MirroredCycle, 0, "{code} cannot be mirrored");
        }
        if number == 0 || radius <= 0.0 {
            refuse!(Fault::CycleWord(b'D'), 0, "{code} needs a D whose cutter has a size");
        }
        control.warn_assumed(code);
        let (ratio, angle) = control.shape_transform(0.0)?;
        Ok(Self { site, radius, ratio, angle })
    }

    fn positive(&self, letter: u8) -> Checked<f64> {
        match self.site.words.mm(letter).filter(|&value| value > 0.0) {
            Some(value) => Ok(value),
            None if letter == b'L' => {
                refuse!(Fault::StandoffSmall, 0, "{} needs an L above zero", self.site.code)
            }
            None => refuse!(
                Fault::CycleWord(letter),
                0,
                "{} needs a {} above zero",
                self.site.code,
                char::from(letter)
            ),
        }
    }

    fn size(&self, letter: u8) -> Checked<f64> {
        Ok(self.positive(letter)? * self.ratio)
    }

    fn circle(&self) -> Checked<Outline> {
        Ok(Outline::circle(self.site.row.first.in_plane(Plane::XY), self.size(b'I')?))
    }

    fn rectangle(&self, side: WallSide) -> Checked<Outline> {
        let (size, corner) =
            ([self.size(b'I')?, self.size(b'J')?], self.site.words.mm(b'U').unwrap_or(0.0) * self.ratio);
        if 2.0 * corner > size[0].min(size[1]) {
            refuse!(Fault::CornerLarge, 0, "the corner radius U is more than half of I or J");
        }
        if side == WallSide::Inside && corner > 0.0 && corner < self.radius {
            refuse!(
                Fault::CornerSmall,
                0,
                "the corner radius U is less than the cutter's, {} mm",
                Figure(self.radius)
            );
        }
        Ok(Outline::rectangle(self.site.row.first.in_plane(Plane::XY), size, corner))
    }

    fn milling(&self, outline: Outline, cut: MillCut) -> Milling {
        let row = &self.site.row;
        let layers = Layers::new(row.approach, row.bottom);
        let mut milling = Milling::new(outline.turned(self.angle), cut, layers, self.radius, row.feed);
        milling.turn = if COUNTER_CLOCKWISE.contains(&self.site.code.code()) { Turn::Ccw } else { Turn::Cw };
        (milling.layers.retract, milling.travel, milling.count) = (row.retract, row.travel, row.count);
        milling.step = [Axis::X, Axis::Y]
            .map(|axis| (row.last[axis] - row.first[axis]) / f64::from(row.count.max(2) - 1));
        milling
    }
}

pub(super) fn pocket(control: &mut Control, site: &Site) -> Checked<Cycle> {
    let (shape, is_round) = (Shape::read(control, site)?, site.code.code() < 33);
    let outline = if is_round { shape.circle()? } else { shape.rectangle(WallSide::Inside)? };
    let mut pocketing = Pocketing::new(StepOver::new(shape.positive(b'L')?));
    if pocketing.step_over.width >= 2.0 * shape.radius {
        refuse!(
            Fault::StepLarge,
            0,
            "the step-over L must be less than the cutter's diameter, {} mm",
            Figure(2.0 * shape.radius)
        );
    }
    pocketing.helix_radius =
        control.dialect.setup.helix_factor * shape.radius / if is_round { 1.0 } else { 2.0 };
    let mut milling = shape.milling(outline, MillCut::Pocket(pocketing));
    let [gap, first, later] = [shape.positive(b'V')?, shape.positive(b'W')?, shape.positive(b'Q')?].map(Some);
    (milling.layers.gap, milling.layers.first_depth, milling.layers.depth) = (gap, first, later);
    milling.departure = Departure::Center;
    Ok(Cycle::Milling(milling))
}

pub(super) fn finish_circle(control: &mut Control, site: &Site) -> Checked<Cycle> {
    let shape = Shape::read(control, site)?;
    let outline = shape.circle()?;
    let lap = match site.code.code() {
        ..=25 => Finishing::new(
            WallSide::Inside,
            outline.inradius() - site.words.mm(b'J').unwrap_or(0.0) * shape.ratio,
        ),
        _ => Finishing::new(WallSide::Outside, shape.size(b'J')?),
    };
    if lap.standoff < shape.radius || lap.side == WallSide::Inside && lap.standoff == shape.radius {
        refuse!(
            Fault::CutterSize,
            0,
            "the start is {} mm from the wall, and the cutter's radius is {} mm",
            Figure(lap.standoff),
            Figure(shape.radius)
        );
    }
    Ok(Cycle::Milling(shape.milling(outline, MillCut::Finish(lap))))
}

pub(super) fn finish_rectangle(control: &mut Control, site: &Site) -> Checked<Cycle> {
    let shape = Shape::read(control, site)?;
    let side = if site.code.code() <= 36 { WallSide::Inside } else { WallSide::Outside };
    let (outline, standoff) = (shape.rectangle(side)?, shape.size(b'L')?);
    if side == WallSide::Inside && standoff > 2.0 * outline.inradius() {
        refuse!(Fault::StepLarge, 0, "L is more than I or J");
    }
    Ok(Cycle::Milling(shape.milling(outline, MillCut::Finish(Finishing::new(side, standoff)))))
}
