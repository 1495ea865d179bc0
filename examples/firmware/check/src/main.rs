//! Runs the images in the given folder in QEMU, compares their pulses with the host's, and prints the figures.

#[path = "../../src/digest.rs"]
mod digest;
mod emulator;
#[path = "../../src/machines.rs"]
mod machines;
mod pins;

use std::path::{Path, PathBuf};

use chipload::ir::Real;
use chipload::plan::Heap;
use chipload::steps::Recorder;
use chipload::{Job, Machine, Motors, Simulator, Status};

use emulator::{CLOCK_RATE, Run};
use pins::Schedule;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

const DENSE_BLOCKS: u32 = 1000;

fn main() -> Result<()> {
    let images = PathBuf::from(std::env::args_os().nth(1).ok_or("give the folder of the images")?);
    let (mill, lathe) = (machines::mill()?, machines::lathe()?);

    let part = format!("{}{}M30\n%\n", include_str!("../../programs/mill.nc"), surface(200));
    compare("mill", &images.join("mill"), &mill, &part)?;
    compare("lathe", &images.join("lathe"), &lathe, include_str!("../../programs/lathe.nc"))?;

    let run = compare("dense", &images.join("mill"), &mill, &(surface(DENSE_BLOCKS) + "M30\n"))?;
    let seconds = run.number("ticks")? as f64 / f64::from(CLOCK_RATE);
    let work = run.instructions("ticks")? - run.instructions("asleep")?;
    let [blocks, pulses, millions] =
        [DENSE_BLOCKS.into(), run.strokes.pulses() as f64, work / 1e6].map(|all| all / seconds);
    println!(
        "  each second: {blocks:.0} blocks and {pulses:.0} pulses in {millions:.1} million instructions"
    );

    bare(&images.join("bare"))
}

/// Short cuts over a wave, as a CAM system writes them.
fn surface(blocks: u32) -> String {
    let block = |index: u32| {
        let x = 0.09 * f64::from(index);
        format!("X{x:.3} Y{:.3} Z{:.3}\n", 0.4 * x, 3.0 * ((x / 10.0).cos() - 1.0))
    };
    format!("G01 F3300\n{}", (1..=blocks).map(block).collect::<String>())
}

fn on_host<R: Real>(machine: &Machine, program: &str, memory: Heap) -> Result<Schedule> {
    let simulator = Simulator::new().with_clock_rate(CLOCK_RATE).with_drives(machine.drives());
    let log = Schedule { axes: machine.axes().collect(), ..Schedule::default() };
    let mut motors = Motors::<_, R, 3>::new(machine, Recorder::new(simulator, log))?;
    let mut job = Job::on(machine, program.as_bytes(), &mut motors, memory)?;
    loop {
        match job.poll()? {
            Status::Done => return Ok(std::mem::take(job.backend_mut().log()?)),
            Status::Request(_) => job.acknowledge(),
            _ => {}
        }
    }
}

fn compare(name: &str, image: &Path, machine: &Machine, program: &str) -> Result<Run> {
    let alike = on_host::<f32>(machine, program, machines::LOOK_AHEAD)?;
    let exact = on_host::<f64>(machine, program, chipload::LOOK_AHEAD)?;
    let run = Run::new(image, &format!("{program}\x04\x04"))?;
    let (ends, pulses) = (run.strokes.ends(), run.strokes.pulses());
    for (holds, otherwise) in [
        (run.text.lines().any(|line| line == "done"), "the program did not reach its end"),
        (run.strokes == alike.strokes && pulses > 0, "the pins' pulses differ from the host's"),
        (run.number("digest")? == alike.digest.0, "the pulses' times differ from the host's"),
        (ends == exact.strokes.ends(), "it ends on other steps than the host does in f64"),
        (run.number("stack")? < run.number("stack_room")?, "the stack has overflowed"),
    ] {
        if !holds {
            eprintln!("{}chip: {:?}\nhost: {:?}", run.text, run.strokes, alike.strokes);
            return Err(format!("{name}: {otherwise}").into());
        }
    }
    println!("{name}: {pulses} pulses agree with the host's, and end on {ends:?}");
    let (statics, heap, stack) =
        (run.kib("statics")? - run.kib("heap_room")?, run.kib("heap")?, run.kib("stack")?);
    println!(
        "  flash {:.1} KiB; RAM {:.1} KiB: {statics:.1} static, {heap:.1} heap, {stack:.1} stack",
        run.kib("flash")?,
        statics + heap + stack
    );
    println!("  the longest poll, with its interrupts: {} instructions", run.instructions("longest_poll")?);
    Ok(run)
}

fn bare(image: &Path) -> Result<()> {
    let run = Run::new(image, "")?;
    // Its line, at 1600 pulses for each mm.
    if run.strokes.ends() != [40, 27, -13].map(|mm| mm * 1600) {
        return Err(format!("bare: the pins made {:?}", run.strokes).into());
    }
    let ram = run.kib("statics")? + run.kib("stack")?;
    println!(
        "planner and step generator, with no allocator: flash {:.1} KiB; RAM {ram:.1} KiB",
        run.kib("flash")?
    );
    let stolen = run.instructions("spin_ticks")? - run.number("spin_instructions")? as f64;
    println!("  interrupts: {:.1} instructions a pulse", stolen / run.number("spin_pulses")? as f64);
    Ok(())
}
