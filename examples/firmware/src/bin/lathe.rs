//! The controller of the lathe. It links no other dialect.
#![no_std]
#![no_main]

board::pulses!(PULSES, 2);

#[cortex_m_rt::entry]
fn main() -> ! {
    controller::serve(controller::machines::lathe, PULSES)
}
