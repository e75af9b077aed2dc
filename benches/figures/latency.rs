//! Edge to relay on gpio-sim, in the guest. The subjects take turns.
//! `TREADLE_BASELINE` names another release's binary, which then takes its turns too.

use std::fs::File;
use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::os::unix::fs::FileExt;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread::{self, Scope, sleep};
use std::time::{Duration, Instant};

use gpio_cdev::{EventRequestFlags, EventType, LineRequestFlags};

use crate::median;
use crate::pins::Chip;
use crate::support::{Daemon, Scratch, finish, project_file, shipped};

/// The edges of one turn are slow or quick together, so it is the turns that steady a median.
const TURNS: usize = 600;
const RUN: usize = 10;
const REST: Duration = Duration::from_millis(8);
const PANELS: usize = 20;
/// On a shared core the watcher would see the relay move only when the subject had gone back to sleep.
const WATCHERS_CORE: &str = "0";
const SUBJECTS_CORE: &str = "1";

/// A bare blocking loop that copies one line to another.
pub fn floor(device: &str, from: u32, to: u32) {
    let mut chip = gpio_cdev::Chip::new(device).unwrap();
    let relay = chip.get_line(to).unwrap().request(LineRequestFlags::OUTPUT, 0, "floor").unwrap();
    let edges = chip
        .get_line(from)
        .unwrap()
        .events(LineRequestFlags::INPUT, EventRequestFlags::BOTH_EDGES, "floor")
        .unwrap();
    println!("ready");
    edges.for_each(|edge| {
        relay.set_value(u8::from(edge.unwrap().event_type() == EventType::RisingEdge)).unwrap()
    });
}

struct Subject {
    name: String,
    pull: File,
    value: File,
}

impl Subject {
    fn new(name: &str, chip: &Chip, from: u32, to: u32) -> Self {
        Self {
            name: name.into(),
            pull: File::options().write(true).open(chip.file(from, "pull")).unwrap(),
            value: File::open(chip.file(to, "value")).unwrap(),
        }
    }

    /// Microseconds from the order to move the input until the output is seen to follow.
    fn edge(&self, high: bool) -> f64 {
        let (began, mut value) = (Instant::now(), [0; 2]);
        self.pull.write_at(if high { b"pull-up" } else { b"pull-down" }, 0).unwrap();
        while self.value.read_at(&mut value, 0).is_ok() && (value[0] == b'1') != high {
            assert!(began.elapsed().as_secs() < 20, "{} does not follow", self.name);
        }
        began.elapsed().as_secs_f64() * 1e6
    }
}

/// For the main thread, and all that it starts from now on.
fn keep_to_core(core: &str) {
    finish(Command::new("taskset").args(["-cp", core, &std::process::id().to_string()])).good();
}

/// Each subject's median. In its turn, a subject gets a rest and then `run` edges back to back.
fn medians(subjects: &[Subject], run: usize) -> Vec<f64> {
    let (mut times, mut random) = (vec![Vec::new(); subjects.len()], fastrand::Rng::with_seed(1));
    let mut order: Vec<_> = (0..subjects.len()).collect();
    for first in (0..TURNS * run).step_by(run) {
        random.shuffle(&mut order);
        for &turn in &order {
            sleep(REST);
            times[turn].extend((first..first + run).map(|edge| subjects[turn].edge(edge % 2 == 0)));
        }
    }
    times.into_iter().map(median).collect()
}

fn compare(title: &str, subjects: &[Subject]) {
    keep_to_core(WATCHERS_CORE);
    let columns = [medians(subjects, 1), medians(subjects, RUN)];
    keep_to_core(SUBJECTS_CORE);
    println!("{title}\n{:20}{:>24}{:>24}", "", "from rest", "back to back");
    for (index, subject) in subjects.iter().enumerate() {
        let cell = |medians: &Vec<f64>| {
            format!("{:8.0} us {:5.2} floors", medians[index], medians[index] / medians[0])
        };
        println!("  {:18}{}", subject.name, columns.iter().map(cell).collect::<String>());
    }
}

/// At the daemon's own real-time priority, so that none is at a disadvantage.
fn rival(program: &str, first: &str, chip: &Chip, from: u32, to: u32) -> Child {
    let mut command = Command::new("chrt");
    command.args([
        "--fifo",
        "40",
        program,
        first,
        &chip.device,
        &from.to_string(),
        &to.to_string(),
    ]);
    command
        .env("PYTHONPATH", std::env::var("TREADLE_PYTHON_LIBRARIES").unwrap())
        .current_dir("/tmp");
    let mut child = command.stdout(Stdio::piped()).spawn().unwrap();
    assert_eq!(
        BufReader::new(child.stdout.take().unwrap()).lines().next().unwrap().unwrap(),
        "ready"
    );
    child
}

/// This build, and the baseline if there is one.
fn programs() -> Vec<(&'static str, PathBuf)> {
    let baseline = std::env::var_os("TREADLE_BASELINE").map(|path| {
        let found = std::fs::canonicalize(&path);
        ("baseline", found.unwrap_or_else(|error| panic!("TREADLE_BASELINE={path:?}: {error}")))
    });
    [("treadle", env!("CARGO_BIN_EXE_treadle").into())].into_iter().chain(baseline).collect()
}

/// Runs the rig with one more input, on the line `from`, and copies that to the next line.
fn daemon(program: &Path, rig: &str, from: u32, scratch: &Scratch) -> Daemon {
    let input = format!("\ninputs:\n  probe: {{line: {from}, bias: pull-down, debounce: 0s}}\n");
    let output = format!("\noutputs:\n  copy: {{line: {}, when: probe}}\n", from + 1);
    let rig = rig.replacen("\ninputs:\n", &input, 1).replacen("\noutputs:\n", &output, 1);
    let rig = scratch.write(&format!("{from}.yaml"), rig);
    Daemon::spawn(
        Command::new(program)
            .args(["run", &rig, "--assume-empty", "--listen", "127.0.0.1:0"])
            .env("XDG_STATE_HOME", scratch.path(&from.to_string())),
    )
}

/// line.yaml with a line for everything, on two more chips, and with every input at rest.
fn wired_line([inputs, outputs]: &[String; 2]) -> String {
    let (mut part, mut lines) = ("", 0..);
    let text = shipped("rigs/line.yaml");
    let wired = text.lines().map(|line| {
        part = if line.starts_with(char::is_alphabetic) { line } else { part };
        let (name, rest) = line.split_once(": ").unwrap_or_default();
        match part {
            "inputs:" if !name.is_empty() && !name.contains('#') => {
                let kind = if rest.contains("open") { "active: low" } else { "bias: pull-down" };
                format!("{name}: {{chip: {inputs}, line: {}, {kind}}}", lines.next().unwrap())
            }
            "outputs:" if !name.is_empty() => format!(
                "{name}: {{chip: {outputs}, line: {}, {}",
                lines.next().unwrap() % 54,
                &rest[1..]
            ),
            _ => line.into(),
        }
    });
    wired.collect::<Vec<_>>().join("\n")
}

/// Keeps the panels open and scrapes the metrics, until `ended` is set.
fn load<'a>(scope: &'a Scope<'a, '_>, daemon: &'a Daemon, ended: &'a AtomicBool) {
    for _ in 0..PANELS {
        let mut panel = TcpStream::connect(daemon.url.trim_start_matches("http://")).unwrap();
        panel.write_all(b"GET /api/v1/stream HTTP/1.0\r\n\r\n").unwrap();
        scope.spawn(move || {
            while !ended.load(Ordering::Relaxed) {
                assert!(panel.read(&mut [0; 1 << 16]).unwrap() > 0)
            }
        });
    }
    scope.spawn(move || {
        let mut due = Instant::now();
        while !ended.load(Ordering::Relaxed) {
            daemon.get("/metrics");
            due += Duration::from_millis(100);
            sleep(due.saturating_duration_since(Instant::now()));
        }
    });
}

fn end(rival: &mut Child) {
    rival.kill().and_then(|()| rival.wait()).unwrap();
}

fn bare(chip: &Chip, floor: Subject, scratch: &Scratch) {
    let (mut subjects, mut daemons) = (vec![floor], Vec::new());
    let mut lines = [10, 12, 16, 18].into_iter();
    for (name, program) in programs() {
        for (uapi, from) in ["v1", "v2"].into_iter().zip(&mut lines) {
            let rig =
                format!("version: 1\nname: {uapi}\ngpio: {{uapi: {uapi}}}\ninputs:\n\noutputs:\n");
            daemons.push(daemon(&program, &rig, from, scratch));
            subjects.push(Subject::new(&format!("{name}, {uapi}"), chip, from, from + 1));
        }
    }
    let python = std::env::var("TREADLE_PYTHON").unwrap();
    let scripts = [("Python gpiod", "gpiod", 6), ("gpiozero on lgpio", "gpiozero", 8)];
    let mut rivals = scripts.map(|(name, library, from)| {
        let script = project_file(&format!("benches/python/with_{library}.py"));
        subjects.push(Subject::new(name, chip, from, from + 1));
        rival(&python, script.to_str().unwrap(), chip, from, from + 1)
    });
    compare("one input and one output", &subjects);
    rivals.iter_mut().for_each(end);
}

fn loaded(chip: &Chip, floor: Subject, scratch: &Scratch) {
    let (mut subjects, mut chips, mut daemons) = (vec![floor], Vec::new(), Vec::new());
    for ((name, program), from) in programs().into_iter().zip([20, 22]) {
        let labels = ["inputs", "outputs"].map(|side| format!("{name}-{side}"));
        chips.extend(labels.iter().map(|label| Chip::new(label)));
        daemons.push((name, daemon(&program, &wired_line(&labels), from, scratch)));
        subjects.push(Subject::new(name, chip, from, from + 1));
    }
    let ended = AtomicBool::new(false);
    thread::scope(|scope| {
        daemons.iter().for_each(|(_, daemon)| load(scope, daemon, &ended));
        compare("line.yaml, its journal, 10 scrapes a second and 20 panels", &subjects);
        ended.store(true, Ordering::Relaxed);
    });
    for (name, daemon) in daemons {
        let resident = crate::commands::megabytes(daemon.pid().as_raw_pid(), "VmRSS").unwrap();
        println!("  {name}, resident afterwards: {resident:.1} MB");
    }
}

pub fn run() {
    keep_to_core(SUBJECTS_CORE);
    let (chip, scratch, own) = (Chip::header(), Scratch::new(), std::env::current_exe().unwrap());
    let mut bare_loop = rival(own.to_str().unwrap(), "floor", &chip, 4, 5);
    let floor = || Subject::new("the floor", &chip, 4, 5);
    bare(&chip, floor(), &scratch);
    loaded(&chip, floor(), &scratch);
    end(&mut bare_loop);
}
