//! Once a job is under way, plain blocks cost no allocation.

use chipload::{Job, Simulator, Status};

use crate::rig::{mill, wave};

#[test]
fn plain_blocks_run_to_pulses_without_allocating() {
    let arcs = "G91 G02 X1 Y1 R1\nG03 X1 Y1 J1\nG00 Z1\nG01 Z-1\n".repeat(600);
    let program = format!("{}{arcs}M30", wave(8000));
    let mut job = Job::new(&mill(""), program.as_bytes(), Simulator::new()).unwrap();
    let mut cut_to = |distance: f64| {
        while job.summary().cutting_distance < distance {
            assert_eq!(job.poll(), Ok(Status::Working));
        }
    };
    cut_to(100.0);
    // That is the rest of the wave, and then half of the arcs.
    let allocations = allocation_counter::measure(|| cut_to(2200.0));
    assert_eq!(allocations.count_total, 0);
    assert!(job.backend().pulses() > 100_000);
}
