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
