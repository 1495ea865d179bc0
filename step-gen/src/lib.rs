//! Turns a trajectory into integer step runs for a pluggable backend.
