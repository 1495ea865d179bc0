//! The control's alarm numbers.

use gcode_ir::Fault;

pub(super) fn number(fault: Fault) -> Option<&'static str> {
    Some(match fault {
        Fault::CallWithoutProgram => "INT 3111",
        Fault::ArcRadius => "INT 3132",
        Fault::LoopNumber => "3170",
        Fault::LoopNesting => "3171",
        Fault::ReferenceMissed => "MOT 4046",
        Fault::PlaneChangeInCompensation => "510393",
        Fault::PeckDepth => "610010",
        Fault::FenceHigh(axis) => ["MOT 9009", "MOT 9011", "MOT 9013"].get(axis.index())?,
        Fault::FenceLow(axis) => ["MOT 9010", "MOT 9012", "MOT 9014"].get(axis.index())?,
        _ => return None,
    })
}
