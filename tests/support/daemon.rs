use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::sync::{Arc, Mutex};

use rustix::process::{Pid, Signal, kill_process};

use super::{comes_true, treadle};

/// `treadle run` on a free port of loopback. It is killed when dropped.
pub struct Daemon {
    child: Child,
    log: Arc<Mutex<String>>,
    pub url: String,
}

impl Daemon {
    pub fn start(args: &[&str]) -> Self {
        Self::spawn(treadle().arg("run").args(args).args(["--listen", "127.0.0.1:0"]))
    }

    pub fn spawn(command: &mut Command) -> Self {
        let mut child = command.stderr(Stdio::piped()).spawn().unwrap();
        let (lines, log) = (BufReader::new(child.stderr.take().unwrap()).lines(), Arc::default());
        let mut daemon = Self { child, log: Arc::clone(&log), url: String::new() };
        std::thread::spawn(move || {
            lines.map_while(Result::ok).for_each(|line| *log.lock().unwrap() += &(line + "\n"));
        });
        comes_true(|| daemon.log().contains("listening on ") || daemon.log().contains("error: "));
        daemon.url = address(&daemon.log());
        daemon
    }

    /// For one whose log the caller reads, or does not.
    pub fn adopt(child: Child, first_line: &str) -> Self {
        Self { child, log: Arc::default(), url: address(first_line) }
    }

    pub fn log(&self) -> String {
        self.log.lock().unwrap().clone()
    }

    #[track_caller]
    pub fn await_log(&self, text: &str) {
        assert!(comes_true(|| self.log().contains(text)), "no `{text}` in:\n{}", self.log());
    }

    pub fn get(&self, route: &str) -> String {
        let agent = ureq::Agent::config_builder().proxy(None).build().new_agent();
        agent
            .get(format!("{}{route}", self.url))
            .call()
            .unwrap()
            .body_mut()
            .read_to_string()
            .unwrap()
    }

    pub fn ctl(&self, words: &str) -> super::Outcome {
        super::finish(treadle().args(["ctl", "--bench", &self.url]).args(words.split(' ')))
    }

    /// `series` is as it is served, less `treadle_`.
    #[track_caller]
    pub fn metric(&self, series: &str) -> f64 {
        let (metrics, start) = (self.get("/metrics"), format!("treadle_{series} "));
        let value = metrics.lines().find_map(|line| line.strip_prefix(&start));
        value.unwrap_or_else(|| panic!("no {series} in:\n{metrics}")).parse().unwrap()
    }

    pub fn value(&self, signal: &str) -> i64 {
        self.metric(&format!("signal{{signal=\"{signal}\"}}")) as i64
    }

    #[track_caller]
    pub fn await_value(&self, signal: &str, value: i64) {
        let came = comes_true(|| self.value(signal) == value);
        assert!(came, "{signal} is {}, not {value}:\n{}", self.value(signal), self.log());
    }

    pub fn pid(&self) -> Pid {
        Pid::from_child(&self.child)
    }

    pub fn signal(&self, signal: Signal) {
        kill_process(self.pid(), signal).unwrap();
    }

    /// Its exit status, once it ends.
    pub fn wait(&mut self) -> Option<i32> {
        assert!(comes_true(|| self.child.try_wait().unwrap().is_some()), "{}", self.log());
        self.child.wait().unwrap().code()
    }
}

impl Drop for Daemon {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

fn address(log: &str) -> String {
    let (_, rest) = log.split_once("listening on ").unwrap_or_else(|| panic!("{log}"));
    rest.split_whitespace().next().unwrap().into()
}
