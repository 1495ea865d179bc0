//! All that is particular to the MPS2 AN386 board, as QEMU emulates it. Replace this crate to port the firmware.
#![no_std]

pub mod emulation;
pub mod gpio;
pub mod system;
pub mod timers;
pub mod uart;

/// A memory-mapped register. Only this crate makes one, from an address in the board's manual.
#[derive(Clone, Copy)]
struct Register(usize);

impl Register {
    #[inline(always)]
    fn read(self) -> u32 {
        // SAFETY: the address is a device's, and aliases no Rust object.
        unsafe { (self.0 as *const u32).read_volatile() }
    }

    #[inline(always)]
    fn write(self, value: u32) {
        // SAFETY: as for `read`.
        unsafe { (self.0 as *mut u32).write_volatile(value) }
    }
}

/// Lets these interrupts through: bit `n` is interrupt `n`.
fn enable_interrupts(mask: u32) {
    // What the handlers use must be in memory first.
    core::sync::atomic::compiler_fence(core::sync::atomic::Ordering::SeqCst);
    Register(0xE000_E100).write(mask);
}

/// The handler of an interrupt.
pub type Handler = unsafe extern "C" fn();
/// The board's part of the vector table.
pub type Vectors = [Option<Handler>; 11];

/// The vectors, with these handlers for the timers. [`pulses!`] declares them.
pub const fn vectors([timer0, timer1, dual_timer, _]: [Handler; 4]) -> Vectors {
    let mut vectors: Vectors = [None; 11];
    vectors[0] = Some(uart::on_receive);
    (vectors[8], vectors[9], vectors[10]) = (Some(timer0), Some(timer1), Some(dual_timer));
    vectors
}
