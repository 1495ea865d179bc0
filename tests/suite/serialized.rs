//! The data types through serde.

use chipload::ir::{Op, Slice, Source, Sourced};
use chipload::{PathItem, ToolPath};
use gcode_lex::Decimal;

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

#[test]
fn a_slice_reads_back_only_with_its_own_number_of_axes() {
    let slice = Slice::new([1.0, -2.0], [[0.5_f32, 0.25, 0.0], [0.0; 3]], 1_000_000, Source::at_line(7));
    let text = serde_json::to_string(&slice).unwrap();
    assert_eq!(serde_json::from_str::<Slice<f32, 2>>(&text).unwrap(), slice);
    assert!(serde_json::from_str::<Slice<f32, 1>>(&text).is_err());
    assert!(serde_json::from_str::<Slice<f32, 3>>(&text).is_err());
}

#[test]
fn a_decimal_keeps_its_spelling() {
    for text in [r#""-1.50""#, r#""5.""#, r#""5""#] {
        assert_eq!(serde_json::to_string(&serde_json::from_str::<Decimal>(text).unwrap()).unwrap(), text);
    }
    for text in [r#""1e3""#, r#""1234567890123456789""#, r#"{"digits":1,"decimals":200,"has_point":false}"#] {
        assert!(serde_json::from_str::<Decimal>(text).is_err(), "{text}");
    }
}
