//! The controller of the mill. It links no other dialect.
#![no_std]
#![no_main]

board::pulses!(PULSES, 3);

#[cortex_m_rt::entry]
fn main() -> ! {
    controller::serve(controller::machines::mill, PULSES)
}
