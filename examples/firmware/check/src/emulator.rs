//! One run of a firmware image in QEMU.

use std::io::{BufRead, BufReader, Write, read_to_string};
use std::path::Path;
use std::process::{Command, Stdio};
use std::thread;

use crate::Result;
use crate::pins::{Port, Strokes};

/// The board's ticks in a second.
pub const CLOCK_RATE: u32 = 25_000_000;
/// `shift=3` gives each instruction 8 ns, and a tick is 40 ns.
pub const INSTRUCTIONS_A_TICK: f64 = 5.0;

pub struct Run {
    pub strokes: Strokes,
    /// What it has sent on the UART.
    pub text: String,
}

impl Run {
    /// Runs `image` until it exits, with `input` on the UART.
    pub fn new(image: &Path, input: &str) -> Result<Self> {
        let mut qemu = Command::new("qemu-system-arm")
            .args("-M mps2-an386 -display none -monitor none -serial stdio -nic none -d unimp".split(' '))
            .args("-icount shift=3,sleep=off -semihosting-config enable=on,target=native -kernel".split(' '))
            .arg(image)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()?;
        let pipes = qemu.stdin.take().zip(qemu.stdout.take()).zip(qemu.stderr.take());
        let ((mut to_uart, from_uart), log) = pipes.ok_or("QEMU has no pipes")?;
        let mut port = Port::default();
        let text = thread::scope(|scope| -> Result<String> {
            scope.spawn(|| to_uart.write_all(input.as_bytes()));
            let text = scope.spawn(|| read_to_string(from_uart));
            for line in BufReader::new(log).lines() {
                let line = line?;
                if !port.follow(&line) && !line.contains("has no peer") {
                    qemu.kill()?;
                    return Err(format!("QEMU: {line}").into());
                }
            }
            Ok(text.join().map_err(|_| "the UART cannot be read")??)
        })?;
        if !qemu.wait()?.success() {
            return Err(format!("{} failed:\n{text}", image.display()).into());
        }
        Ok(Self { strokes: port.strokes, text })
    }

    /// The number that it has reported under `name`.
    pub fn number(&self, name: &str) -> Result<u64> {
        let value = self.text.lines().find_map(|line| line.strip_prefix(name)?.strip_prefix(' '));
        Ok(value.ok_or_else(|| format!("no `{name}` in:\n{}", self.text))?.parse()?)
    }

    /// The KiB of static data without the heap's arena, and the high-water marks of the heap and the stack.
    pub fn memory(&self) -> Result<[f64; 3]> {
        Ok([self.kib("statics")? - self.kib("heap_room")?, self.kib("heap")?, self.kib("stack")?])
    }

    /// A reported number of bytes, in KiB.
    pub fn kib(&self, name: &str) -> Result<f64> {
        Ok(self.number(name)? as f64 / 1024.0)
    }

    /// The same, of ticks, in instructions.
    pub fn instructions(&self, name: &str) -> Result<f64> {
        Ok(self.number(name)? as f64 * INSTRUCTIONS_A_TICK)
    }
}
