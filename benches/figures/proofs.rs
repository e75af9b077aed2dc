//! `treadle verify`, on rigs of each kind and on stations that grow.

use std::path::Path;
use std::process::Stdio;
use std::time::{Duration, Instant};

use serde_json::Value;
use treadle::{Shape, station};

use crate::commands::megabytes;
use crate::support::{Scratch, run, treadle};

/// Counted sections in a line, each of which shares a head with the next.
fn line_of_sections(count: usize) -> String {
    let each = |last: usize, line: fn(usize) -> String| (0..=last).map(line).collect::<String>();
    format!(
        "version: 1\nname: sections\ninputs:\n  key: {{active: low}}\n{}heads:\n{}sections:\n{}",
        each(count, |n| format!("  x{n}: {{}}\n  y{n}: {{}}\n")),
        each(count, |n| format!("  h{n}: {{pedals: [x{n}, y{n}]}}\n")),
        each(count - 1, |n| format!(
            "  s{n}: {{in: h{n}, out: h{}, reset: {{key: key}}}}\n",
            n + 1
        )),
    )
}

/// A section of three heads, which shares one of them with a section of two.
const SHARED_HEAD: &str = "version: 1
name: fork
inputs: {ax: {}, ay: {}, bx: {}, by: {}, cx: {}, cy: {}, dx: {}, dy: {}, key: {active: low}}
heads: {a: {pedals: [ax, ay]}, b: {pedals: [bx, by]}, c: {pedals: [cx, cy]}, d: {pedals: [dx, dy]}}
sections:
  throat: {in: [a], out: [b, c], reset: {key: key}}
  platform: {in: [b], out: [d], reset: {key: key}}
";

fn measure(scratch: &Scratch, rig: &str, more: &[&str]) {
    let (json, began, mut peak) = (scratch.path("out.json"), Instant::now(), 0.0);
    let mut command = treadle();
    command.args(["verify", rig, "--json", "--out", &scratch.path("trials")]).args(more);
    command.stdout(std::fs::File::create(&json).unwrap()).stderr(Stdio::null());
    let mut child = command.spawn().unwrap();
    while child.try_wait().unwrap().is_none() {
        peak = megabytes(child.id() as i32, "VmHWM").unwrap_or(peak);
        std::thread::sleep(Duration::from_millis(10));
    }
    let taken = began.elapsed().as_secs_f64();
    let all: Value = serde_json::from_slice(&std::fs::read(json).unwrap()).unwrap();
    let promises = || all["promises"].as_array().unwrap().iter();
    let most = |key: &str| promises().filter_map(|it| it[key].as_u64()).max().unwrap_or(0);
    let [proved, violated, open] = ["proved", "violated", "not proved"]
        .map(|verdict| promises().filter(|it| it["verdict"] == verdict).count());
    println!(
        "{} {}: {taken:.1} s, {peak:.0} MB; {proved} proved, {violated} violated, {open} not proved; \
         at most {} states or {} gates",
        Path::new(rig).file_name().unwrap().display(),
        more.join(" "),
        most("states"),
        most("gates"),
    );
}

pub fn of_rigs() {
    let scratch = &Scratch::new();
    measure(scratch, "rigs/single-section.yaml", &["--faults", "1"]);
    measure(scratch, &scratch.write("100-sections.yaml", line_of_sections(100)), &[]);
    measure(scratch, &scratch.write("shared-head.yaml", SHARED_HEAD), &[]);
    for rig in ["single-section", "line", "loop", "junction"] {
        measure(scratch, &format!("rigs/{rig}.yaml"), &[]);
    }
    for rig in ["loop", "twelve-routes", "relay-loop", "relay-loop-with-a-race"] {
        measure(scratch, &format!("tests/faults/proofs/{rig}.yaml"), &[]);
    }
    let data = std::env::var("TREADLE_DATA").unwrap_or("../shared/data".into());
    for name in ["swtbahn-lite.yaml", "swtbahn-standard.yaml"] {
        let path = format!("{data}/stations/{name}");
        match std::fs::read_to_string(&path) {
            Ok(plan) => {
                measure(scratch, &scratch.write(name, plan + &run(&["routes", &path]).good()), &[])
            }
            Err(error) => println!("{path} is not measured: {error}"),
        }
    }
}

pub fn of_growing_stations() {
    let scratch = &Scratch::new();
    let loops = [5, 10, 20].map(Shape::Loops);
    let ladders = [(2, 2), (3, 2), (3, 3)].map(|(lines, fan)| Shape::Ladders { lines, fan });
    for (kind, shapes) in [("loops", loops), ("ladders", ladders)] {
        for text in shapes.map(station) {
            let routes = run(&["routes", &scratch.write("plan.yaml", &text), "--json"]).good();
            let routes = serde_json::from_str::<Vec<Value>>(&routes).unwrap().len();
            measure(
                scratch,
                &scratch.write(&format!("{kind}-with-{routes}-routes.yaml"), text),
                &[],
            );
        }
    }
}
