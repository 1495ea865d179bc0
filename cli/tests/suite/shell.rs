//! Runs the command, and reads what it prints.

use std::fs;
use std::io::Write;
use std::path::Path;
use std::process::{Child, Command, Stdio};

use serde_json::Value;

/// Each subcommand, with the options that it needs.
pub const SUBCOMMANDS: [&str; 5] =
    ["trace", "check", "run --json", "samples --period 0.01", "steps --format csv"];
const FOLDER: &str = env!("CARGO_TARGET_TMPDIR");

#[derive(Debug, PartialEq)]
pub struct Ran {
    pub status: i32,
    pub out: String,
    pub err: String,
}

/// Writes a file where the command runs. Each test uses names of its own.
pub fn write(name: &str, text: &str) {
    let path = Path::new(FOLDER).join(name);
    fs::create_dir_all(path.parent().unwrap()).unwrap();
    fs::write(path, text).unwrap();
}

pub fn read(name: &str) -> String {
    fs::read_to_string(Path::new(FOLDER).join(name)).unwrap()
}

/// Removes what an earlier run of the tests may have left.
pub fn remove(name: &str) {
    write(name, "");
    fs::remove_file(Path::new(FOLDER).join(name)).unwrap();
}

#[cfg(unix)]
pub fn link(target: &str, name: &str) {
    let path = Path::new(FOLDER).join(name);
    let _ = fs::remove_file(&path);
    std::os::unix::fs::symlink(target, path).unwrap();
}

pub fn spawn(arguments: &str) -> Child {
    fs::create_dir_all(FOLDER).unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_chipload"));
    command.args(arguments.split_whitespace()).current_dir(FOLDER);
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
}

/// Gives it `input`, which must fit in a pipe, and waits for its end.
pub fn complete(mut child: Child, input: &str) -> Ran {
    // It may have ended without reading.
    let _ = child.stdin.take().unwrap().write_all(input.as_bytes());
    let output = child.wait_with_output().unwrap();
    let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    Ran { status: output.status.code().unwrap(), out, err }
}

pub fn chipload(arguments: &str) -> Ran {
    complete(spawn(arguments), "")
}

/// Runs `program` from standard input, on the factory's GSK218MC.
pub fn mill(arguments: &str, program: &str) -> Ran {
    complete(spawn(&format!("{arguments} --dialect gsk218mc -")), program)
}

impl Ran {
    #[track_caller]
    pub fn done(self) -> Self {
        assert_eq!(self.status, 0, "{self:?}");
        self
    }

    pub fn json_lines(&self) -> Vec<Value> {
        self.out.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }

    pub fn json(&self) -> Value {
        serde_json::from_str(&self.out).unwrap()
    }

    /// The rows of a CSV that starts with `header`.
    #[track_caller]
    pub fn rows(&self, header: &str) -> Vec<Vec<&str>> {
        assert_eq!(self.out.lines().next(), Some(header));
        self.out.lines().skip(1).map(|row| row.split(',').collect()).collect()
    }

    #[track_caller]
    pub fn samples(&self) -> Vec<[f64; 4]> {
        let numbers = |row: &Vec<&str>| row.iter().map(|cell| cell.parse().unwrap()).collect::<Vec<f64>>();
        self.rows("t,X,Y,Z").iter().map(|row| numbers(row).try_into().unwrap()).collect()
    }
}
