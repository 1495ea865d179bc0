//! All that is particular to the MPS2 AN386 board, as QEMU emulates it. Replace this crate to port the firmware.
#![no_std]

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

unsafe extern "C" {
    fn timer0();
    fn timer1();
    fn dual_timer();
}

#[unsafe(link_section = ".vector_table.interrupts")]
#[unsafe(no_mangle)]
static __INTERRUPTS: [Option<unsafe extern "C" fn()>; 11] = {
    let mut vectors: [Option<unsafe extern "C" fn()>; 11] = [None; 11];
    vectors[0] = Some(uart::on_receive);
    vectors[8] = Some(timer0);
    vectors[9] = Some(timer1);
    vectors[10] = Some(dual_timer);
    vectors
};
