//! UART 0. Received bytes wait in a ring; when that is full the UART is left unread, which holds the sender back.

use core::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use core::sync::atomic::{AtomicU8, AtomicUsize};

use crate::{Register, enable_interrupts};

const DATA: Register = Register(0x4000_4000);
const STATE: Register = Register(0x4000_4004);
const ACKNOWLEDGEMENT: Register = Register(0x4000_400C);
const RING_BYTES: usize = 512;

/// The byte that ends a text: Ctrl-D.
pub const END: u8 = 4;

static RING: [AtomicU8; RING_BYTES] = [const { AtomicU8::new(0) }; RING_BYTES];
static WRITTEN: AtomicUsize = AtomicUsize::new(0);
static READ: AtomicUsize = AtomicUsize::new(0);

/// Starts it at 230,400 baud.
pub fn start() {
    Register(0x4000_4010).write(crate::timers::CLOCK_RATE / 230_400);
    // Send, receive, and interrupt on receipt, at a priority below that of the pulses.
    Register(0x4000_4008).write(0b1011);
    Register(0xE000_E400).write(0x80);
    enable_interrupts(1);
}

pub(crate) extern "C" fn on_receive() {
    ACKNOWLEDGEMENT.write(0b10);
    let written = WRITTEN.load(Relaxed);
    if STATE.read() & 0b10 != 0 && written.wrapping_sub(READ.load(Acquire)) < RING_BYTES {
        RING[written % RING_BYTES].store(DATA.read() as u8, Relaxed);
        WRITTEN.store(written.wrapping_add(1), Release);
    }
}

/// The next byte, if one has come.
pub fn receive() -> Option<u8> {
    let read = READ.load(Relaxed);
    let byte = (read != WRITTEN.load(Acquire)).then(|| RING[read % RING_BYTES].load(Relaxed))?;
    READ.store(read.wrapping_add(1), Release);
    if WRITTEN.load(Acquire).wrapping_sub(read) >= RING_BYTES {
        // The handler may have left a byte in the UART, and nothing else would call it again.
        Register(0xE000_E200).write(1);
    }
    Some(byte)
}

/// How many bytes have come in all. It wraps.
pub(crate) fn received() -> usize {
    WRITTEN.load(Acquire)
}

pub(crate) fn is_full() -> bool {
    received().wrapping_sub(READ.load(Relaxed)) == RING_BYTES
}

/// Whether the ring is full, or holds the [`END`] of a text.
pub fn is_primed() -> bool {
    let read = READ.load(Relaxed);
    let count = received().wrapping_sub(read);
    is_full() || (0..count).any(|index| RING[read.wrapping_add(index) % RING_BYTES].load(Relaxed) == END)
}

/// Sends `text`, and waits until the UART has taken it.
pub fn send(text: &str) {
    text.bytes().for_each(send_byte);
}

fn send_byte(byte: u8) {
    while STATE.read() & 1 != 0 {}
    DATA.write(byte.into());
}

/// Sends a line with a name and a number.
pub fn report(name: &str, value: u64) {
    send(name);
    send(" ");
    for place in (0..=value.checked_ilog10().unwrap_or(0)).rev() {
        send_byte(b'0' + (value / 10_u64.pow(place) % 10) as u8);
    }
    send("\n");
}
