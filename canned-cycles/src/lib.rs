//! Expands typed CNC cycles into moves, lazily.
