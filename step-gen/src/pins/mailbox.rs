//! What the two sides tell each other besides runs. Each word has one writer, and only 32-bit loads and
//! stores are used, which every core has. Times and counts are their low 32 bits.

use core::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use core::sync::atomic::{AtomicU32, fence};

use gcode_ir::Axis;

use crate::{Cause, Halt, SpindleReading, Switch, Switches, Tick};

/// What the main side asks for, a byte each: the switch to watch, a count of watches, a count of resumes,
/// and whether to halt. The counts wrap, and a change in one is a request.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Requests(u32);

impl Requests {
    pub(super) const NONE: Self = Self(NO_SWITCH as u32);

    pub(super) fn watched(self) -> Switches {
        Switches(1_u32.checked_shl(self.0 & 0xFF).unwrap_or(0))
    }

    pub(super) fn watches(self) -> u8 {
        self.0.to_le_bytes()[1]
    }

    pub(super) fn resumes(self) -> u8 {
        self.0.to_le_bytes()[2]
    }

    pub(super) fn halts(self) -> bool {
        self.0.to_le_bytes()[3] != 0
    }

    pub(super) fn watching(self, switch: Option<Switch>, watches: u8) -> Self {
        let [_, _, resumes, halt] = self.0.to_le_bytes();
        Self(u32::from_le_bytes([
            switch.map_or(NO_SWITCH, |switch| switch.index() as u8),
            watches,
            resumes,
            halt,
        ]))
    }

    pub(super) fn halting(self) -> Self {
        Self(self.0 | 1 << 24)
    }

    pub(super) fn resuming(self) -> Self {
        let [switch, watches, resumes, _] = self.0.to_le_bytes();
        Self(u32::from_le_bytes([switch, watches, resumes.wrapping_add(1), 0]))
    }
}

/// What the interrupt side sees anew at each beat.
pub(super) struct Beat<const N: usize> {
    pub(super) played: u32,
    pub(super) closed: Switches,
    pub(super) inputs: u32,
    pub(super) steps: [u32; N],
    pub(super) spindle: Option<SpindleReading>,
}

/// The part of its report that seldom changes.
pub(super) struct Status<const N: usize> {
    /// The requests that it has carried out.
    pub(super) served: Requests,
    pub(super) halt: Option<Halt>,
    pub(super) latched: Option<[u32; N]>,
}

const NO_SWITCH: u8 = 32;
const HAS_SPINDLE: u32 = 1;
const INDEXED: u32 = 2;

pub(super) struct Mailbox<const N: usize> {
    /// 31 bits of a time, and whether the axes rest then.
    horizon: AtomicU32,
    requests: AtomicU32,
    /// Odd while the report is being written.
    version: AtomicU32,
    /// The time played, the switches, the inputs and the spindle's flags.
    beat: [AtomicU32; 4],
    /// The spindle's count in two halves, and its counts in a turn.
    spindle: [AtomicU32; 3],
    /// The requests served, the halt, and whether there is a latch.
    status: [AtomicU32; 3],
    steps: [AtomicU32; N],
    latched: [AtomicU32; N],
}

impl<const N: usize> Mailbox<N> {
    pub(super) const fn new() -> Self {
        Self {
            horizon: AtomicU32::new(1),
            requests: AtomicU32::new(Requests::NONE.0),
            version: AtomicU32::new(0),
            beat: zeros(),
            spindle: zeros(),
            status: zeros(),
            steps: zeros(),
            latched: zeros(),
        }
    }

    pub(super) fn set_horizon(&self, time: u64, at_rest: bool) {
        self.horizon.store((time as u32) << 1 | u32::from(at_rest), Release);
    }

    /// The horizon, which is less than 2³¹ ticks past `last`, and whether the axes rest then.
    #[inline(always)]
    pub(super) fn horizon(&self, last: u32) -> (u32, bool) {
        let word = self.horizon.load(Acquire);
        (last.wrapping_add(word.wrapping_sub(last << 1) >> 1), word & 1 != 0)
    }

    pub(super) fn set_requests(&self, requests: Requests) {
        self.requests.store(requests.0, Release);
    }

    #[inline(always)]
    pub(super) fn requests(&self) -> Requests {
        Requests(self.requests.load(Acquire))
    }

    /// `status` is `None` if that has not changed.
    #[inline(always)]
    pub(super) fn set_report(&self, beat: &Beat<N>, status: Option<&Status<N>>) {
        let version = self.version.load(Relaxed);
        self.version.store(version.wrapping_add(1), Relaxed);
        fence(Release);
        let mut flags = 0;
        if let Some(SpindleReading { count, counts_per_turn, indexed, .. }) = beat.spindle {
            flags = if indexed { HAS_SPINDLE | INDEXED } else { HAS_SPINDLE };
            store(&self.spindle, &[count as u32, (count >> 32) as u32, counts_per_turn]);
        }
        let [played, closed, inputs, spindle] = &self.beat;
        played.store(beat.played, Relaxed);
        closed.store(beat.closed.0, Relaxed);
        inputs.store(beat.inputs, Relaxed);
        spindle.store(flags, Relaxed);
        store(&self.steps, &beat.steps);
        if let Some(status) = status {
            self.set_status(status);
        }
        self.version.store(version.wrapping_add(2), Release);
    }

    #[cold]
    #[inline(never)]
    fn set_status(&self, Status { served, halt, latched }: &Status<N>) {
        store(&self.status, &[served.0, halt.map_or(0, halt_word), latched.is_some().into()]);
        store(&self.latched, &latched.unwrap_or([0; N]));
    }

    /// Reads again if the interrupt came in between. So it must not itself interrupt the interrupt side.
    pub(super) fn report(&self) -> (Beat<N>, Status<N>) {
        loop {
            let version = self.version.load(Acquire);
            let ([played, closed, inputs, flags], [low, high, per_turn]) =
                (load(&self.beat), load(&self.spindle));
            let ([served, halt, is_latched], steps, latched) =
                (load(&self.status), load(&self.steps), load(&self.latched));
            fence(Acquire);
            if version.is_multiple_of(2) && version == self.version.load(Relaxed) {
                let count = (u64::from(high) << 32 | u64::from(low)) as i64;
                let spindle = (flags != 0).then_some(SpindleReading::new(
                    Tick(0),
                    count,
                    per_turn,
                    flags & INDEXED != 0,
                ));
                let latched = (is_latched != 0).then_some(latched);
                return (
                    Beat { played, closed: Switches(closed), inputs, steps, spindle },
                    Status { served: Requests(served), halt: halt_of(halt), latched },
                );
            }
        }
    }
}

const fn zeros<const M: usize>() -> [AtomicU32; M] {
    [const { AtomicU32::new(0) }; M]
}

#[inline(always)]
fn store<const M: usize>(cells: &[AtomicU32; M], words: &[u32; M]) {
    for index in 0..M {
        cells[index].store(words[index], Relaxed);
    }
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
