//! What only the emulator needs. **Leave it out on a real board**: at 230,400 baud the ring takes 22 ms to fill, and a
//! poll that is held up so long can let the pulses' queue run dry.
//!
//! QEMU feeds the UART from a second thread, on the host's schedule, while the chip's clock counts instructions. On a
//! busy host the text would come late, and the machine would brake for it. Only sleep waits for that thread: it is the
//! one that moves a sleeping chip's clock on, to the next event of any timer.

use core::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use crate::timers::CLOCK_RATE;
use crate::{Register, system, uart};

/// In ticks: how far the clock moves for each turn of the feeding thread.
const STEP: u32 = CLOCK_RATE / 1_000_000;
/// A byte takes a few turns, so this many ticks without one mean that the sender has no more.
const SILENCE: u32 = 20 * STEP;

/// The second half of the dual timer.
const STEP_PERIOD: Register = Register(0x4000_2020);
const STEP_CONTROL: Register = Register(0x4000_2028);

/// How many bytes had come when the sender last fell silent.
static SILENT_AT: AtomicUsize = AtomicUsize::new(0);

/// Sleeps until the UART's ring is full or the sender is silent. Gives the ticks in which nothing ran.
pub fn await_text() -> u32 {
    if uart::is_full() || uart::received() == SILENT_AT.load(Relaxed) {
        return 0;
    }
    STEP_PERIOD.write(STEP);
    // Run periodically over 32 bits, with no interrupt.
    STEP_CONTROL.write(0b1100_0010);
    let (mut asleep, mut last_byte) = (0, 0);
    while !uart::is_full() {
        let received = uart::received();
        asleep += system::sleep(0);
        if uart::received() != received {
            last_byte = asleep;
        } else if asleep - last_byte >= SILENCE {
            SILENT_AT.store(received, Relaxed);
            break;
        }
    }
    STEP_CONTROL.write(0);
    asleep
}
