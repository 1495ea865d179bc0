//! Cycle-time estimation: plans a part at three jerk limits, and makes no pulses.

use chipload::{Event, Machine, Trajectory};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    for jerk in [2_000, 20_000, 200_000] {
        let axes = ["X", "Y", "Z"].map(|axis| format!("axes.{axis}.max_jerk = {jerk}\n")).concat();
        let machine = Machine::from_toml(&format!("dialect = 'gsk218mc'\n{axes}"))?;
        let mut trajectory = Trajectory::new(&machine, &include_bytes!("bracket.nc")[..])?;
        loop {
            match trajectory.poll()? {
                // A tool change or a stop takes no time here.
                Event::Waiting => trajectory.acknowledge(),
                Event::Done => break,
                _ => {}
            }
        }
        println!("{jerk:7} mm/s³  {:.2} s", trajectory.summary().time.as_secs_f64());
    }
    Ok(())
}
