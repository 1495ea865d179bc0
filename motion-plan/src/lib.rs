//! A streaming, jerk-limited look-ahead motion planner in fixed memory.
