//! The clock, and the four timers whose interrupts make the pulses.

use core::cell::UnsafeCell;
use core::mem::MaybeUninit;
use core::sync::atomic::{AtomicBool, Ordering};
use core::time::Duration;

use step_gen::{Board, Drives, PinBackend, PinLink, Pulser, StepError, Switches};

use crate::gpio::{self, Pin};
use crate::{Register, enable_interrupts};

/// Ticks in a second.
pub const CLOCK_RATE: u32 = 25_000_000;
/// A pulse that is later than this halts the machine.
const LATENESS: Duration = Duration::from_micros(10);

const COUNTER: Register = Register(0x4002_8018);
/// Timer 0, timer 1 and the first half of the dual timer: the count, and the acknowledgement.
const COUNTDOWNS: [[Register; 2]; 3] = [
    [Register(0x4000_0004), Register(0x4000_000C)],
    [Register(0x4000_1004), Register(0x4000_100C)],
    [Register(0x4000_2000), Register(0x4000_200C)],
];
const SYSTICK_CONTROL: Register = Register(0xE000_E010);
const SYSTICK_RELOAD: Register = Register(0xE000_E014);
const SYSTICK_COUNT: Register = Register(0xE000_E018);

/// The clock, in ticks. It wraps.
#[inline(always)]
pub fn now() -> u32 {
    COUNTER.read()
}

struct Mps2;

impl Board for Mps2 {
    const CHANNELS: usize = 4;

    fn clock_rate(&self) -> u32 {
        CLOCK_RATE
    }

    #[inline(always)]
    fn now(&mut self) -> u32 {
        now()
    }

    /// These timers have no compare registers, so each counts down what is left.
    #[inline(always)]
    fn wake_at(&mut self, channel: usize, tick: u32) {
        let left = (tick.wrapping_sub(now()) as i32).max(1) as u32;
        if let Some([count, _]) = COUNTDOWNS.get(channel) {
            count.write(left);
        } else {
            SYSTICK_RELOAD.write(left);
            SYSTICK_COUNT.write(0);
        }
    }

    fn switches(&mut self) -> Switches {
        gpio::switches()
    }
}

/// What the main loop and the interrupts share, for `N` axes. Declare it with [`pulses!`](crate::pulses).
pub struct Pulses<const N: usize> {
    is_taken: AtomicBool,
    link: UnsafeCell<MaybeUninit<PinLink<N>>>,
    pulser: UnsafeCell<MaybeUninit<Pulser<'static, Pin, Pin, Mps2, N>>>,
}

// SAFETY: `start` runs once, and after it only handlers of one priority touch the pulser.
unsafe impl<const N: usize> Sync for Pulses<N> {}

impl<const N: usize> Pulses<N> {
    /// # Safety
    /// There must be only one, and the four timer handlers must call its [`Pulses::on_timer`].
    pub const unsafe fn new() -> Self {
        Self {
            is_taken: AtomicBool::new(false),
            link: UnsafeCell::new(MaybeUninit::uninit()),
            pulser: UnsafeCell::new(MaybeUninit::uninit()),
        }
    }

    /// Starts the interrupts, and gives the main loop's side. It panics if it is called twice.
    #[inline(never)]
    pub fn start(&'static self, drives: &Drives) -> Result<PinBackend<'static, N>, StepError> {
        assert!(N <= COUNTDOWNS.len() && !self.is_taken.swap(true, Ordering::Relaxed));
        // SAFETY: this is the only call, and no interrupt is enabled yet.
        let (link, slot) = unsafe { (&mut *self.link.get(), &mut *self.pulser.get()) };
        for timer in [0x4000_0000, 0x4000_1000] {
            // The longest reload; then run, with the interrupt.
            Register(timer + 8).write(u32::MAX);
            Register(timer).write(0b1001);
        }
        // Run freely over 32 bits, with the interrupt.
        Register(0x4000_2008).write(0b1010_0010);
        let link = link.write(PinLink::new().with_lateness(LATENESS));
        let (backend, pulser) = link.split(drives, gpio::drive_pins(), Mps2)?;
        slot.write(pulser);
        enable_interrupts(0b111 << 8);
        if N == COUNTDOWNS.len() {
            SYSTICK_CONTROL.write(0b111);
        }
        Ok(backend)
    }

    /// # Safety
    /// Only the handler of `channel` may call it.
    #[inline(always)]
    pub unsafe fn on_timer(&self, channel: usize) {
        if let Some([_, acknowledgement]) = COUNTDOWNS.get(channel) {
            acknowledgement.write(1);
        }
        // SAFETY: `start` wrote it before it enabled the handlers, and they cannot interrupt one another.
        unsafe { (*self.pulser.get()).assume_init_mut() }.on_timer(channel);
    }
}

/// Declares the static [`Pulses`] with this name and this many axes, and its interrupt handlers.
#[macro_export]
macro_rules! pulses {
    ($name:ident, $axes:literal) => {
        // SAFETY: the handlers follow, and a second set of them would not link.
        static $name: $crate::timers::Pulses<$axes> = unsafe { $crate::timers::Pulses::new() };
        $crate::pulses!($name: timer0 0, timer1 1, dual_timer 2, SysTick 3);
    };
    ($name:ident: $($handler:ident $channel:literal),+) => {$(
        #[unsafe(no_mangle)]
        unsafe extern "C" fn $handler() {
            // SAFETY: this is that channel's handler.
            unsafe { $name.on_timer($channel) }
        }
    )+};
}
