//! Edge to relay on gpio-sim, in the guest. The subjects take turns.

use std::fs::File;
use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::os::unix::fs::FileExt;
use std::process::{Child, Command, Stdio};
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread::{self, sleep};
use std::time::{Duration, Instant};

use gpio_cdev::{EventRequestFlags, EventType, LineRequestFlags};

use crate::median;
use crate::pins::Chip;
use crate::support::{Daemon, Scratch, finish, project_file, shipped};

const EDGES: usize = 600;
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
    name: &'static str,
    pull: File,
    value: File,
}

impl Subject {
    fn new(name: &'static str, chip: &Chip, from: u32, to: u32) -> Self {
        Self {
            name,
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
    for first in (0..EDGES).step_by(run) {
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

fn daemon(rig: &str, from: u32, to: u32) -> Daemon {
    let input = format!("\ninputs:\n  probe: {{line: {from}, bias: pull-down, debounce: 0s}}\n");
    let rig = rig.replacen("\ninputs:\n", &input, 1).replacen(
        "\noutputs:\n",
        &format!("\noutputs:\n  copy: {{line: {to}, when: probe}}\n"),
        1,
    );
    Daemon::start(&[&Scratch::new().write("r.yaml", rig), "--assume-empty"])
}

/// line.yaml with a line for everything, on two more chips, and with every input at rest.
fn wired_line() -> String {
    let (mut part, mut lines) = ("", 0..);
    let text = shipped("rigs/line.yaml");
    let wired = text.lines().map(|line| {
        part = if line.starts_with(char::is_alphabetic) { line } else { part };
        let (name, rest) = line.split_once(": ").unwrap_or_default();
        match part {
            "inputs:" if !name.is_empty() && !name.contains('#') => {
                let kind = if rest.contains("open") { "active: low" } else { "bias: pull-down" };
                format!("{name}: {{chip: inputs, line: {}, {kind}}}", lines.next().unwrap())
            }
            "outputs:" if !name.is_empty() => format!(
                "{name}: {{chip: outputs, line: {}, {}",
                lines.next().unwrap() % 54,
                &rest[1..]
            ),
            _ => line.into(),
        }
    });
    wired.collect::<Vec<_>>().join("\n")
}

pub fn run() {
    keep_to_core(SUBJECTS_CORE);
    let (chip, _inputs, _outputs) = (Chip::header(), Chip::new("inputs"), Chip::new("outputs"));
    let (python, own) =
        (std::env::var("TREADLE_PYTHON").unwrap(), std::env::current_exe().unwrap());
    let script =
        |name| project_file(&format!("benches/python/with_{name}.py")).display().to_string();
    let mut rivals = [
        rival(own.to_str().unwrap(), "floor", &chip, 4, 5),
        rival(&python, &script("gpiod"), &chip, 6, 7),
        rival(&python, &script("gpiozero"), &chip, 8, 9),
    ];
    let bare = |uapi, from, to| {
        daemon(
            &format!("version: 1\nname: {uapi}\ngpio: {{uapi: {uapi}}}\ninputs:\n\noutputs:\n"),
            from,
            to,
        )
    };
    let (_v1, _v2) = (bare("v1", 10, 11), bare("v2", 12, 13));
    let floor = || Subject::new("the floor", &chip, 4, 5);
    let others =
        [("treadle, v1", 10), ("treadle, v2", 12), ("Python gpiod", 6), ("gpiozero on lgpio", 8)];
    compare(
        "one input and one output",
        &[floor()]
            .into_iter()
            .chain(others.map(|(name, from)| Subject::new(name, &chip, from, from + 1)))
            .collect::<Vec<_>>(),
    );
    let end = |rival: &mut Child| _ = rival.kill().and_then(|()| rival.wait()).unwrap();
    rivals[1..].iter_mut().for_each(end);

    let (line, ended) = (daemon(&wired_line(), 14, 15), AtomicBool::new(false));
    thread::scope(|scope| {
        for _ in 0..PANELS {
            let mut panel = TcpStream::connect(line.url.trim_start_matches("http://")).unwrap();
            panel.write_all(b"GET /api/v1/stream HTTP/1.0\r\n\r\n").unwrap();
            let ended = &ended;
            scope.spawn(move || {
                while !ended.load(Ordering::Relaxed) {
                    assert!(panel.read(&mut [0; 1 << 16]).unwrap() > 0)
                }
            });
        }
        scope.spawn(|| {
            for due in (1..)
                .map({
                    let began = Instant::now();
                    move |n| began + n * Duration::from_millis(100)
                })
                .take_while(|_| !ended.load(Ordering::Relaxed))
            {
                line.get("/metrics");
                sleep(due.saturating_duration_since(Instant::now()));
            }
        });
        compare(
            "line.yaml, its journal, 10 scrapes a second and 20 panels",
            &[floor(), Subject::new("treadle", &chip, 14, 15)],
        );
        ended.store(true, Ordering::Relaxed);
    });
    end(&mut rivals[0]);
    println!(
        "  resident afterwards: {:.1} MB",
        crate::commands::megabytes(line.pid().as_raw_pid(), "VmRSS").unwrap()
    );
}
