//! The compiled firmware in simavr, with a gear on its STEP pins and its UART on a pty.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, ChildStdout, Command, Stdio};

pub struct Harness {
    child: Child,
    answers: BufReader<ChildStdout>,
    pub port: String,
}

impl Harness {
    /// The gear starts `away` teeth from rest.
    pub fn start(steps_per_tooth: u32, away: u32) -> Self {
        let built = |path| format!("{}/{path}", env!("CARGO_MANIFEST_DIR"));
        let mut command = Command::new(built("tests/system/board/build/harness"));
        command.args([
            built("firmware/build/treadle-board.elf"),
            steps_per_tooth.to_string(),
            away.to_string(),
        ]);
        let started = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn();
        let mut child = started.expect("`tests/system/run firmware` builds the harness");
        let mut harness = Self {
            answers: BufReader::new(child.stdout.take().unwrap()),
            child,
            port: String::new(),
        };
        harness.port = harness.answer();
        harness
    }

    fn answer(&mut self) -> String {
        let mut line = String::new();
        self.answers.read_line(&mut line).unwrap();
        line.trim().into()
    }

    pub fn tell(&mut self, command: &str) -> String {
        writeln!(self.child.stdin.as_ref().unwrap(), "{command}").unwrap();
        self.answer()
    }

    /// One figure of what the harness has measured on the pins.
    pub fn report(&mut self, name: &str) -> f64 {
        let report = self.tell("report");
        let figure =
            report.split(' ').find_map(|figure| figure.strip_prefix(name)?.strip_prefix('='));
        figure.unwrap_or_else(|| panic!("no {name} in {report}")).parse().unwrap()
    }
}

impl Drop for Harness {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}
