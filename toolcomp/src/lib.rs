//! Streaming cutter and nose radius compensation with gouge detection.
