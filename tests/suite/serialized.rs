//! The data types through serde.

use chipload::ir::{Op, Sourced};
use chipload::{PathItem, ToolPath};

use crate::rig::mill;

#[test]
fn a_tool_path_reads_back_as_it_was_written() {
    let program = "T2 M06\nS900 M03\nG02 X4 Y4 Z-1 R4 F100\nG04 P250\nG84 Z-6 R0 F450\nM30";
    let items: Vec<_> = ToolPath::new(&mill(""), program.as_bytes()).map(Result::unwrap).collect();
    assert!(items.len() > 8);
    for item in items {
        let PathItem::Op(op) = item else { continue };
        assert_eq!(serde_json::from_value::<Sourced<Op>>(serde_json::to_value(op).unwrap()).unwrap(), op);
    }
}
