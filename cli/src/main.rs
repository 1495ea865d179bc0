//! The `chipload` command: a thin shell over the library.

mod arguments;
mod failure;
mod operator;
mod report;
mod run;
mod samples;
mod session;
mod steps;
mod trace;

use std::io::{BufWriter, Write};
use std::process::ExitCode;

use clap::Parser;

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
            report::to_stderr(format_args!("chipload: {failure}"));
            ExitCode::from(2)
        }
    }
}

fn execute(command: &Command, out: &mut impl Write) -> Result<Outcome, Failure> {
    let (session, tape) = Session::open(command.input())?;
    // A planner for three axes does half the work of one for six.
    macro_rules! sized {
        ($module:ident :: $function:ident ($($argument:expr),+)) => {
            match session.machine.axes().count() {
                ..=3 => $module::$function::<3>(&session, tape, $($argument),+),
                _ => $module::$function::<6>(&session, tape, $($argument),+),
            }
        };
    }
    match command {
        Command::Trace { .. } => trace::print(&session, tape, out),
        Command::Check { .. } => report::check(&session, tape, out),
        Command::Run { json, motion } => sized!(run::print(&motion.events, *json, out)),
        Command::Samples { period, motion } => sized!(samples::print(&motion.events, *period, out)),
        Command::Steps { format: arguments::StepFormat::Csv, motion } => {
            sized!(steps::print(&motion.events, out))
        }
    }
}
