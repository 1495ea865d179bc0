//! The depth of each pass of a thread, counted from the crest.

use core::f64::consts::PI;

use gcode_ir::{ThreadInfeed, ThreadPasses};

use crate::CycleError;
use crate::check::{Checked, ROUNDING, not_negative, positive, refuse_if, require};

#[derive(Clone, Copy, Debug)]
pub(super) struct ThreadDepths {
    passes: ThreadPasses,
    roughing_passes: u64,
}

impl ThreadDepths {
    /// With no `passes` there is one, on a thread of no height.
    pub(super) fn new(passes: Option<ThreadPasses>) -> Checked<Self> {
        let Some(passes) = passes else {
            return Ok(Self { passes: ThreadPasses::new(0.0, ThreadInfeed::Even(1)), roughing_passes: 1 });
        };
        let ThreadPasses { height, allowance, first_depth, .. } = passes;
        positive([height], "thread height")?;
        positive(first_depth, "first depth")?;
        not_negative([allowance], "allowance")?;
        require((0.0..PI).contains(&passes.tip_angle), "tip angle")?;
        refuse_if(allowance > height, CycleError::AllowanceTooDeep)?;
        let stock = height - allowance;
        let is_all = |depth: f64| depth >= stock - ROUNDING;
        let roughing_passes = match passes.infeed {
            ThreadInfeed::Even(count) => {
                require(count > 0, "count")?;
                let fits = |first| first <= stock + ROUNDING && (count > 1 || is_all(first));
                require(first_depth.is_none_or(fits), "first depth")?;
                count.into()
            }
            ThreadInfeed::EqualArea { depth, least } => {
                positive([depth], "first depth")?;
                not_negative([least], "least cut")?;
                // The first n at which `depth √n` reaches `goal`.
                let reaches = |goal: f64| {
                    let root = (goal - ROUNDING).max(0.0) / depth;
                    libm::ceil(root * root) as u64
                };
                let last = reaches(stock).min(reaches(stock - least).saturating_add(1));
                if is_all(first_depth.unwrap_or(depth)) { 1 } else { last.max(2) }
            }
            _ => return Err(CycleError::Unsupported),
        };
        Ok(Self { passes, roughing_passes })
    }

    pub(super) fn count(&self) -> u64 {
        self.roughing_passes.saturating_add(self.passes.finishing_passes.into())
    }

    pub(super) fn height(&self) -> f64 {
        self.passes.height
    }

    /// How far along the thread a pass at `depth` starts, so that it keeps to one flank.
    pub(super) fn flank_shift(&self, depth: f64) -> f64 {
        depth * libm::tan(self.passes.tip_angle / 2.0)
    }

    /// The depth of pass `index`, from 0.
    pub(super) fn depth(&self, index: u64) -> f64 {
        let ThreadPasses { height, allowance, first_depth, infeed, .. } = self.passes;
        let stock = height - allowance;
        if index + 1 >= self.roughing_passes {
            return if index < self.roughing_passes { stock } else { height };
        }
        let (before, count) = (index as f64, self.roughing_passes as f64);
        match infeed {
            ThreadInfeed::EqualArea { depth, .. } if index == 0 => first_depth.unwrap_or(depth),
            ThreadInfeed::EqualArea { depth, least } => {
                (depth * libm::sqrt(before + 1.0)).max(depth * libm::sqrt(before) + least)
            }
            _ => {
                let first = first_depth.unwrap_or(stock / count);
                first + (stock - first) * before / (count - 1.0)
            }
        }
    }
}
