//! Interprets CNC part programs as a given control does, into a typed IR.
