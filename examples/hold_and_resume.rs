//! Runs a part on a backend that plays in (simulated) real time, and presses feed hold on the way.

use chipload::dialects::gsk218mc;
use chipload::{Backend, Control, Job, Machine, Simulator, Status};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let machine = Machine::new(gsk218mc::dialect())?;
    let millisecond = u64::from(Simulator::new().clock_rate()) / 1000;
    let backend = Simulator::new().with_queue(50 * millisecond);
    let mut job = Job::new(&machine, &include_bytes!("bracket.nc")[..], backend)?;

    let mut hold_is_due = true;
    loop {
        let seconds = job.summary().time.as_secs_f64();
        if hold_is_due && seconds >= 10.0 {
            println!("{seconds:8.3} s  hold");
            job.control(Control::Hold);
            hold_is_due = false;
        }
        match job.poll()? {
            // Firmware would sleep here until the next interrupt.
            Status::Busy => job.backend_mut().advance(millisecond)?,
            Status::Paused => {
                println!("{seconds:8.3} s  at rest, resume");
                job.control(Control::Resume);
            }
            Status::Request(request) => {
                println!("{seconds:8.3} s  line {}: {:?}", request.source.line(), request.value);
                job.acknowledge();
            }
            Status::Warning(warning) => println!("bracket.nc:{warning}"),
            Status::Done => break,
            _ => {}
        }
    }
    println!("{:8.3} s  done, {} pulses", job.summary().time.as_secs_f64(), job.backend().pulses());
    Ok(())
}
