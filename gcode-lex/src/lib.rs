//! G-code bytes to tokens with spans and exact decimals, without allocating.
