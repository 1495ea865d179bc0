//! The later stages' errors as diagnostics, with the control's own numbers.

use alloc::string::{String, ToString};
use core::fmt::Display;

use canned_cycles::CycleError;
use gcode_dialects::Dialect;
use gcode_ir::{Cycle, Diagnostic, Fault, Severity, Source};
use motion_plan::{PlanError, SpindleFault};
use toolcomp::{ErrorKind, Join};

/// A fault and its message.
pub(crate) struct Refusal(Fault, String);

impl Refusal {
    /// Inlined, so that a `message` that is not used is not linked.
    #[inline(always)]
    pub(crate) fn new(fault: Fault, message: &dyn Display) -> Self {
        Self(fault, if cfg!(feature = "messages") { message.to_string() } else { fault.name().into() })
    }
}

pub(crate) fn of_cycle(error: CycleError, cycle: &Cycle, source: Source, dialect: &Dialect) -> Diagnostic {
    let fault = match error {
        CycleError::TooManyPasses { .. } => Fault::Passes,
        CycleError::NoTravel(axis) => match cycle {
            Cycle::Roughing(_) => Fault::ContourTravel(axis),
            Cycle::Threading(thread) if thread.passes.is_some() => Fault::ThreadTravel,
            _ => Fault::NoTravel(axis),
        },
        CycleError::TaperPassesStart => match cycle {
            Cycle::SinglePass(pass) => Fault::Taper(pass.along),
            Cycle::Threading(thread) if thread.passes.is_none() => Fault::ThreadTaper,
            _ => Fault::ThreadStart,
        },
        CycleError::ReturnInsideThread => Fault::ThreadStart,
        CycleError::ThreadTooShort | CycleError::ThreadTooSteep => Fault::ThreadData,
        CycleError::AllowanceTooDeep => Fault::ThreadAllowance,
        CycleError::CurvedApproach | CycleError::SlantedApproach => Fault::ContourFirstMove,
        CycleError::NotMonotonic(_) | CycleError::ShiftCutsPart => Fault::ContourShape,
        CycleError::ContourPassesStart => Fault::ContourPassesStart,
        CycleError::TooManyPockets => Fault::ContourPockets,
        CycleError::Unsupported => Fault::Unsupported,
        CycleError::CutterTooLarge | CycleError::HelixTooLarge => Fault::CutterSize,
        CycleError::StepOverTooWide | CycleError::StartTooFar => Fault::StepLarge,
        CycleError::StartTooClose => Fault::StandoffSmall,
        CycleError::CornerTooLarge => Fault::CornerLarge,
        CycleError::CrossesInsideWork => Fault::BackBoreLevels,
        _ => Fault::CycleData,
    };
    of_refusal(Refusal::new(fault, &error), source, dialect)
}

pub(crate) fn of_compensation(severity: Severity, error: toolcomp::Error, dialect: &Dialect) -> Diagnostic {
    let fault = match error.kind() {
        ErrorKind::StartOnArc | ErrorKind::RadiusChangeOnArc => Fault::CompensationOnArc,
        ErrorKind::CancelOnArc => Fault::CancelOnArc,
        ErrorKind::ArcTooSmall => Fault::ArcInsideTool,
        ErrorKind::NoIntersection(Join::LineArc) => Fault::LineMissesArc,
        ErrorKind::NoIntersection(Join::ArcLine) => Fault::ArcMissesLine,
        ErrorKind::PlaneChange => Fault::PlaneChangeInCompensation,
        ErrorKind::ArcOnCenter => Fault::CompensatedArcCenter,
        ErrorKind::NoIntersection(_) | ErrorKind::SideChangeAtStart => Fault::NoIntersection,
        ErrorKind::TooManyIdleBlocks => Fault::IdleBlocks,
        ErrorKind::OutOfRange => Fault::OutOfRange,
        _ => Fault::Overcut,
    };
    dialect.numbered(Diagnostic::new(severity, fault, error.location(), Refusal::new(fault, &error).1))
}

pub(crate) fn fault_of_plan(error: PlanError) -> Fault {
    match error {
        PlanError::Travel { axis, position, limit } if position < limit => Fault::TravelLow(axis),
        PlanError::Travel { axis, .. } => Fault::TravelHigh(axis),
        PlanError::NoAxis(_) => Fault::UnknownAxis,
        PlanError::Feed | PlanError::TapTooFast { .. } => Fault::Feed,
        PlanError::ThreadTooFast { .. } => Fault::ThreadSpeed,
        PlanError::ThreadTooLong(_) => Fault::Limit,
        PlanError::SpindleStopped => Fault::SpindleStopped,
        PlanError::Unsupported => Fault::Unsupported,
        _ => Fault::OutOfRange,
    }
}

pub(crate) fn of_plan(error: PlanError, source: Source, dialect: &Dialect) -> Diagnostic {
    of_refusal(Refusal::new(fault_of_plan(error), &error), source, dialect)
}

pub(crate) fn of_spindle(cause: SpindleFault, source: Source, dialect: &Dialect) -> Diagnostic {
    let fault = match cause {
        SpindleFault::OutOfStep => Fault::ThreadSpeed,
        SpindleFault::Overrun | SpindleFault::BadTap => Fault::CycleData,
        _ => Fault::SpindleStopped,
    };
    of_refusal(Refusal::new(fault, &cause), source, dialect)
}

pub(crate) fn of_refusal(Refusal(fault, message): Refusal, source: Source, dialect: &Dialect) -> Diagnostic {
    dialect.numbered(Diagnostic::new(Severity::Alarm, fault, source, message))
}
