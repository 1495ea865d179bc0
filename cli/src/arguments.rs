//! The command line.

use std::ffi::OsStr;
use std::path::PathBuf;

use chipload::Dialect;
use clap::builder::{PathBufValueParser, PossibleValue, TypedValueParser};
use clap::{Arg, Args, Parser, Subcommand, ValueEnum};
use clap_complete::Shell;

use crate::expand::Target;
use crate::operator::TimedControl;
use crate::{plot, suggest};

/// Checks, plots, simulates and translates CNC part programs.
///
/// Exit status: 0 done, 1 the program raised an alarm, 2 wrong usage or a file that cannot be used.
#[derive(Parser)]
#[command(name = "chipload", version)]
#[command(after_help = "Examples:
  chipload check --dialect gsk218mc part.nc
  chipload plot --dialect gsk218mc -o part.html part.nc
  chipload init --dialect gsk980tdc > lathe.toml
  chipload run --machine lathe.toml shaft.nc")]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Print the tool path as JSON Lines
    #[command(
        after_help = "Example:\n  chipload trace --dialect lnc-mill part.nc | jq -c 'select(.op == \"arc\")'"
    )]
    Trace {
        #[command(flatten)]
        input: Input,
    },
    /// Print the program's warnings and alarms, each with its line
    #[command(after_help = "Examples:
  chipload check --dialect gsk218mc --strict part.nc
  chipload check --machine mill.toml --json part.nc")]
    Check {
        /// Print one JSON object for each
        #[arg(long)]
        json: bool,
        #[command(flatten)]
        input: Input,
    },
    /// Run the program to pulses on the simulated backend, and print its totals
    #[command(after_help = "Examples:
  chipload run --machine mill.toml part.nc
  chipload run --dialect gsk218mc --event 10:hold --event 12:resume --json part.nc")]
    Run {
        /// Print one JSON object
        #[arg(long)]
        json: bool,
        #[command(flatten)]
        motion: Motion,
    },
    /// Print the planned position at regular times, as CSV
    #[command(
        after_help = "Example:\n  chipload samples --machine mill.toml --period 0.001 part.nc > motion.csv"
    )]
    Samples {
        /// The time between samples
        #[arg(long, value_name = "SECONDS", value_parser = period)]
        period: f64,
        #[command(flatten)]
        motion: Motion,
    },
    /// Print every pulse with its time
    #[command(
        after_help = "Example:\n  chipload steps --machine mill.toml --format csv part.nc > pulses.csv"
    )]
    Steps {
        #[arg(long, value_enum, default_value = "csv")]
        format: StepFormat,
        #[command(flatten)]
        motion: Motion,
    },
    /// Draw the tool path to scale, as a picture or as a page to explore
    #[command(after_help = "Examples:
  chipload plot --dialect gsk980tdc -o shaft.svg shaft.nc
  chipload plot --machine mill.toml -o part.html part.nc")]
    Plot {
        /// The file to write. Its ending picks the format
        #[arg(short, long, value_name = "OUT.svg|OUT.html", value_parser = PathBufValueParser::new().try_map(plot::Output::at))]
        output: plot::Output,
        #[command(flatten)]
        input: Input,
    },
    /// Write the final path as plain G-code, for LinuxCNC or grbl
    #[command(after_help = "Examples:
  chipload expand --dialect gsk218mc -o part.ngc part.nc
  chipload expand --machine cutters.toml --target grbl part.nc")]
    Expand {
        /// The control that is to run it
        #[arg(long, value_enum, default_value = "linuxcnc")]
        target: Target,
        /// The file to write, if all of the program can be said [default: standard output]
        #[arg(short, long, value_name = "OUT.ngc")]
        output: Option<PathBuf>,
        #[command(flatten)]
        input: Input,
    },
    /// Print a commented machine file with a control's factory settings
    #[command(after_help = "Example:\n  chipload init --dialect gsk218mc > mill.toml")]
    Init {
        /// The control
        #[arg(long, value_parser = DialectName)]
        dialect: Option<String>,
    },
    /// Print a shell's completion script
    #[command(after_help = "Examples:
  source <(chipload completions bash)
  chipload completions fish > ~/.config/fish/completions/chipload.fish")]
    Completions { shell: Shell },
}

#[derive(Args)]
pub struct Input {
    /// The control whose language the program is in [default: the machine file's]
    #[arg(long, value_parser = DialectName)]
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
    /// The step and direction lines, for a logic viewer
    Vcd,
    /// The compact schedule that the library reads back
    Bin,
}

/// Lists the dialects in help and completions, but takes any name: a wrong one gets a better answer later.
#[derive(Clone)]
struct DialectName;

impl TypedValueParser for DialectName {
    type Value = String;

    fn parse_ref(&self, _: &clap::Command, _: Option<&Arg>, value: &OsStr) -> Result<String, clap::Error> {
        Ok(value.to_string_lossy().into_owned())
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        Some(Box::new(
            Dialect::NAMES.iter().map(|&name| PossibleValue::new(name).help(suggest::control(name))),
        ))
    }
}

fn period(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|seconds| (1e-9..=1e9).contains(seconds))
        .ok_or("must be a positive number of seconds")
}
