use std::process::Command;

use crate::support::{Daemon, Scratch, finish};

#[test]
fn promtool_finds_nothing_wrong_with_the_metrics() {
    let (daemon, scratch) = (Daemon::start(&["rigs/single-section.yaml", "--sim"]), Scratch::new());
    let metrics = daemon.get("/metrics");
    assert!(metrics.lines().all(|line| line.starts_with('#') || line.starts_with("treadle_")));
    let served = std::fs::File::open(scratch.write("metrics", metrics)).unwrap();
    finish(Command::new("promtool").args(["check", "metrics"]).stdin(served)).good();
}
