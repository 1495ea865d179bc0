//! The two lathe dialects, beyond what their `cases/` can say.

mod conics;
mod life;
mod pockets;
mod pulses;
