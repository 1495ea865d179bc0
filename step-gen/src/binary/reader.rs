//! Bytes to commands.

use gcode_ir::{Axis, Source, Sourced};

use super::bytes::Input;
use super::{ACTION, CHECKSUM, HORIZON, MAGIC, REST, SOURCE, VERSION, actions};
use crate::playback::Playback;
use crate::{Command, Direction, ScheduleError, StepRun, Tick};

/// Why bytes are not a schedule.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum FormatError {
    /// They do not begin as one does.
    #[error("this is not a step schedule")]
    NotASchedule,
    /// They are in another version of the format.
    #[error("the schedule has format version {0}, and only version 1 can be read")]
    Version(u8),
    /// The checksum is wrong.
    #[error("the schedule is damaged or cut short")]
    Checksum,
    /// The header or the record at this offset means nothing.
    #[error("the schedule makes no sense at byte {0}")]
    Malformed(usize),
    /// No backend could play it, or it ends while the axes are moving.
    #[error(transparent)]
    Unplayable(#[from] ScheduleError),
}

/// The commands of a schedule file. The whole file is checked before the first is given out, so a bad one
/// never moves a machine.
#[derive(Clone, Debug)]
pub struct ScheduleReader<'a> {
    input: Input<'a>,
    clock_rate: u32,
    steps_per_mm: [Option<f64>; 6],
    time: Tick,
    source: Source,
}

impl<'a> ScheduleReader<'a> {
    /// Checks `bytes`, which are a whole file.
    ///
    /// # Errors
    /// If they are anything but a sound schedule of format version 1.
    pub fn new(bytes: &'a [u8]) -> Result<Self, FormatError> {
        match bytes.strip_prefix(&MAGIC).and_then(<[u8]>::first) {
            Some(&VERSION) => {}
            Some(&version) => return Err(FormatError::Version(version)),
            None => return Err(FormatError::NotASchedule),
        }
        let (body, _) = bytes
            .split_last_chunk()
            .filter(|&(body, checksum)| CHECKSUM.checksum(body) == u32::from_le_bytes(*checksum))
            .ok_or(FormatError::Checksum)?;
        let reader = Self::after_header(body).ok_or(FormatError::Malformed(0))?;
        let (mut trial, mut playback) = (reader.clone(), Playback::<1>::new(reader.clock_rate));
        while !trial.input.0.is_empty() {
            let offset = body.len() - trial.input.0.len();
            let command = trial.next().ok_or(FormatError::Malformed(offset))?;
            playback.accept(&command)?;
            playback.play(command.time());
        }
        if playback.rests_at_horizon {
            Ok(reader)
        } else {
            Err(ScheduleError::Underrun(playback.horizon).into())
        }
    }

    fn after_header(body: &'a [u8]) -> Option<Self> {
        let mut input = Input(body.get(MAGIC.len() + 1..)?);
        let (clock_rate, axes) =
            (input.unsigned().filter(|&rate| rate > 0)?, input.byte().filter(|&axes| axes < 64)?);
        let mut steps_per_mm = [None; 6];
        for (index, scale) in steps_per_mm.iter_mut().enumerate() {
            if axes & 1 << index != 0 {
                *scale = Some(input.float().filter(|scale| scale.is_finite() && *scale > 0.0)?);
            }
        }
        Some(Self { input, clock_rate, steps_per_mm, time: Tick(0), source: Source::default() })
    }

    /// The ticks in a second that it was made for. Play it only on a backend with this clock.
    pub const fn clock_rate(&self) -> u32 {
        self.clock_rate
    }

    /// The pulses for each mm that it was made for. `None` if it has no such axis.
    pub const fn steps_per_mm(&self, axis: Axis) -> Option<f64> {
        self.steps_per_mm[axis.index()]
    }
}

impl Iterator for ScheduleReader<'_> {
    type Item = Command;

    fn next(&mut self) -> Option<Command> {
        let input = &mut self.input;
        let mut kind = input.byte()?;
        if kind == SOURCE {
            let file = input.unsigned()?;
            self.source =
                Source::at_line(self.source.line().wrapping_add_signed(input.signed()?)).in_file(file);
            kind = input.byte()?;
        }
        // A count is at most the ticks that have passed, so this also keeps counts within an `i64`.
        self.time = Tick(self.time.0.checked_add(input.unsigned()?).filter(|&time| time < 1 << 62)?);
        Some(match kind {
            HORIZON | REST => Command::Horizon { until: self.time, at_rest: kind == REST },
            ACTION => Command::Action(self.time, Sourced::new(self.source, actions::read(input)?)),
            _ => {
                let axis = *Axis::ALL.get(usize::from(kind / 2))?;
                let direction = [Direction::Forward, Direction::Backward][usize::from(kind % 2)];
                self.steps_per_mm[axis.index()]?;
                let (count, interval, add) = (input.unsigned()?, input.unsigned()?, input.signed()?);
                Command::Run(StepRun {
                    axis,
                    direction,
                    start: self.time,
                    interval,
                    add,
                    count,
                    source: self.source,
                })
            }
        })
    }
}
