//! A board in memory for the pin backend, which keeps every edge.

use std::cell::RefCell;
use std::time::Duration;

use embedded_hal::digital::{ErrorKind, ErrorType, OutputPin};
use gcode_ir::Axis;
use step_gen::{Bench, Board, Drive, Drives, PinBackend, PinLink, Pulser, Switches};

use crate::drives::timing;
use crate::motion::AXES;

pub const CLOCK: u32 = 25_000_000;
/// High, low, set-up and hold, in ticks.
pub const EDGES: [u64; 4] = [30, 25, 125, 100];

/// The second axis is inverted.
pub fn drives(steps_per_mm: [f64; 2]) -> Drives {
    let drive = |slot: usize| Drive::new(AXES[slot], steps_per_mm[slot]).with_inversion(slot == 1);
    Drives::of([0, 1].map(|slot| drive(slot).with_timing(timing(EDGES.map(|ticks| ticks * 40)))))
}

#[derive(Default)]
pub struct World {
    pub time: u64,
    /// When each channel of the timer fires.
    wakes: [Option<u64>; 3],
    /// The most ticks by which an interrupt comes late.
    pub jitter: u64,
    pub switches: Switches,
    pub is_broken: bool,
    /// For each axis's step and direction line, the time of each change. Lines start low.
    changes: [[Vec<u64>; 2]; 2],
}

impl World {
    /// Its timer wraps 20 ms after the start.
    pub fn new() -> RefCell<Self> {
        RefCell::new(Self { time: (1 << 32) - 500_000, ..Self::default() })
    }

    /// The time and the sign of each pulse, as a drive would see it. It checks every edge.
    pub fn pulses(&self, slot: usize) -> Vec<(u64, i8)> {
        let ([steps, turns], [high, low, setup, hold]) = (&self.changes[slot], EDGES);
        for (index, pair) in steps.windows(2).enumerate() {
            assert!(pair[1] - pair[0] >= [high, low][index % 2], "edges at {pair:?}");
        }
        let pulse = |edges: &[u64]| {
            let turned = turns.partition_point(|&turn| turn + setup <= edges[0]);
            assert!(turns.get(turned).is_none_or(|&turn| turn >= edges[1] + hold), "a turn near {edges:?}");
            (edges[0], if (turned % 2 == 1) != (slot == 1) { 1 } else { -1 })
        };
        steps.chunks(2).map(pulse).collect()
    }
}

pub struct Pin<'a>(&'a RefCell<World>, usize, usize);

impl ErrorType for Pin<'_> {
    type Error = ErrorKind;
}

impl Pin<'_> {
    fn set(&self, level: usize) -> Result<(), ErrorKind> {
        let world = &mut *self.0.borrow_mut();
        let changes = &mut world.changes[self.1][self.2];
        if world.is_broken {
            return Err(ErrorKind::Other);
        } else if changes.len() % 2 != level {
            changes.push(world.time);
        }
        Ok(())
    }
}

impl OutputPin for Pin<'_> {
    fn set_low(&mut self) -> Result<(), ErrorKind> {
        self.set(0)
    }

    fn set_high(&mut self) -> Result<(), ErrorKind> {
        self.set(1)
    }
}

/// A timer with `C` channels.
pub struct Timer<'a, const C: usize>(pub &'a RefCell<World>);

impl<const C: usize> Board for Timer<'_, C> {
    const CHANNELS: usize = C;

    fn clock_rate(&self) -> u32 {
        CLOCK
    }

    fn now(&mut self) -> u32 {
        self.0.borrow().time as u32
    }

    fn wake_at(&mut self, channel: usize, tick: u32) {
        let world = &mut *self.0.borrow_mut();
        world.wakes[..C][channel] =
            Some(world.time.wrapping_add_signed((tick.wrapping_sub(world.time as u32) as i32).into()));
    }

    fn switches(&mut self) -> Switches {
        self.0.borrow().switches
    }
}

pub fn pins(world: &RefCell<World>) -> [(Pin<'_>, Pin<'_>); 2] {
    [0, 1].map(|slot| (Pin(world, slot, 0), Pin(world, slot, 1)))
}

pub struct PinBench<'a, const C: usize> {
    pub world: &'a RefCell<World>,
    pub backend: PinBackend<'a, 2>,
    pub pulser: Pulser<'a, Pin<'a>, Pin<'a>, Timer<'a, C>, 2>,
}

impl<'a, const C: usize> PinBench<'a, C> {
    pub fn new<const Q: usize>(
        world: &'a RefCell<World>,
        link: &'a mut PinLink<2, Q>,
        drives: &Drives,
    ) -> Self {
        let (backend, pulser) = link.split(drives, pins(world), Timer(world)).unwrap();
        Self { world, backend, pulser }
    }
}

impl<'a, const C: usize> Bench for PinBench<'a, C> {
    type Backend = PinBackend<'a, 2>;

    fn backend(&mut self) -> &mut Self::Backend {
        &mut self.backend
    }

    fn wait(&mut self, time: Duration) {
        let end = self.world.borrow().time + time.as_nanos() as u64 / 40;
        loop {
            let mut world = self.world.borrow_mut();
            let (wake, channel) =
                (0..C).filter_map(|channel| Some((world.wakes[channel]?, channel))).min().unwrap();
            if wake > end {
                break;
            }
            (world.time, world.wakes[channel]) =
                (world.time.max(wake + wake * 7919 % 1009 % (world.jitter + 1)), None);
            drop(world);
            self.pulser.on_timer(channel);
            // A stray interrupt must do no harm.
            if wake % 7 == 0 {
                self.pulser.on_timer(channel);
            }
        }
        let world = &mut *self.world.borrow_mut();
        world.time = world.time.max(end);
    }

    fn counted(&mut self, axis: Axis) -> i64 {
        let slot = AXES.iter().position(|&fitted| fitted == axis).unwrap();
        self.world.borrow().pulses(slot).iter().map(|pulse| i64::from(pulse.1)).sum()
    }
}
