# Sourced. Defines `for_chip`, which runs a cargo command for the Cortex-M4.
target=thumbv7em-none-eabihf

if [[ -d $(rustc --print target-libdir --target $target) ]]; then
    for_chip() { cargo "$1" --target $target "${@:2}"; }
elif [[ -x /usr/bin/cargo && -d $(/usr/bin/rustc --print sysroot)/lib/rustlib/src/rust/library ]]; then
    # Debian's compiler builds `core` from source, but lacks the linker that rustup's has.
    linker_folder=$(rustc --print target-libdir)/../bin
    for_chip() {
        PATH=$PATH:$linker_folder RUSTC_BOOTSTRAP=1 RUSTC=/usr/bin/rustc \
            /usr/bin/cargo "$1" -Zbuild-std=core,alloc --target $target "${@:2}"
    }
else
    echo "Run \`rustup target add $target\`, or install Debian's rustc-web, cargo-web and rust-web-src." >&2
    exit 2
fi
