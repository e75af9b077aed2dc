//! Runs the built `treadle` as its users do.
#![allow(dead_code, reason = "each test program uses a part of this")]

mod daemon;
pub mod harness;

use std::path::PathBuf;
use std::process::Command;
use std::time::{Duration, Instant};

pub use daemon::Daemon;

pub fn treadle() -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_treadle"));
    command.current_dir(env!("CARGO_MANIFEST_DIR"));
    // A test must not write into the user's own journals.
    command.env(
        "XDG_STATE_HOME",
        format!(
            "{}/{}",
            env!("CARGO_TARGET_TMPDIR"),
            std::thread::current().name().unwrap_or("state")
        ),
    );
    command
}

#[derive(Debug)]
pub struct Outcome {
    pub status: Option<i32>,
    pub out: String,
    pub err: String,
}

pub fn run(args: &[&str]) -> Outcome {
    finish(treadle().args(args))
}

pub fn finish(command: &mut Command) -> Outcome {
    let output = command.output().unwrap();
    let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
    Outcome { status: output.status.code(), out: text(&output.stdout), err: text(&output.stderr) }
}

impl Outcome {
    /// Its standard output.
    #[track_caller]
    pub fn good(self) -> String {
        assert_eq!(self.status, Some(0), "{}\n{}", self.out, self.err);
        self.out
    }

    #[track_caller]
    pub fn fails(&self, status: i32, saying: &[&str]) {
        let said = format!("{}{}", self.out, self.err);
        assert_eq!(self.status, Some(status), "{said}");
        assert_has(&said, saying);
    }
}

#[track_caller]
pub fn assert_has(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "no `{part}` in:\n{text}");
    }
}

/// A folder that is removed with it.
pub struct Scratch(tempfile::TempDir);

impl Scratch {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> String {
        self.0.path().join(name).display().to_string()
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> String {
        std::fs::write(self.path(name), content).unwrap();
        self.path(name)
    }
}

pub fn project_file(path: &str) -> PathBuf {
    PathBuf::from(env!("CARGO_MANIFEST_DIR")).join(path)
}

pub fn shipped(path: &str) -> String {
    std::fs::read_to_string(project_file(path)).unwrap()
}

/// Waits far longer than is ever needed, so that a busy machine fails nothing.
pub fn comes_true(mut test: impl FnMut() -> bool) -> bool {
    let start = Instant::now();
    while start.elapsed() < Duration::from_secs(90) {
        if test() {
            return true;
        }
        std::thread::sleep(Duration::from_millis(10));
    }
    false
}
