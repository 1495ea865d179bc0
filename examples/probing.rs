//! Finds the top of a part with a probing macro, and makes it the Z origin of G54.

use chipload::dialects::gsk218mc;
use chipload::ir::{Action, Pose};
use chipload::steps::{Command, Offer, ScheduleError, Switch, Tick};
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

/// Simulated motors, whose probe is watched only while the program asks for that.
struct Mill {
    motors: Simulator,
    /// When the next skip move starts. Until then the probe may still be leaving the last touch.
    arms_at: Option<Tick>,
}

impl Mill {
    /// Lets a millisecond pass, and gives the step counts if the probe has latched them.
    fn tick(&mut self) -> Result<Option<[i64; 6]>, ScheduleError> {
        let now = self.motors.now()?;
        if self.arms_at.take_if(|start| *start <= now).is_some() {
            self.motors.watch(Some(Switch::Probe))?;
        }
        self.motors.advance(u64::from(self.clock_rate()) / 1000)?;
        Ok(self.motors.sense()?.and_then(|sensed| sensed.latched))
    }

    fn disarm(&mut self) -> Result<(), ScheduleError> {
        self.motors.watch(None)
    }
}

impl Backend for Mill {
    type Error = ScheduleError;

    fn clock_rate(&self) -> u32 {
        self.motors.clock_rate()
    }

    fn offer(&mut self, command: &Command) -> Result<Offer, ScheduleError> {
        if let Command::Action(time, action) = command
            && action.value == Action::ArmProbe
        {
            self.arms_at = Some(*time);
        }
        self.motors.offer(command)
    }

    fn now(&mut self) -> Result<Tick, ScheduleError> {
        self.motors.now()
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let machine = Machine::new(gsk218mc::dialect())?;
    // What is queued still runs after a trip, so a short queue keeps the overtravel short.
    let queue = u64::from(Simulator::new().clock_rate()) / 100;
    let motors = Simulator::new().with_queue(queue).with_switch(Switch::Probe, Axis::Z, i64::MIN..=TOP);
    let mut job = Job::new(&machine, PROGRAM.as_bytes(), Mill { motors, arms_at: None })?;
    loop {
        match job.poll()? {
            Status::Busy => {
                if let Some(steps) = job.backend_mut().tick()? {
                    let latched = Pose::from_fn(|axis| machine.position_after(axis, steps[axis.index()]));
                    println!("touch at Z = {:.3}", latched[Axis::Z]);
                    job.backend_mut().disarm()?;
                    job.trip(latched);
                }
            }
            // The skip move has run to its end.
            Status::Request(_) => {
                job.backend_mut().disarm()?;
                job.acknowledge();
            }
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
