use rustix::process::Signal;

use crate::support::{Daemon, Scratch, run, shipped};

#[test]
fn a_simulated_train_sweeps_the_section_and_shows_in_the_metrics() {
    let scratch = Scratch::new();
    let rig = shipped("rigs/single-section.yaml");
    let (rig, _) = rig.split_once("  timetable:").unwrap();
    let quick = "  trains: {trolley: {axles: [0m, 2m]}}
  timetable:
    - {at: 0.1s, press: key}
    - {at: 0.2s, run: {train: trolley, speed: 200km/h}}";
    let mut daemon = Daemon::start(&[&scratch.write("r.yaml", format!("{rig}{quick}")), "--sim"]);
    daemon.await_value("line_clear", 1);
    for direction in ["in", "out"] {
        assert_eq!(
            daemon.metric(&format!(
                "section_axles_total{{direction=\"{direction}\",section=\"block\"}}"
            )),
            2.0
        );
    }
    assert_eq!(daemon.metric(r#"section_resets_total{by="key",section="block"}"#), 1.0);
    assert_eq!(daemon.metric(r#"section_state{section="block",state="clear"}"#), 1.0);
    assert_eq!(daemon.metric(r#"relay_operations_total{kind="output",relay="line_clear"}"#), 1.0);
    daemon.await_log("block is clear: every axle was counted out");
    daemon.signal(Signal::TERM);
    assert_eq!(daemon.wait(), Some(0));
}

#[test]
fn a_rigs_name_stays_text_in_the_metrics() {
    let scratch = Scratch::new();
    let daemon =
        Daemon::start(&[&scratch.write("r.yaml", "version: 1\nname: \"a\\\"} 9\\nb\""), "--sim"]);
    assert!(daemon.get("/metrics").contains(r#"rig="a\"} 9\nb""#));
}

#[test]
fn a_missing_chip_is_hardware_trouble() {
    let scratch = Scratch::new();
    let rig = shipped("rigs/figure-1.yaml") + "gpio: {chip: " + &scratch.path("gpiochip9") + "}";
    let outcome = run(&["run", &scratch.write("r.yaml", rig), "--listen", "127.0.0.1:0"]);
    outcome.fails(3, &["GPIO chip not found", "--sim"]);
}

#[test]
fn a_port_that_is_taken_gets_its_cure() {
    let taken = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
    let address = taken.local_addr().unwrap().to_string();
    run(&["run", "rigs/figure-1.yaml", "--sim", "--listen", &address]).fails(3, &["--listen"]);
}

#[test]
fn every_signal_that_would_end_or_suspend_it_stops_it_in_order() {
    // From signal(7): all but KILL and STOP, and those that do nothing by default. 32 and 33 are libc's.
    let harmless = [
        Signal::KILL,
        Signal::STOP,
        Signal::CHILD,
        Signal::CONT,
        Signal::PIPE,
        Signal::URG,
        Signal::WINCH,
    ];
    let is_ending = |number: &i32| harmless.iter().all(|signal| signal.as_raw() != *number);
    for number in (1..=31).chain([34, 64]).filter(is_ending) {
        let mut daemon = Daemon::start(&["rigs/figure-1.yaml", "--sim", "--journal-limit", "0"]);
        let kill = format!("kill -{number} {}", daemon.pid().as_raw_nonzero());
        assert!(std::process::Command::new("sh").args(["-c", &kill]).status().unwrap().success());
        assert_eq!(daemon.wait(), Some(0), "signal {number}");
        daemon.await_log("with every output at its safe level");
    }
}
