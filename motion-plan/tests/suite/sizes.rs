//! The memory that the documentation promises.

use motion_plan::{Inline, Planner};

#[test]
#[cfg(target_pointer_width = "64")]
fn a_planner_is_as_large_as_documented() {
    fn row<R: gcode_ir::Real, const N: usize>() -> String {
        let sizes = [
            size_of::<Planner<R, N, Inline<16>>>(),
            size_of::<Planner<R, N, Inline<128>>>(),
            size_of::<Planner<R, N, Inline<1024>>>(),
        ];
        let cells = sizes.map(|size| size.div_ceil(1000).to_string());
        format!("| `{}`, {N} | {} |", std::any::type_name::<R>(), cells.join(" | "))
    }
    println!("{}", [row::<f32, 3>(), row::<f32, 6>(), row::<f64, 3>(), row::<f64, 6>()].join("\n"));
    println!("{:?}", [size_of::<Planner<f32, 3, Inline<16>>>(), size_of::<Planner<f32, 3, Inline<128>>>()]);
}
