//! The clock, and the four timers whose interrupts make the pulses.

use core::cell::UnsafeCell;
use core::mem::MaybeUninit;
use core::sync::atomic::{AtomicBool, Ordering};
use core::time::Duration;

use step_gen::{Board, Drives, PinBackend, PinLink, Pulser, StepError, Switches};

use crate::gpio::{self, Pin};
use crate::{Handler, Register, enable_interrupts};

/// Ticks in a second.
pub const CLOCK_RATE: u32 = 25_000_000;
/// A pulse that is later than this halts the machine.
const LATENESS: Duration = Duration::from_micros(10);

const COUNTER: Register = Register(0x4002_8018);
/// The counts of timer 0, timer 1 and the first half of the dual timer.
const COUNTDOWNS: [Register; 3] = [Register(0x4000_0004), Register(0x4000_1004), Register(0x4000_2000)];
/// How many bytes after each count its interrupt is acknowledged.
const ACKNOWLEDGEMENTS: [usize; 3] = [8, 8, 12];
const SYSTICK_CONTROL: Register = Register(0xE000_E010);
const SYSTICK_RELOAD: Register = Register(0xE000_E014);
const SYSTICK_COUNT: Register = Register(0xE000_E018);

/// The clock, in ticks. It wraps.
#[inline(always)]
pub fn now() -> u32 {
    COUNTER.read()
}

/// It holds addresses, since a handler loads one in less time than it builds a constant.
struct Mps2 {
    counter: Register,
    countdowns: [Register; 3],
}

impl Board for Mps2 {
    const CHANNELS: usize = 4;

    fn clock_rate(&self) -> u32 {
        CLOCK_RATE
    }

    #[inline(always)]
    fn now(&mut self) -> u32 {
        self.counter.read()
    }

    /// These timers have no compare registers, so each counts down what is left.
    #[inline(always)]
    fn wake_at(&mut self, channel: usize, tick: u32) {
        let now = self.now();
        self.wake_after(channel, now, (tick.wrapping_sub(now) as i32).max(1) as u32);
    }

    /// It also acknowledges the channel's interrupt: every call of the pulser ends here.
    #[inline(always)]
    fn wake_after(&mut self, channel: usize, _: u32, ticks: u32) {
        if let Some(&count) = self.countdowns.get(channel) {
            Register(count.0 + ACKNOWLEDGEMENTS[channel]).write(1);
            count.write(ticks);
        } else {
            SYSTICK_RELOAD.write(ticks);
            SYSTICK_COUNT.write(0);
        }
    }

    #[inline(always)]
    fn switches(&mut self) -> Switches {
        gpio::switches()
    }
}

/// What the main loop and the interrupts share, for `N` axes. Choose one with [`pulses!`](crate::pulses).
// The pulser is first, so that the handlers reach it with short offsets.
#[repr(C)]
pub struct Pulses<const N: usize> {
    pulser: UnsafeCell<MaybeUninit<Pulser<'static, Pin, Pin, Mps2, N>>>,
    link: UnsafeCell<MaybeUninit<PinLink<N>>>,
    is_taken: AtomicBool,
}

// SAFETY: `start` runs once, and after it only handlers of one priority touch the pulser.
unsafe impl<const N: usize> Sync for Pulses<N> {}

impl<const N: usize> Pulses<N> {
    const fn new() -> Self {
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
        let (backend, pulser) =
            link.split(drives, gpio::drive_pins(), Mps2 { counter: COUNTER, countdowns: COUNTDOWNS })?;
        slot.write(pulser);
        // A channel for each axis and one for the beat. Nothing would acknowledge any other.
        enable_interrupts((((2 << N) - 1) & 0b111) << 8);
        if N == COUNTDOWNS.len() {
            SYSTICK_CONTROL.write(0b111);
        }
        Ok(backend)
    }

    /// # Safety
    /// Only the handler of `channel` may call it.
    #[inline(always)]
    unsafe fn on_timer(&self, channel: usize) {
        // SAFETY: `start` wrote it before it enabled the handlers, and they cannot interrupt one another.
        unsafe { (*self.pulser.get()).assume_init_mut() }.on_timer(channel);
    }
}

/// The pulses of `N` axes with their handlers, of which the linker keeps those that a binary names.
///
/// They are compiled here and not in the binary, which is optimised for size at any cost in speed.
pub struct Wiring<const N: usize>;

macro_rules! wiring {
    ($($axes:literal),+) => {$(
        const _: () = {
            static PULSES: Pulses<$axes> = Pulses::new();

            wiring!(@handlers timer0 0, timer1 1, dual_timer 2, systick 3);

            impl Wiring<$axes> {
                /// # Safety
                /// The handlers must be those of the same `N`, as [`pulses!`](crate::pulses) sees to.
                pub const unsafe fn pulses() -> &'static Pulses<$axes> {
                    &PULSES
                }

                /// Of timer 0, timer 1, the dual timer and SysTick.
                pub const HANDLERS: [Handler; 4] = [timer0, timer1, dual_timer, systick];
            }
        };
    )+};
    (@handlers $($handler:ident $channel:literal),+) => {$(
        #[inline(never)]
        unsafe extern "C" fn $handler() {
            // SAFETY: this is that channel's handler.
            unsafe { PULSES.on_timer($channel) }
        }
    )+};
}

wiring!(1, 2, 3);

/// Declares a static reference with this name to the [`Pulses`] of this many axes, and the interrupt vectors.
#[macro_export]
macro_rules! pulses {
    ($name:ident, $axes:literal) => {
        // SAFETY: the vectors follow, and a second set of them would not link.
        static $name: &$crate::timers::Pulses<$axes> = unsafe { $crate::timers::Wiring::<$axes>::pulses() };

        #[unsafe(link_section = ".vector_table.interrupts")]
        #[unsafe(no_mangle)]
        static __INTERRUPTS: $crate::Vectors = $crate::vectors($crate::timers::Wiring::<$axes>::HANDLERS);

        #[unsafe(no_mangle)]
        unsafe extern "C" fn SysTick() {
            // SAFETY: this is that interrupt.
            unsafe { $crate::timers::Wiring::<$axes>::HANDLERS[3]() }
        }
    };
}
