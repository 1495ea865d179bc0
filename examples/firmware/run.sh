#!/usr/bin/env bash
# Builds the firmware, runs it in QEMU, and exits 0 only if its pulses agree with the host's.
set -euo pipefail
cd "$(dirname "$0")"
export CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-$PWD/target}

if ! command -v qemu-system-arm >/dev/null; then
    echo "Install qemu-system-arm." >&2
    exit 2
fi
source toolchain.sh

for_chip build --locked --release --package controller
# By itself, or it would share the controller's `alloc` features.
for_chip build --locked --release --package bare
cargo build --locked --package check
# A firmware that hangs must not hang its caller.
timeout 900 "$CARGO_TARGET_DIR/debug/check" "$CARGO_TARGET_DIR/$target/release"
