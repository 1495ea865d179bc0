//! Finds the top of a part with a probing macro, and makes it the Z origin of G54.

use chipload::dialects::gsk218mc;
use chipload::steps::Switch;
use chipload::{Axis, Backend, Job, Machine, Simulator, Status};

const PROGRAM: &str = "\
G65 P9100 Z-20 F600
G90 G00 Z5
M30
O9100 (TOUCH DOWN BY AT MOST Z)
#1=#5013+#26
G91 G31 Z#26 F#9
IF [#5018 LE #1] THEN #3000=1 (NOTHING TOUCHED)
G00 Z1
G31 Z-2 F[#9/20]
#5208=#5208+#5018
M99
";

/// The part's top, in Z steps of a micron from the start.
const TOP: i64 = -7250;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let machine = Machine::new(gsk218mc::dialect())?;
    let millisecond = u64::from(Simulator::new().clock_rate()) / 1000;
    // What is queued still runs after a touch, so a short queue keeps the overtravel short.
    let motors =
        Simulator::new().with_queue(10 * millisecond).with_switch(Switch::Probe, Axis::Z, i64::MIN..=TOP);
    // The job watches the backend's probe by itself during a skip move.
    let mut job = Job::new(&machine, PROGRAM.as_bytes(), motors)?;
    loop {
        match job.poll()? {
            Status::Busy => job.backend_mut().advance(millisecond)?,
            Status::Request(_) => job.acknowledge(),
            Status::Warning(warning) => println!("{warning}"),
            Status::Done => break,
            _ => {}
        }
    }

    let origin = job.saved().work_offsets["G54"][&Axis::Z];
    println!("G54's Z origin is now {origin:.3}");
    let miss = origin - machine.position_after(Axis::Z, TOP);
    if miss.abs() > 0.001 { Err("the macro has missed the top".into()) } else { Ok(()) }
}
