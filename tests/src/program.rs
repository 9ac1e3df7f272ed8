//! Running the program as a user does, in a directory of its own.

use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, Output, Stdio};

use serde_json::Value;
use tempfile::TempDir;

/// An empty working directory, and the program to run in it.
pub struct WorkDir {
    program: &'static str,
    directory: TempDir,
}

/// What a command left behind.
#[derive(Debug, PartialEq)]
pub struct Ended {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl WorkDir {
    pub fn new(program: &'static str) -> Self {
        let directory = TempDir::new().unwrap();
        Self { program, directory }
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.directory.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    /// The program with these arguments, which spaces separate, and a pipe on each stream.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(self.program);
        command
            .args(arguments.split_whitespace())
            .current_dir(&self.directory)
            .env_remove("CLICOLOR_FORCE")
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        command
    }

    pub fn run(&self, arguments: &str) -> Ended {
        self.feed(arguments, b"")
    }

    /// Runs with `input`, which must fit a pipe's buffer, on standard input.
    pub fn feed(&self, arguments: &str, input: &[u8]) -> Ended {
        let mut child = self.command(arguments).spawn().unwrap();
        child.stdin.take().unwrap().write_all(input).unwrap();
        child.wait_with_output().unwrap().into()
    }
}

impl From<Output> for Ended {
    fn from(output: Output) -> Self {
        Self {
            code: output.status.code(),
            stdout: String::from_utf8(output.stdout).unwrap(),
            stderr: String::from_utf8(output.stderr).unwrap(),
        }
    }
}

impl Ended {
    /// Standard output, after checking the exit code and that standard error is empty.
    #[track_caller]
    pub fn text(self, code: i32) -> String {
        let ending = (self.code, self.stderr.as_str());
        assert_eq!(ending, (Some(code), ""), "{}", self.stdout);
        self.stdout
    }

    #[track_caller]
    pub fn json(self, code: i32) -> Value {
        serde_json::from_str(&self.text(code)).unwrap()
    }

    /// Checks that the input was refused, with a message that has all these parts.
    #[track_caller]
    pub fn refused(self, parts: &[&str]) {
        let ending = (self.code, self.stdout.as_str());
        assert_eq!(ending, (Some(2), ""), "{}", self.stderr);
        for part in parts {
            assert!(self.stderr.contains(part), "no {part} in {}", self.stderr);
        }
    }
}
