//! Runs the images in the given folder in QEMU, compares their pulses with the host's, and holds
//! the figures to their budgets.

mod budgets;
#[path = "../../src/digest.rs"]
mod digest;
mod emulator;
#[path = "../../src/machines.rs"]
mod machines;
mod pins;
mod programs;

use std::path::{Path, PathBuf};

use chipload::ir::Real;
use chipload::plan::Heap;
use chipload::steps::Recorder;
use chipload::{Job, Machine, Motors, Simulator, Status};

use budgets::Budgets;
use emulator::{CLOCK_RATE, Run};
use pins::Schedule;
use programs::{relief, surface};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

const DENSE_BLOCKS: u32 = 1000;

fn main() -> Result<()> {
    let images = PathBuf::from(std::env::args_os().nth(1).ok_or("give the folder of the images")?);
    let (mill, lathe) = (machines::mill()?, machines::lathe()?);

    let budgets = &mut Budgets::default();
    let part = format!("{}{}M30\n%\n", include_str!("../../programs/mill.nc"), surface(200));
    compare(budgets, "mill", &images.join("mill"), &mill, &part)?;
    compare(budgets, "lathe", &images.join("lathe"), &lathe, include_str!("../../programs/lathe.nc"))?;

    compare(budgets, "rough", &images.join("mill"), &mill, &(relief(300) + "M30\n"))?;

    let run = compare(budgets, "dense", &images.join("mill"), &mill, &(surface(DENSE_BLOCKS) + "M30\n"))?;
    let seconds = run.number("ticks")? as f64 / f64::from(CLOCK_RATE);
    let work = run.instructions("ticks")? - run.instructions("asleep")?;
    let [blocks, pulses, millions] =
        [DENSE_BLOCKS.into(), run.strokes.pulses() as f64, work / 1e6].map(|all| all / seconds);
    println!(
        "  each second: {blocks:.0} blocks and {pulses:.0} pulses in {millions:.1} million instructions"
    );
    budgets.at_least("blocks a second", blocks, budgets::BLOCKS);
    budgets.at_least("pulses a second", pulses, budgets::PULSES);
    budgets.at_most("million instructions a second", millions, budgets::MILLIONS);

    for (name, image, machine, program) in [
        ("pecks", "mill", &mill, programs::PECKS.into()),
        ("calculation", "mill", &mill, programs::CALCULATION.into()),
        ("compensated lines", "mill", &mill, programs::compensated_lines(100)),
        ("compensated arcs", "mill", &mill, programs::compensated_arcs(40)),
        ("roughing", "lathe", &lathe, programs::roughing(15)),
    ] {
        keep_up(budgets, name, &images.join(image), machine, &program)?;
    }
    alarms(&images.join("mill"))?;
    bare(budgets, &images.join("bare"))?;
    budgets.verdict()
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

fn compare(budgets: &mut Budgets, name: &str, image: &Path, machine: &Machine, program: &str) -> Result<Run> {
    let alike = on_host::<f32>(machine, program, machines::LOOK_AHEAD)?;
    let exact = on_host::<f64>(machine, program, chipload::LOOK_AHEAD)?;
    let run = Run::new(image, &format!("{program}\x04\x04"))?;
    let (ends, pulses) = (run.strokes.ends(), run.strokes.pulses());
    for (holds, otherwise) in [
        (run.text.lines().any(|line| line == "done"), "the program did not reach its end"),
        (run.number("empty_fetches")? == 0, "the text came late, and the host's did not"),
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
    let [statics, heap, stack] = run.memory()?;
    let (flash, ram, poll) = (run.kib("flash")?, statics + heap + stack, run.instructions("longest_poll")?);
    println!(
        "  flash {flash:.1} KiB; RAM {ram:.1} KiB: {statics:.1} static, {heap:.1} heap, {stack:.1} stack"
    );
    println!("  the longest poll, with its interrupts: {poll} instructions");
    budgets.at_most(&format!("{name}: KiB of flash"), flash, budgets::FLASH_KIB);
    budgets.at_most(&format!("{name}: KiB of RAM"), ram, budgets::RAM_KIB);
    budgets.at_most(&format!("{name}: instructions in a poll"), poll, budgets::POLL);
    Ok(run)
}

/// A program that may be slower to read than to cut. The chip then cuts more slowly than the host, but must not
/// run dry.
fn keep_up(budgets: &mut Budgets, name: &str, image: &Path, machine: &Machine, program: &str) -> Result<()> {
    let exact = on_host::<f64>(machine, program, chipload::LOOK_AHEAD)?;
    let run = Run::new(image, &format!("{program}\x04\x04"))?;
    if !run.text.lines().any(|line| line == "done") || run.strokes.ends() != exact.strokes.ends() {
        return Err(format!("{name}: the pins ended on {:?} after:\n{}", run.strokes.ends(), run.text).into());
    }
    let (poll, ram) = (run.instructions("longest_poll")?, run.memory()?.iter().sum());
    println!("{name}: the longest poll is {poll} instructions; RAM {ram:.1} KiB");
    budgets.at_most(&format!("{name}: instructions in a poll"), poll, budgets::POLL);
    budgets.at_most(&format!("{name}: KiB of RAM"), ram, budgets::RAM_KIB);
    Ok(())
}

/// An alarm must end its program after the moves before it, and leave the controller fit for the next. The
/// second one is raised with brackets as deep as the control takes.
fn alarms(image: &Path) -> Result<()> {
    let first = "G01 X1. F600\nG04 P5 Z3.\nX9.\nM30\n";
    let second = "G01 Y[1+[1*[2-[3-[1+1]]]]] F600\nX[1+[1*[2-[3-[1/0]]]]]\nM30\n";
    let run = Run::new(image, &format!("{first}\x04{second}\x04\x04"))?;
    let raised: Vec<_> = run.text.lines().filter(|line| line.contains(": alarm ")).collect();
    if raised.len() != 2 || run.strokes.ends() != [1600, 3200, 0] {
        return Err(format!("alarms: the pins made {:?} for:\n{}", run.strokes, run.text).into());
    }
    println!("alarms: {raised:?}, in {:.1} KiB of stack", run.kib("stack")?);
    Ok(())
}

fn bare(budgets: &mut Budgets, image: &Path) -> Result<()> {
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
    let a_pulse = stolen / run.number("spin_pulses")? as f64;
    println!("  interrupts: {a_pulse:.1} instructions a pulse");
    budgets.at_most("bare: KiB of RAM", ram, budgets::BARE_RAM_KIB);
    budgets.at_most("instructions a pulse in the interrupts", a_pulse, budgets::A_PULSE);
    Ok(())
}
