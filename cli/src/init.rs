//! `init`: a machine file that holds a control's factory settings, each one commented out.

use std::io::{self, Write};

use chipload::dialects::GMeaning;
use chipload::ir::{Pose, Shape};
use chipload::{Axis, Dialect};

use crate::suggest;
use crate::text::decimal;

pub fn print(dialect: &Dialect, out: &mut impl Write) -> io::Result<()> {
    let (name, setup, mut file) = (dialect.name, &dialect.setup, Template(out));
    file.prose(&format!("A machine file for the {}.", suggest::control(name)))?;
    file.prose("Each key shows its factory value or an example. Remove the # before those that you change.")?;
    file.prose("Lengths are mm and times are seconds, also for programs in inches.")?;
    if dialect.display_scale(Axis::X) == 2.0 {
        file.prose("X is a diameter, except under [axes.X].")?;
    }
    writeln!(file.0, "\ndialect = \"{name}\"")?;
    file.key("start", &position(dialect, &setup.start), "machine position when the program starts")?;

    if dialect
        .g_codes
        .iter()
        .any(|code| code.tenths == 540 && matches!(code.meaning, GMeaning::WorkSystem(0)))
    {
        file.table("work_offsets", "Likewise G55 and the others.")?;
        let origin = position(dialect, &setup.stored.work_offsets[0]);
        file.key("G54", &origin, "machine position of the work origin")?;
    }
    file.table("reference_points", "Machine positions, numbered from 1.")?;
    file.key("1", &position(dialect, &setup.reference_points[0]), "where a reference return goes")?;

    file.table("offsets.1", "One table for each tool offset, by its number.")?;
    if dialect.is_lathe() {
        file.key("x", "0.0", "added to the programmed X")?;
        file.key("z", "0.0", "added to the programmed Z")?;
        file.key("radius", "0.0", "the nose's radius")?;
        file.key("tip", "0", "the imaginary tip's direction, 0 to 9")?;
    } else {
        file.key("length", "0.0", "the tool's length")?;
        file.key("radius", "0.0", "the cutter's true radius")?;
        file.table("cycles", "Settings of the drilling cycles.")?;
        file.key(
            "peck_clearance",
            &real(setup.peck_gap),
            "a peck's back-off, and its gap on the way back in",
        )?;
    }

    for axis in setup.fitted.iter() {
        let (drive, unit) = (&setup.axes[axis.index()], if axis.is_rotary() { "degree" } else { "mm" });
        file.table(&format!("axes.{axis}"), "True slide motion. A table for another axis fits that axis.")?;
        file.key("steps_per_mm", &real(drive.steps_per_mm), &format!("pulses for each {unit}"))?;
        file.key("max_velocity", &real(drive.max_velocity), &format!("{unit}/s; also the rapid rate"))?;
        file.key("max_acceleration", &real(drive.max_acceleration), &format!("{unit}/s^2"))?;
        file.key("max_jerk", &real(drive.jerk()), &format!("{unit}/s^3"))?;
        file.key("travel", "[-500.0, 500.0]", "an example: without it, travel is unlimited")?;
    }

    file.table("motion", "Settings of the planner.")?;
    file.key("tolerance", &real(setup.tolerance), "the most that a move may leave the programmed path")?;
    let (shape, other) = match setup.rapid {
        Shape::Line => ("\"linear\"", "or \"dog-leg\", for each axis at its own top speed"),
        Shape::DogLeg => ("\"dog-leg\"", "or \"linear\", for straight rapids"),
        _ => ("\"linear\"", "or \"dog-leg\"; without it, one axis moves at a time"),
    };
    file.key("rapid", shape, other)?;
    file.table(
        "parameters",
        "The control's own, as its manual writes them: NUMBER = value, or \"NUMBER#BIT\" = 1.",
    )
}

struct Template<W>(W);

impl<W: Write> Template<W> {
    fn prose(&mut self, text: &str) -> io::Result<()> {
        writeln!(self.0, "# {text}")
    }

    fn table(&mut self, name: &str, about: &str) -> io::Result<()> {
        writeln!(self.0, "\n# {about}\n[{name}]")
    }

    fn key(&mut self, name: &str, value: &str, about: &str) -> io::Result<()> {
        writeln!(self.0, "{:<38} # {about}", format!("#{name} = {value}"))
    }
}

fn real(value: f64) -> String {
    let digits = decimal(value, 4);
    if digits.contains('.') { digits } else { digits + ".0" }
}

fn position(dialect: &Dialect, pose: &Pose) -> String {
    let entry = |axis: Axis| format!("{axis} = {}", real(pose[axis] * dialect.display_scale(axis)));
    format!("{{ {} }}", dialect.setup.fitted.iter().map(entry).collect::<Vec<_>>().join(", "))
}
