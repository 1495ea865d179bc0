//! From a CNC part program to jerk-limited motor pulses.
