//! What the two sides tell each other besides runs. Each word has one writer, and only 32-bit loads and
//! stores are used, which every core has. Times and counts are their low 32 bits.

use core::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use core::sync::atomic::{AtomicU32, fence};

use gcode_ir::Axis;

use crate::{Cause, Halt, SpindleReading, Switch, Switches, Tick};

/// What the main side asks for. Counters wrap, and a change in one is a request.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Requests {
    pub(super) watched: Switches,
    pub(super) watches: u8,
    pub(super) resumes: u8,
    pub(super) halt: bool,
}

impl Requests {
    fn word(self) -> u32 {
        u32::from_le_bytes([
            self.watched.0.trailing_zeros() as u8,
            self.watches,
            self.resumes,
            self.halt.into(),
        ])
    }

    fn of(word: u32) -> Self {
        let [switch, watches, resumes, halt] = word.to_le_bytes();
        Self {
            watched: Switches(1_u32.checked_shl(switch.into()).unwrap_or(0)),
            watches,
            resumes,
            halt: halt != 0,
        }
    }
}

/// What the interrupt side last saw.
#[derive(Clone, Copy)]
pub(super) struct Report<const N: usize> {
    /// The requests that it has carried out.
    pub(super) served: Requests,
    pub(super) played: u32,
    pub(super) closed: Switches,
    pub(super) inputs: u32,
    pub(super) halt: Option<Halt>,
    pub(super) steps: [u32; N],
    pub(super) latched: Option<[u32; N]>,
    pub(super) spindle: Option<SpindleReading>,
}

const WORDS: usize = 9;
const LATCHED: u32 = 1 << 16;
const HAS_SPINDLE: u32 = 1 << 17;
const INDEXED: u32 = 1 << 18;

pub(super) struct Mailbox<const N: usize> {
    /// 31 bits of a time, and whether the axes rest then.
    horizon: AtomicU32,
    requests: AtomicU32,
    /// Odd while the report is being written.
    version: AtomicU32,
    words: [AtomicU32; WORDS],
    counts: [[AtomicU32; N]; 2],
}

impl<const N: usize> Mailbox<N> {
    pub(super) const fn new() -> Self {
        Self {
            horizon: AtomicU32::new(1),
            // No switch is watched.
            requests: AtomicU32::new(32),
            version: AtomicU32::new(0),
            words: [const { AtomicU32::new(0) }; WORDS],
            counts: [const { [const { AtomicU32::new(0) }; N] }; 2],
        }
    }

    pub(super) fn set_horizon(&self, time: u64, at_rest: bool) {
        self.horizon.store((time as u32) << 1 | u32::from(at_rest), Release);
    }

    /// The horizon, which is less than 2³¹ ticks past `last`, and whether the axes rest then.
    pub(super) fn horizon(&self, last: u32) -> (u32, bool) {
        let word = self.horizon.load(Acquire);
        (last.wrapping_add(word.wrapping_sub(last << 1) >> 1), word & 1 != 0)
    }

    pub(super) fn set_requests(&self, requests: Requests) {
        self.requests.store(requests.word(), Release);
    }

    pub(super) fn requests(&self) -> Requests {
        Requests::of(self.requests.load(Acquire))
    }

    #[inline]
    pub(super) fn set_report(&self, report: &Report<N>) {
        let flag = |flag: u32, is_set: bool| if is_set { flag } else { 0 };
        let flags = flag(LATCHED, report.latched.is_some())
            | flag(HAS_SPINDLE, report.spindle.is_some())
            | flag(INDEXED, report.spindle.is_some_and(|reading| reading.indexed));
        let (count, per_turn) =
            report.spindle.map_or((0, 0), |reading| (reading.count, reading.counts_per_turn));
        let words = [
            report.served.word(),
            report.played,
            report.closed.0,
            report.inputs,
            report.halt.map_or(0, halt_word),
            flags,
            count as u32,
            (count >> 32) as u32,
            per_turn,
        ];
        let version = self.version.load(Relaxed);
        self.version.store(version.wrapping_add(1), Relaxed);
        fence(Release);
        store(&self.words, &words);
        store(&self.counts[0], &report.steps);
        if let Some(latched) = &report.latched {
            store(&self.counts[1], latched);
        }
        self.version.store(version.wrapping_add(2), Release);
    }

    /// Reads again if the interrupt came in between. So it must not itself interrupt the interrupt side.
    pub(super) fn report(&self) -> Report<N> {
        loop {
            let version = self.version.load(Acquire);
            let [served, played, closed, inputs, halt, flags, low, high, per_turn] = load(&self.words);
            let (steps, latched) = (load(&self.counts[0]), load(&self.counts[1]));
            fence(Acquire);
            if version.is_multiple_of(2) && version == self.version.load(Relaxed) {
                let count = (u64::from(high) << 32 | u64::from(low)) as i64;
                let spindle = SpindleReading::new(Tick(0), count, per_turn, flags & INDEXED != 0);
                return Report {
                    served: Requests::of(served),
                    played,
                    closed: Switches(closed),
                    inputs,
                    halt: halt_of(halt),
                    steps,
                    latched: (flags & LATCHED != 0).then_some(latched),
                    spindle: (flags & HAS_SPINDLE != 0).then_some(spindle),
                };
            }
        }
    }
}

fn store<const M: usize>(cells: &[AtomicU32; M], words: &[u32; M]) {
    cells.iter().zip(words).for_each(|(cell, &word)| cell.store(word, Relaxed));
}

fn load<const M: usize>(cells: &[AtomicU32; M]) -> [u32; M] {
    core::array::from_fn(|index| cells[index].load(Relaxed))
}

fn halt_word(halt: Halt) -> u32 {
    let cause = match halt.cause {
        Cause::Requested => 1,
        Cause::EmergencyStop => 2,
        Cause::Underrun => 3,
        Cause::Late => 4,
        Cause::Device => 5,
        Cause::Limit(axis, end) => 6 + Switch::Limit(axis, end).index() as u32,
    };
    halt.moving.iter().fold(cause, |word, axis| word | 0x100 << axis.index())
}

fn halt_of(word: u32) -> Option<Halt> {
    let cause = match word & 0xFF {
        0 => return None,
        1 => Cause::Requested,
        2 => Cause::EmergencyStop,
        3 => Cause::Underrun,
        4 => Cause::Late,
        5 => Cause::Device,
        code => Switch::limit(code as usize - 6).map_or(Cause::Device, |(axis, end)| Cause::Limit(axis, end)),
    };
    Some(Halt::new(cause, Axis::ALL.into_iter().filter(|axis| word & 0x100 << axis.index() != 0).collect()))
}
