//! The built program, from outside.

use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::process::Stdio;
use std::thread::sleep;
use std::time::Duration;

use crate::support::{Daemon, Scratch, run, shipped, treadle};
use crate::{median, seconds};

/// A figure of /proc/PID/status, in MB. `None` once the process has ended.
pub fn megabytes(pid: i32, field: &str) -> Option<f64> {
    let status = fs::read_to_string(format!("/proc/{pid}/status")).ok()?;
    let line = status.lines().find_map(|line| line.strip_prefix(field))?;
    Some(line.split_whitespace().nth(1)?.parse::<f64>().ok()? * 1024.0 / 1e6)
}

/// Trains of 50 axles, each change with two edges of bounce.
fn record(path: &str, rows: usize) {
    let mut file = BufWriter::new(File::create(path).unwrap());
    writeln!(file, "time_s,signal,value").unwrap();
    for row in 0..rows {
        let (change, edge) = (row / 3, row % 3);
        let (head, pedal, level) =
            (["w", "e"][change / 200 % 2], ["x", "y"][change % 2], (change % 4 < 2) != (edge == 1));
        writeln!(
            file,
            "{:.6},{head}{pedal},{}",
            0.01 * (change + 1) as f64 + 0.0001 * edge as f64,
            u8::from(level)
        )
        .unwrap();
    }
}

pub fn replay() {
    let scratch = Scratch::new();
    for rows in [1_200_000, 12_000_000] {
        record(&scratch.path("day.csv"), rows);
        let mut peak = 0.0;
        let mut once = || {
            let mut command = treadle();
            command.args([
                "replay",
                "rigs/single-section.yaml",
                &scratch.path("day.csv"),
                "--assume-empty",
            ]);
            let mut child = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
            while let Some(so_far) = megabytes(child.id() as i32, "VmHWM") {
                peak = so_far;
                sleep(Duration::from_millis(5));
            }
            assert!(child.wait().unwrap().success());
        };
        let taken = median((0..3).map(|_| seconds(&mut once)).collect());
        println!(
            "{rows} rows: {:.1} million a second, {peak:.1} MB at most",
            rows as f64 / taken / 1e6
        );
    }
}

pub fn trials() {
    let scratch = Scratch::new();
    scratch.write("line.yaml", shipped("rigs/line.yaml"));
    let day = scratch.write("day.yaml", "version: 1\nname: day\nrig: line.yaml\nassume_empty: false\ntimetable: true\nsteps: [wait: 24h]");
    let taken = median((0..3).map(|_| seconds(|| drop(run(&["trial", &day]).good()))).collect());
    println!("a day of line.yaml: {taken:.2} s, {:.0} times real time", 86_400.0 / taken);

    let (hour, mut table) = ("rigs/trials/line/an-hour.yaml", String::new());
    let taken = seconds(|| table = run(&["campaign", hour, "--out", &scratch.path("out")]).out);
    let rows = table.lines().last().expect("the campaign prints a table");
    println!("the campaign of {hour}: {taken:.1} s; {rows}");
}

fn cpu_seconds(pid: i32) -> f64 {
    let tasks = fs::read_dir(format!("/proc/{pid}/task"))
        .unwrap()
        .map(|task| fs::read_to_string(task.unwrap().path().join("schedstat")).unwrap());
    tasks.map(|line| line.split(' ').next().unwrap().parse::<f64>().unwrap() / 1e9).sum()
}

pub fn daemon() {
    let (scratch, line) = (Scratch::new(), shipped("rigs/line.yaml"));
    let idle = Daemon::start(&[
        &scratch.write("idle.yaml", line.split_once("  timetable:").unwrap().0),
        "--sim",
    ]);
    let pid = idle.pid().as_raw_pid();
    sleep(Duration::from_secs(2));
    idle.get("/metrics");
    let before = cpu_seconds(pid);
    sleep(Duration::from_secs(20));
    println!(
        "line.yaml with no trains: {:.1} MB, {:.2}% of a core",
        megabytes(pid, "VmRSS").unwrap(),
        (cpu_seconds(pid) - before) * 5.0
    );

    // A model railway, so that the edges come thick and fast: eight for each axle.
    let axles: Vec<_> = (0..100).map(|axle| format!("{}mm", 4 * axle)).collect();
    let rig = shipped("rigs/single-section.yaml").split_once("layout:").unwrap().0.replace("2ms", "50us")
        + &format!("layout:
  tracks: {{main: {{from: 0m, to: 100mm}}}}
  pedals: {{wx: {{at: 10mm, length: 2mm}}, wy: {{at: 11mm, length: 2mm}}, ex: {{at: 90mm, length: 2mm}}, ey: {{at: 91mm, length: 2mm}}}}
  trains: {{long: {{axles: [{}]}}}}
  timetable: [{{at: 0s, every: 400ms, run: {{train: long, speed: 2m/s}}}}]", axles.join(", "));
    let busy = Daemon::start(&[
        &scratch.write("busy.yaml", rig),
        "--sim",
        "--assume-empty",
        "--pace",
        "100",
        "--journal-limit",
        "16MiB",
    ]);
    for edges in [1e6, 5e6, 11e6] {
        while 8.0 * busy.metric(r#"section_axles_total{direction="out",section="block"}"#) < edges {
            sleep(Duration::from_millis(100));
        }
        println!(
            "after {} million edges: {:.1} MB",
            edges / 1e6,
            megabytes(busy.pid().as_raw_pid(), "VmRSS").unwrap()
        );
    }
}
