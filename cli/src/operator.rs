//! `--event`: an operator who acts at set times.

use std::str::FromStr;
use std::time::Duration;

use chipload::Control;

use crate::terminal;

#[derive(Clone, Copy, Debug)]
pub struct TimedControl {
    time: Duration,
    control: Control,
}

impl TimedControl {
    pub fn may_end_the_run(&self) -> bool {
        use Control::*;
        matches!(self.control, Abort | Hold | SingleBlock(true) | FeedOverride(0.0) | RapidOverride(0.0))
    }
}

impl FromStr for TimedControl {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (seconds, command) =
            text.split_once(':').ok_or("write it as SECONDS:COMMAND, such as 1.5:hold")?;
        let time = seconds.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
        let within = |value: &str, highest: f64| {
            let number = value.parse().ok().filter(|number| (0.0..=highest).contains(number));
            number.ok_or(format!("`{value}` must be a number from 0 to {highest}"))
        };
        let control = match command.split_once('=').unwrap_or((command, "")) {
            ("hold", "") => Control::Hold,
            ("resume", "") => Control::Resume,
            ("abort", "") => Control::Abort,
            ("feed", percent) => Control::FeedOverride(within(percent, 200.0)? / 100.0),
            ("rapid", percent) => Control::RapidOverride(within(percent, 100.0)? / 100.0),
            ("single-block", state @ ("on" | "off")) => Control::SingleBlock(state == "on"),
            ("dry-run", "off") => Control::DryRun(None),
            ("dry-run", feed) => Control::DryRun(Some(within(feed, 1e6)? / 60.0)),
            _ => return Err(format!("`{command}` is not a command; see --help")),
        };
        Ok(Self { time: time.ok_or(format!("`{seconds}` is not a time in seconds"))?, control })
    }
}

/// The commands still to come, the next one last.
pub struct Operator(Vec<TimedControl>);

impl Operator {
    pub fn new(events: &[TimedControl]) -> Self {
        let mut events = events.to_vec();
        events.sort_by_key(|event| event.time);
        events.reverse();
        Self(events)
    }

    pub fn due(&mut self, now: Duration) -> Option<Control> {
        self.0.pop_if(|event| event.time <= now).map(|event| event.control)
    }

    /// Whether a machine that is paused at `now` stays so for ever. If so, the user is told.
    pub fn abandons(&self, now: Duration) -> bool {
        if self.0.is_empty() {
            let seconds = now.as_secs_f64();
            terminal::to_stderr(format_args!(
                "chipload: the machine is paused at {seconds:.3} s, and no later event resumes it"
            ));
        }
        self.0.is_empty()
    }
}
