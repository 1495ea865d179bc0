//! The `chipload` command: a thin shell over the library.

mod arguments;
mod check;
mod draft;
mod expand;
mod failure;
mod foresight;
mod geometry;
mod init;
mod machine;
mod operator;
mod plot;
mod report;
mod run;
mod samples;
mod session;
mod simulation;
mod spindle;
mod steps;
mod suggest;
mod tally;
mod terminal;
mod text;
mod trace;

use std::io::{BufWriter, Write};
use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use arguments::{Arguments, Command};
use failure::Failure;
use session::{Outcome, Session};

fn main() -> ExitCode {
    let mut out = BufWriter::with_capacity(1 << 16, std::io::stdout().lock());
    let outcome = execute(&Arguments::parse().command, &mut out).and_then(|outcome| {
        match out.flush().map_err(Failure::from) {
            // A reader that has left must not hide an alarm.
            Err(failure) if !failure.is_closed_pipe() => Err(failure),
            _ => Ok(outcome),
        }
    });
    match outcome {
        Ok(Outcome::Finished) => ExitCode::SUCCESS,
        Ok(Outcome::Alarm) => ExitCode::from(1),
        Err(failure) if failure.is_closed_pipe() => ExitCode::SUCCESS,
        Err(failure) => {
            let lines: Vec<String> = failure.to_string().lines().map(text::printable).collect();
            terminal::to_stderr(format_args!("chipload: {}", lines.join("\n")));
            ExitCode::from(2)
        }
    }
}

fn execute(command: &Command, out: &mut impl Write) -> Result<Outcome, Failure> {
    // A planner for three axes does half the work of one for six.
    macro_rules! sized {
        ($opened:expr, $module:ident :: $function:ident ($($argument:expr),+)) => {{
            let (session, tape) = $opened?;
            match session.machine.axes().count() {
                ..=3 => $module::$function::<3>(&session, tape, $($argument),+),
                _ => $module::$function::<6>(&session, tape, $($argument),+),
            }
        }};
    }
    match command {
        Command::Trace { input } => {
            let (session, tape) = Session::open(input)?;
            trace::print(&session, tape, out)
        }
        Command::Check { json, input } => {
            let (session, tape) = Session::open(input)?;
            check::print(&session, tape, *json, out)
        }
        Command::Run { json, motion } => {
            sized!(Session::to_simulate(motion), run::print(&motion.events, *json, out))
        }
        Command::Samples { period, motion } => {
            sized!(Session::to_simulate(motion), samples::print(&motion.events, *period, out))
        }
        Command::Steps { format, motion } => {
            sized!(Session::to_simulate(motion), steps::print(&motion.events, *format, out))
        }
        Command::Plot { output, input } => sized!(Session::open(input), plot::save(output)),
        Command::Expand { target, output, input } => {
            let (session, tape) = Session::open(input)?;
            match output {
                Some(path) => expand::save(&session, tape, *target, session.apart(path)?),
                None => expand::print(&session, tape, *target, out),
            }
        }
        Command::Init { dialect } => {
            init::print(&machine::dialect_named(dialect.as_ref().ok_or(Failure::NoDialect(None))?)?, out)?;
            Ok(Outcome::Finished)
        }
        Command::Completions { shell } => {
            // The generator panics if its output fails, which memory does not.
            let mut script = Vec::new();
            clap_complete::generate(*shell, &mut Arguments::command(), "chipload", &mut script);
            out.write_all(&script)?;
            Ok(Outcome::Finished)
        }
    }
}
