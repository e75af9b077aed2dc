//! Signals and routes in replay, in the journal, through `ctl` and the API, and in the metrics.

use std::fs;

use rustix::process::Signal;
use serde_json::{Value, json};

use crate::support::{Daemon, Scratch, assert_has, comes_true, run, shipped};

const LOOP: &str = "rigs/loop.yaml";

/// The loop with no timetable, after the wait that follows its start.
fn idle(scratch: &Scratch, more: &[&str]) -> Daemon {
    let rig = shipped(LOOP).replace("approach_time: 60s", "approach_time: 1s");
    let rig = scratch.write("loop.yaml", rig.split_once("  timetable:").unwrap().0);
    let daemon = Daemon::start(&[&[&rig, "--sim", "--pace", "30"], more].concat());
    assert!(comes_true(|| get(&daemon, "signals")["time"].as_f64().unwrap() > 3.0));
    daemon
}

fn get(daemon: &Daemon, route: &str) -> Value {
    serde_json::from_str(&daemon.get(&format!("/api/v1/{route}"))).unwrap()
}

fn command(daemon: &Daemon, verb: &str, target: &str) -> (u16, String) {
    let config = ureq::Agent::config_builder().proxy(None).http_status_as_error(false).build();
    let request = config.new_agent().post(format!("{}/api/v1/commands", daemon.url));
    let body = json!({"command": verb, "target": target}).to_string();
    let mut answer = request.content_type("application/json").send(body).unwrap();
    (answer.status().as_u16(), answer.body_mut().read_to_string().unwrap())
}

fn journals(folder: &str) -> Vec<String> {
    let paths = fs::read_dir(folder).unwrap().map(|it| it.unwrap().path().display().to_string());
    let mut files: Vec<_> = paths.filter(|path| path.ends_with(".journal")).collect();
    files.sort();
    files
}

#[test]
fn a_recording_of_a_key_and_a_train_replays_as_a_route() {
    // Levels: the key and the detection are active low. Each input has a debounce of 5 ms.
    let resting = "tc_aw,0 tc_tw,0 tc_t1,0 tc_t2,0 tc_te,0 tc_ae,0 p1_n,0 p1_r,1 p2_n,0 p2_r,1";
    let resting: String = resting.split(' ').map(|level| format!("0,{level}\n")).collect();
    let recording = format!(
        "time_s,signal,value\n{resting}0,west_loop_key,1
1,west_loop_key,0\n1.1,p1_n,1\n1.2,west_loop_key,1\n4,p1_r,0
10,tc_aw,1\n20,tc_tw,1\n21,tc_aw,0\n25,tc_t2,1\n26,tc_tw,0\n40,tc_t2,0\n"
    );
    let scratch = Scratch::new();
    let (file, signals) = (scratch.write("day.csv", recording), "p1_to_r,home_w_go,t2.held");
    let out = run(&["replay", LOOP, &file, "--assume-empty", "--signals", signals]).good();
    let mut changes: Vec<_> = out.lines().skip(4).collect();
    let mut expected = [
        "1.005000,t2.held,1",
        "1.005000,p1_to_r,1",
        "4.005000,p1_to_r,0",
        "4.005000,home_w_go,1",
        "20.000000,home_w_go,0",
        "28.005000,t2.held,0",
    ];
    changes.sort();
    expected.sort();
    assert_eq!(changes, expected);

    let after_a_start = run(&["replay", LOOP, &file, "--signals", "p1_to_r,home_w_go"]).good();
    assert!(!after_a_start.contains(",1\n"), "{after_a_start}");
}

#[test]
fn routes_are_worked_with_ctl_and_counted_in_the_metrics() {
    let scratch = Scratch::new();
    let daemon = idle(&scratch, &[]);
    daemon.ctl("route west_loop").good();
    daemon.ctl("route west_main").fails(1, &["refused: the route west_loop holds t"]);
    daemon.ctl("route west_lop").fails(2, &["did you mean `west_loop`"]);
    daemon.ctl("press east_loop_key").good();
    daemon.await_log("the route east_loop was refused: the route west_loop holds t2");
    daemon.await_value("home_w_go", 1);
    let status = run(&["status", "--bench", &daemon.url]).good();
    assert_has(&status, &["west_loop", "home_w", "no route is set"]);
    for (series, value) in [
        (r#"route_requests_total{result="granted",route="west_loop"}"#, 1.0),
        (r#"route_requests_total{result="refused",route="west_loop"}"#, 0.0),
        (r#"route_requests_total{result="refused",route="west_main"}"#, 1.0),
        (r#"route_requests_total{result="refused",route="east_loop"}"#, 1.0),
        (r#"route_state{route="west_loop",state="set"}"#, 1.0),
        (r#"signal_aspect{aspect="proceed",signal="home_w"}"#, 1.0),
        (r#"signal_aspect{aspect="clear",signal="home_w"}"#, 0.0),
        (r#"section_state{section="t2",state="clear"}"#, 1.0),
    ] {
        assert_eq!(daemon.metric(series), value, "{series}");
    }

    daemon.ctl("run up 60km/h").good();
    daemon.await_value("t2.occupied", 1);
    daemon.await_value("west_loop.holding", 0);
    assert_eq!(daemon.metric(r#"section_state{section="t2",state="occupied"}"#), 1.0);
    assert_eq!(daemon.metric(r#"route_state{route="west_loop",state="holding"}"#), 0.0);
    daemon.ctl("route west_main").good();
    daemon.ctl("cancel west_main").good();
    daemon.await_value("west_main.holding", 0);
}

#[test]
fn the_api_grants_refuses_and_gives_the_reason_for_a_signal_at_stop() {
    let scratch = Scratch::new();
    let daemon = idle(&scratch, &[]);
    assert_eq!(command(&daemon, "route", "west_main").0, 200);
    let (status, answer) = command(&daemon, "route", "east_main");
    assert_eq!(status, 409);
    assert_has(&answer, &["the route west_main holds t1"]);
    for (verb, target) in [("route", "home_w"), ("cancel", "p1"), ("reset", "tw")] {
        assert_eq!(command(&daemon, verb, target).0, 400, "{verb} {target}");
    }
    daemon.await_value("home_w.proceed", 1);
    daemon.ctl("fault broken tc_t1").good();
    daemon.await_value("home_w.proceed", 0);
    let signal = &get(&daemon, "signals")["signals"]["home_w.proceed"];
    assert_eq!(*signal, json!({"value": 0, "reason": "t1 is not clear"}));
    assert_eq!(command(&daemon, "cancel", "west_main").0, 200);
    daemon.await_value("west_main.set", 0);
}

#[test]
fn a_journal_with_route_commands_replays_exactly_and_shows_an_edited_table() {
    let scratch = Scratch::new();
    let folder = scratch.path("state");
    let mut daemon = idle(&scratch, &["--state-dir", &folder]);
    for words in ["route main_east", "cancel main_east", "route west_loop", "run up 60km/h"] {
        daemon.ctl(words).good();
    }
    daemon.ctl("route east_loop").fails(1, &["refused"]);
    daemon.await_value("t2.occupied", 1);
    daemon.signal(Signal::TERM);
    daemon.wait();
    let journal = fs::read_to_string(&journals(&folder)[0]).unwrap();
    assert_has(&journal, &["command:route:west_loop", "command:cancel:main_east", "home_w_go=1"]);
    let rig = scratch.path("loop.yaml");
    run(&["replay", &rig, &folder]).fails(0, &["came out as the journal has them", ",t2.held,1"]);
    let edited = fs::read_to_string(&rig).unwrap().replacen("[te, ae]", "[te]", 1);
    let edited = scratch.write("edited.yaml", edited);
    run(&["replay", &edited, &folder]).fails(1, &["the first difference"]);
}

/// On the oval some route is always set, and some other has its train.
#[test]
fn each_file_of_a_rotated_journal_replays_from_routes_that_were_in_use() {
    let scratch = Scratch::new();
    // A flashing relay fills the journal.
    let flasher = "relays: {flash: {when: not flash, pick: 50ms, drop: 50ms}}";
    let rig = &*scratch.write("oval.yaml", shipped("rigs/oval.yaml") + flasher);
    let folder = scratch.path("state");
    let flags = ["--sim", "--pace", "100", "--journal-limit", "256KiB", "--state-dir", &folder];
    let mut daemon = Daemon::start(&[&[rig][..], &flags].concat());
    assert!(comes_true(|| daemon.metric("journal_written_bytes_total") > 300_000.0));
    daemon.ctl("cancel into_b2").good();
    daemon.signal(Signal::TERM);
    daemon.wait();
    let kept = journals(&folder);
    assert!(kept.len() > 1 && !kept[0].ends_with("000001.journal"), "{kept:?}");
    run(&["replay", rig, &folder]).fails(0, &["came out as"]);
    for journal in &kept[..kept.len() - 1] {
        run(&["replay", rig, journal]).fails(0, &["came out as", "_go,1", "_go,0"]);
    }
}
