//! A folder for one test, in which the command runs.

use std::fs;
use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, Stdio};

use serde_json::Value;

pub const BRACKET: &str = include_str!("../../../examples/bracket.nc");
pub const MARKUP: &str =
    "</script></title></text><script>alert(1)</script><img src=x onerror=\"x\"> <!-- ]]> &amp;";
pub const CUTTER: &str = "dialect = 'gsk218mc'\noffsets.1.radius = 5";
pub const COMPENSATED: &str = "G00 X-20 Y-20\nG41 D1 G01 X0 Y0 F600\nY30\nX40\nY0\nX0\nG40 X-20 Y-20\nM30\n";

/// A lathe's shaft: a shoulder at a constant surface speed, then a tapered thread with another tool.
pub const SHAFT: &str = "T0101\nG50 S3000\nG96 S120 M03\nG00 X20 Z2\nG99 G01 Z-30 F0.2\nG02 X30 Z-35 R5\nG01 X40\n\
                         G00 Z2\nT0202\nG97 S400\nG00 X16\nG32 X22 Z-2 F1.6\nG00 X40\nM30\n";

pub struct Folder(PathBuf);

#[derive(Debug)]
pub struct Ran {
    pub status: i32,
    pub out: String,
    pub err: String,
}

impl Folder {
    /// An empty one, named after the test, with `program` as `part.nc`.
    pub fn with(program: impl AsRef<[u8]>) -> Self {
        let test = std::thread::current().name().unwrap().replace(':', "-");
        let path = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join("views").join(test);
        let _ = fs::remove_dir_all(&path);
        fs::create_dir_all(&path).unwrap();
        Self(path).and("part.nc", program)
    }

    pub fn and(self, name: &str, text: impl AsRef<[u8]>) -> Self {
        fs::write(self.0.join(name), text).unwrap();
        self
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.join(name)).unwrap()
    }

    pub fn count(&self) -> usize {
        fs::read_dir(&self.0).unwrap().count()
    }

    pub fn run(&self, arguments: &str) -> Ran {
        self.run_with(arguments, &[])
    }

    /// Its standard input is a pipe that carries `part.nc`.
    pub fn run_with(&self, arguments: &str, environment: &[(&str, &str)]) -> Ran {
        let mut command = Command::new(env!("CARGO_BIN_EXE_chipload"));
        command.args(arguments.split_whitespace()).current_dir(&self.0);
        command.env_remove("NO_COLOR").env_remove("CLICOLOR_FORCE").envs(environment.iter().copied());
        let mut child =
            command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        let (mut stdin, program) = (child.stdin.take().unwrap(), fs::read(self.0.join("part.nc")).unwrap());
        // It may end without reading.
        std::thread::spawn(move || stdin.write_all(&program).is_ok());
        let output = child.wait_with_output().unwrap();
        let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Ran { status: output.status.code().unwrap(), out, err }
    }
}

impl Ran {
    #[track_caller]
    pub fn ends(self, status: i32) -> Self {
        assert_eq!(self.status, status, "{self:?}");
        self
    }

    pub fn json_lines(&self) -> Vec<Value> {
        self.out.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }
}

pub fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}
