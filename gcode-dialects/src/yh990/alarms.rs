//! The control's alarm numbers.

use gcode_ir::Fault;

pub(super) fn number(fault: Fault) -> Option<&'static str> {
    Some(match fault {
        Fault::ToolNumber | Fault::OffsetNumber => "026",
        Fault::ProgramZeroOff => "028",
        Fault::LoadingFailed => "029",
        Fault::InputTimeout => "030",
        Fault::SpindleSpeed => "034",
        Fault::ThreadLead => "048",
        Fault::ThreadSpeed => "049",
        Fault::BadAddress
        | Fault::MissingAddress
        | Fault::MacroSyntax
        | Fault::UnknownFunction
        | Fault::StrayWord => "074",
        Fault::UnknownGCode => "101",
        Fault::LineTooLong => "102",
        Fault::Feed => "107",
        Fault::RepeatedLetter(b'X') => "108",
        Fault::RepeatedLetter(b'Z') => "110",
        Fault::OutOfRange
        | Fault::BadSign
        | Fault::BadPoint
        | Fault::MissingValue
        | Fault::Arithmetic
        | Fault::DivisionByZero
        | Fault::BadVariable => "112",
        Fault::UnknownMCode => "113",
        Fault::EmptyBlock | Fault::SharedCommand | Fault::NotAlone => "114",
        Fault::ArcCenter | Fault::HelixAxes => "115",
        Fault::Repeated | Fault::MCodeCombination => "116",
        Fault::ArcRadius => "117",
        Fault::ToolFormat => "118",
        Fault::SubprogramDepth => "119",
        Fault::MissingProgram | Fault::CallWithoutProgram => "120",
        Fault::MissingLabel => "122",
        Fault::SpindleStopped => "124",
        Fault::CornerSize
        | Fault::FilletSize
        | Fault::CornerFormat
        | Fault::CornerNextMove
        | Fault::CornerPlane
        | Fault::CornerRotaryAxis => "126",
        Fault::ClosedArc => "127",
        Fault::ThreadData | Fault::ThreadAllowance | Fault::TapAxis => "128",
        Fault::ZeroRadius => "130",
        Fault::RepeatedLetter(b'U') => "133",
        Fault::RepeatedLetter(b'W') => "135",
        Fault::Overcut | Fault::NoIntersection => "137",
        Fault::ToolWithCut => "138",
        Fault::CompensationOnArc => "139",
        Fault::MissingEnd | Fault::TapeEnd => "140",
        Fault::EndInCompensation => "141",
        Fault::InCompensation
        | Fault::SkipInCompensation
        | Fault::CallInCompensation
        | Fault::MacroInCompensation => "142",
        Fault::TipDirection => "143",
        Fault::CompensatedArcCenter => "145",
        Fault::ContourMissing => "146",
        Fault::CycleValue(71, b'U') | Fault::CycleValue(72, b'W') => "147",
        Fault::ContourCode | Fault::ContourCall | Fault::ContourFirstMove => "148",
        Fault::ContourShape | Fault::ContourPassesStart => "149",
        Fault::ContourStart => "150",
        Fault::ThreadTaper => "151",
        Fault::CycleValue(73, b'R') => "152",
        Fault::Passes => "154",
        Fault::EndNotAlone => "157",
        Fault::SpindleIsAxis => "159",
        Fault::SpindleMode => "160",
        Fault::CycleValue(..)
        | Fault::MissingWord
        | Fault::CycleData
        | Fault::BadArgument
        | Fault::ContourTravel(_)
        | Fault::NoTravel(_)
        | Fault::Taper(_) => "121",
        Fault::TravelHigh(axis) => ["014", "015", "016", "017"].get(axis.index())?,
        Fault::TravelLow(axis) => ["018", "019", "020", "021"].get(axis.index())?,
        _ => return None,
    })
}
