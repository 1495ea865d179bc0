//! Sleeping, stopping, and how much memory is in use.

use core::arch::asm;

use crate::{gpio, timers, uart};

/// Sleeps through about `ticks`, but for the interrupts. Gives the ticks in which nothing ran.
pub fn sleep(ticks: u32) -> u32 {
    let (start, mut asleep) = (timers::now(), 0);
    loop {
        // SAFETY: interrupts are masked only until one is due, so that its handler does not count as sleep.
        unsafe { asm!("cpsid i") };
        let before = timers::now();
        // SAFETY: it only waits.
        unsafe { asm!("wfi") };
        let after = timers::now();
        // SAFETY: they were enabled before.
        unsafe { asm!("cpsie i") };
        asleep += after.wrapping_sub(before);
        if after.wrapping_sub(start) >= ticks {
            return asleep;
        }
    }
}

/// Stops everything, and ends the emulator through semihosting.
pub fn exit(is_success: bool) -> ! {
    // SAFETY: nothing runs after this.
    unsafe { asm!("cpsid i") };
    gpio::switch_off();
    let reason: usize = if is_success { 0x20026 } else { 0x20023 };
    // SAFETY: SYS_EXIT touches no memory, and this never returns.
    unsafe {
        asm!("mov r1, {0}", "movs r0, #0x18", "bkpt 0xab", "2: b 2b", in(reg) reason, options(noreturn))
    }
}

#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    gpio::switch_off();
    uart::send("panic\n");
    exit(false)
}

#[cortex_m_rt::exception]
unsafe fn HardFault(_: &cortex_m_rt::ExceptionFrame) -> ! {
    exit(false)
}

/// Reports the bytes of flash, of static data, of the stack's room, and the most of that ever used.
pub fn report_memory() {
    unsafe extern "C" {
        static __sidata: u32;
        static __sdata: u32;
        static __edata: u32;
        static __sheap: u32;
        static _stack_end: u32;
        static _stack_start: u32;
    }
    let [image, data, data_end, statics_end, bottom, top] = [
        &raw const __sidata,
        &raw const __sdata,
        &raw const __edata,
        &raw const __sheap,
        &raw const _stack_end,
        &raw const _stack_start,
    ]
    .map(|symbol| symbol as usize);
    // SAFETY: the start-up code has painted the whole stack, so every word of it can be read.
    let is_touched = |&address: &usize| unsafe { (address as *const u32).read_volatile() } != 0xcccc_cccc;
    let deepest = (bottom..top).step_by(4).find(is_touched).unwrap_or(top);
    uart::report("flash", (image + data_end - data) as u64);
    uart::report("statics", (statics_end - data) as u64);
    uart::report("stack_room", (top - bottom) as u64);
    uart::report("stack", (top - deepest) as u64);
}
