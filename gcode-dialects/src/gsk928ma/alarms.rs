//! The control's alarm numbers.

use gcode_ir::Fault;

pub(super) fn number(fault: Fault) -> Option<&'static str> {
    Some(match fault {
        Fault::MissingValue | Fault::MissingAddress => "E3",
        Fault::MissingLabelWord => "E4",
        Fault::NotAlone | Fault::SharedCommand => "E5",
        Fault::OutOfRange
        | Fault::BadSign
        | Fault::BadPoint
        | Fault::Feed
        | Fault::OffsetNumber
        | Fault::Arithmetic
        | Fault::DivisionByZero
        | Fault::BadVariable
        | Fault::CallCount
        | Fault::DataValue
        | Fault::ParameterFormat => "E6",
        Fault::Repeated | Fault::MCodeCombination => "E7",
        Fault::MissingWord | Fault::CallWithoutProgram => "E8",
        Fault::BadAddress | Fault::UnknownAxis | Fault::MacroSyntax | Fault::UnknownFunction => "E9",
        Fault::UnknownGCode => "E10",
        Fault::ToolNumber => "E12",
        Fault::EmptyBlock => "E13",
        Fault::UnknownMCode => "E14",
        Fault::LineTooLong => "E15",
        Fault::ArcCenter => "E17",
        Fault::MissingEnd => "E21",
        Fault::SubprogramDepth | Fault::ReturnWithoutCall => "E23",
        Fault::MissingLabel => "E27",
        Fault::ArcRadius => "E32",
        Fault::NotHomed => "E45",
        Fault::SpindleSpeed => "E50",
        Fault::ApproachLevel => "E53",
        Fault::CycleData
        | Fault::HoleLevels
        | Fault::CutterSize
        | Fault::StepLarge
        | Fault::StandoffSmall
        | Fault::CornerLarge => "E54",
        Fault::CycleWordMissing => "E55",
        Fault::PeckLift => "E56",
        Fault::FenceLow(_) | Fault::FenceHigh(_) | Fault::TravelLow(_) | Fault::TravelHigh(_) => "E71",
        Fault::StrayWord | Fault::HelixAxes => "E78",
        _ => return None,
    })
}
