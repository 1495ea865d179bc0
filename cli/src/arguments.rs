//! The command line.

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand, ValueEnum};

use crate::operator::TimedControl;

/// Traces, checks and simulates CNC part programs.
///
/// Exit status: 0 done, 1 the program raised an alarm, 2 wrong usage or a file that cannot be used.
#[derive(Parser)]
#[command(name = "chipload", version)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Print the tool path as JSON Lines
    Trace {
        #[command(flatten)]
        input: Input,
    },
    /// Print the program's warnings and its alarm, if it has one
    Check {
        #[command(flatten)]
        input: Input,
    },
    /// Run the program to pulses on the simulated backend, and print its totals
    Run {
        /// Print one JSON object
        #[arg(long)]
        json: bool,
        #[command(flatten)]
        motion: Motion,
    },
    /// Print the planned position at regular times, as CSV
    Samples {
        /// The time between samples
        #[arg(long, value_name = "SECONDS", value_parser = period)]
        period: f64,
        #[command(flatten)]
        motion: Motion,
    },
    /// Print every pulse with its time
    Steps {
        #[arg(long, value_enum, default_value = "csv")]
        format: StepFormat,
        #[command(flatten)]
        motion: Motion,
    },
}

#[derive(Args)]
pub struct Input {
    /// The control whose language the program is in, such as gsk218mc [default: the machine file's]
    #[arg(long)]
    pub dialect: Option<String>,
    /// The machine file [default: the control's factory settings]
    #[arg(long, value_name = "M.toml")]
    pub machine: Option<PathBuf>,
    /// A file of saved offsets and variables. It is read if it exists, and `run` writes it at the end
    #[arg(long, value_name = "FILE")]
    pub state: Option<PathBuf>,
    /// Skip the blocks that start with `/`
    #[arg(long)]
    pub block_skip: bool,
    /// Refuse whatever the control would, even where it cannot change the path
    #[arg(long)]
    pub strict: bool,
    /// The part program, or `-` for standard input
    pub file: PathBuf,
}

#[derive(Args)]
pub struct Motion {
    #[command(flatten)]
    pub input: Input,
    /// An operator's command at that time: hold, resume, abort, feed=PERCENT, rapid=PERCENT,
    /// single-block=on|off or dry-run=MM_PER_MIN|off
    #[arg(long = "event", value_name = "SECONDS:COMMAND")]
    pub events: Vec<TimedControl>,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum StepFormat {
    /// `t,axis,dir`, a row for each pulse
    Csv,
}

impl Command {
    pub fn input(&self) -> &Input {
        match self {
            Self::Trace { input } | Self::Check { input } => input,
            Self::Run { motion, .. } | Self::Samples { motion, .. } | Self::Steps { motion, .. } => {
                &motion.input
            }
        }
    }
}

fn period(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|seconds| (1e-9..=1e9).contains(seconds))
        .ok_or("must be a positive number of seconds")
}
