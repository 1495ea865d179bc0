//! The jobs that are whole programs: our command, and LinuxCNC's `rs274`.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use chipload_benches::{MILL, programs};

/// A folder with a raster program and the mill's machine file.
pub struct Files(PathBuf);

impl Files {
    pub fn new(lines: u32) -> Self {
        let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("raster-{lines}"));
        fs::create_dir_all(&folder).unwrap();
        fs::write(folder.join("raster.nc"), programs::raster(lines)).unwrap();
        fs::write(folder.join("mill.toml"), MILL).unwrap();
        Self(folder)
    }

    pub fn chipload(&self, subcommand: &str) -> Command {
        let mut command = Command::new(Path::new(env!("CARGO_TARGET_TMPDIR")).join("../release/chipload"));
        command.args([subcommand, "--machine"]).arg(self.0.join("mill.toml")).arg(self.0.join("raster.nc"));
        command
    }

    /// It keeps files in its home, so it gets ours.
    pub fn rs274(&self) -> Command {
        let mut command = Command::new("rs274");
        command
            .arg("-g")
            .arg(self.0.join("raster.nc"))
            .arg("/dev/null")
            .env("HOME", &self.0)
            .current_dir(&self.0);
        command
    }
}

/// Runs `command` with no input or output. `false` if it is not installed.
pub fn run(command: &mut Command) -> bool {
    let status = command.stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null()).status();
    status.inspect(|status| assert!(status.success(), "{command:?} failed")).is_ok()
}

/// The most memory that `command` held, in MiB, where GNU time is installed.
pub fn peak_memory(command: &Command) -> Option<f64> {
    let output =
        Command::new("time").args(["-f", "%M"]).arg(command.get_program()).args(command.get_args()).output();
    let output = output.ok().filter(|output| output.status.success())?;
    Some(String::from_utf8_lossy(&output.stderr).lines().last()?.parse::<f64>().ok()? / 1024.0)
}
