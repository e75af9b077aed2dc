use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;

use rustix::process::Signal;
use serde_json::{Value, json};

use crate::support::{Daemon, Scratch, assert_has, comes_true, run, shipped, treadle};

const STOP: &str = r#"{"command": "stop"}"#;
const JSON: &str = "Content-Type: application/json\r\n";

/// The paired section, with no timetable.
fn idle(more: &[&str]) -> Daemon {
    let (scratch, rig) = (Scratch::new(), shipped("rigs/single-section.yaml"));
    let rig = scratch.write("r.yaml", rig.split_once("  timetable:").unwrap().0);
    Daemon::start(&[&[&rig, "--sim"], more].concat())
}

fn connect(daemon: &Daemon) -> TcpStream {
    TcpStream::connect(daemon.url.trim_start_matches("http://")).unwrap()
}

/// The status, and all of the answer.
fn post(daemon: &Daemon, host: &str, headers: &str, body: &str) -> (u16, String) {
    let (mut socket, mut answer) = (connect(daemon), Vec::new());
    let length = body.len();
    let request = format!(
        "POST /api/v1/commands HTTP/1.1\r\nHost: {host}\r\nConnection: close\r\n{headers}Content-Length: {length}\r\n\r\n{body}"
    );
    socket.write_all(request.as_bytes()).unwrap();
    // A refusal may reset the connection after its answer.
    let _ = socket.read_to_end(&mut answer);
    let answer = String::from_utf8(answer).unwrap();
    (answer[9..12].parse().unwrap(), answer)
}

fn get(daemon: &Daemon, route: &str) -> Value {
    serde_json::from_str(&daemon.get(&format!("/api/v1/{route}"))).unwrap()
}

#[test]
fn a_bench_is_worked_from_disturbed_to_clear_with_ctl_and_status() {
    let daemon = idle(&["--pace", "10"]);
    let status = || run(&["status", "--bench", &daemon.url]).good();
    assert_has(
        &status(),
        &["disturbed, axles 0", "the controller has started", "outputs on: none"],
    );
    daemon.ctl("fault broken wy").good();
    daemon.await_value("wy", 1);
    daemon.ctl("reset block").fails(1, &["refused: a pedal of west is not at rest"]);
    daemon.ctl("mend broken wy").good();
    daemon.await_value("wy", 0);
    daemon.ctl("reset block").good();
    assert_has(&status(), &["one train must sweep it", "outputs on: proceed_with_caution"]);
    daemon.ctl("run en1991-d10 100km/h heading=west").good();
    daemon.await_value("line_clear", 1);

    let state: Value =
        serde_json::from_str(&run(&["status", "--json", "--bench", &daemon.url]).good()).unwrap();
    assert_eq!(
        state["signals"]["block.clear"],
        json!({"value": 1, "reason": "every axle was counted out"})
    );
    assert_eq!(state["signals"]["west.backward"]["value"], 32);
    for logged in [
        r#"127.0.0.1 asks: {"command":"reset""#,
        "command refused: reset block",
        "command: reset block",
    ] {
        daemon.await_log(logged);
    }
}

#[test]
fn the_emergency_stop_shows_in_health_until_it_is_released() {
    let daemon = idle(&["--assume-empty"]);
    daemon.ctl("stop").good();
    assert_eq!(
        (daemon.value("line_clear"), &get(&daemon, "health")["status"]),
        (0, &json!("safe-state"))
    );
    daemon.ctl("acknowledge").fails(1, &["emergency stop"]);
    daemon.ctl("resume").good();
    assert_eq!(
        (daemon.value("line_clear"), &get(&daemon, "health")["status"]),
        (1, &json!("running"))
    );
}

#[test]
fn mistakes_get_their_cure() {
    let mut daemon = idle(&[]);
    daemon.ctl("reset blok").fails(2, &["did you mean `block`?"]);
    daemon.ctl("run hslm-a1 80").fails(2, &["run.speed", "80km/h"]);
    assert_eq!(post(&daemon, "localhost", JSON, "{").0, 400);
    daemon.signal(rustix::process::Signal::TERM);
    daemon.wait();
    daemon.ctl("stop").fails(3, &["no answer from", "--bench"]);
}

#[test]
fn the_stream_gives_the_state_and_then_each_change() {
    let daemon = idle(&[]);
    let mut socket = connect(&daemon);
    socket.write_all(b"GET /api/v1/stream HTTP/1.0\r\n\r\n").unwrap();
    let lines = BufReader::new(socket).lines().map(Result::unwrap);
    let mut frames =
        lines.filter_map(|line| serde_json::from_str::<Value>(line.strip_prefix("data: ")?).ok());
    assert_eq!(frames.next().unwrap()["signals"]["block.disturbed"]["value"], 1);
    daemon.ctl("press key --for 6ms").good();
    let changes = frames.take(600).flat_map(|frame| frame["changes"].as_array().unwrap().clone());
    let key: Vec<_> = changes.filter(|change| change["signal"] == "key").take(2).collect();
    assert!(
        (key[1]["time"].as_f64().unwrap() - key[0]["time"].as_f64().unwrap() - 0.006).abs() < 1e-6,
        "{key:?}"
    );
}

#[test]
fn updates_give_each_change_and_log_line_once_and_the_whole_state_for_an_unknown_cursor() {
    let daemon = idle(&[]);
    let after =
        |last: &Value| get(&daemon, &format!("updates?after={}", last["cursor"].as_str().unwrap()));
    let first = get(&daemon, "updates");
    assert_eq!(first["signals"]["block.disturbed"]["value"], 1);
    assert_eq!(first["run"], get(&daemon, "rig")["run"]);
    daemon.ctl("press key --for 6ms").good();
    let keys = |update: &Value| {
        let changes = update["changes"].as_array().unwrap().iter();
        changes.filter(|c| c["signal"] == "key").map(|c| c["value"].clone()).collect::<Vec<_>>()
    };
    let asks = |update: &Value| update["log"].to_string().matches("asks:").count();
    assert!(comes_true(|| keys(&after(&first)) == [1, 0] && asks(&after(&first)) == 1));
    let next = after(&after(&first));
    assert_eq!((keys(&next).len(), asks(&next)), (0, 0));

    let of_another_run = get(&idle(&[]), "updates");
    assert!(after(&of_another_run)["signals"].is_object());
    assert!(get(&daemon, "updates?after=%ff-")["signals"].is_object());
}

#[test]
fn a_stop_that_cannot_be_stored_still_acts_and_says_so() {
    let scratch = Scratch::new();
    let rig = scratch.write("r.yaml", "version: 1\nname: r\ninputs: {key: {}}");
    let state = scratch.path("state");
    let daemon = Daemon::start(&[&rig, "--state-dir", &state, "--journal-limit", "0"]);
    std::fs::remove_dir_all(&state).unwrap();

    let (status, answer) = post(&daemon, "localhost", JSON, STOP);
    assert_eq!((status, daemon.metric("safe_state")), (200, 1.0));
    assert_has(&answer, &[r#""done":true"#, r#""stored":false"#, "is not stored"]);
    daemon.ctl("stop").fails(0, &["warning: The emergency stop is on, but it is not stored"]);
    assert_has(&run(&["status", "--bench", &daemon.url]).good(), &["is not stored", &state]);

    std::fs::create_dir(&state).unwrap();
    daemon.ctl("stop").good();
    assert!(comes_true(|| get(&daemon, "health")["stop_warning"].is_null()));
    assert_eq!(std::fs::read_dir(&state).unwrap().count(), 1);
}

#[test]
fn a_proxy_is_named_by_its_origin_and_one_without_a_token_is_warned_of() {
    let daemon = idle(&["--allow-origin", "https://bench.example"]);
    assert_has(&daemon.log(), &["everyone who can reach the proxy"]);
    let from = |origin| post(&daemon, "localhost", &format!("{JSON}Origin: {origin}\r\n"), STOP).0;
    assert_eq!((from("http://bench.example"), from("https://bench.example")), (403, 200));
    run(&["run", "rigs/figure-1.yaml", "--sim", "--allow-origin", "*"])
        .fails(2, &["like https://bench.example"]);
}

#[test]
fn status_watches() {
    let daemon = idle(&[]);
    let mut watch = treadle()
        .args(["status", "--watch", "--bench", &daemon.url])
        .stdout(std::process::Stdio::piped())
        .stderr(std::process::Stdio::null())
        .spawn()
        .unwrap();
    let mut lines = BufReader::new(watch.stdout.take().unwrap()).lines().map(Result::unwrap);
    assert!(lines.any(|line| line.contains("disturbed")));
    daemon.ctl("declare-empty block").good();
    assert!(lines.any(|line| line.contains("declared empty")));
    daemon.signal(Signal::STOP);
    assert!(lines.any(|line| line.contains("nothing is known")));
    daemon.signal(Signal::CONT);
    assert!(lines.any(|line| line.contains("declared empty")));
    drop(daemon);
    assert_eq!(watch.wait().unwrap().code(), Some(3));
}

#[test]
fn another_origin_a_foreign_host_a_form_or_a_large_body_sends_no_command() {
    let daemon = idle(&[]);
    let with = |header: &str| format!("{JSON}{header}\r\n");
    for (host, headers, body, status, saying) in [
        ("localhost", with("Origin: http://elsewhere.example"), STOP.into(), 403, "another origin"),
        (
            "localhost:9714",
            with("Origin: http://localhost:8000"),
            STOP.into(),
            403,
            "another origin",
        ),
        ("localhost", with("Origin: null"), STOP.into(), 403, "another origin"),
        ("localhost", with("Sec-Fetch-Site: cross-site"), STOP.into(), 403, "another origin"),
        (
            "rebound.example",
            with("Origin: http://rebound.example"),
            STOP.into(),
            403,
            "--allow-host",
        ),
        ("localhost", "Content-Type: text/plain\r\n".into(), STOP.into(), 415, "application/json"),
        ("localhost", JSON.into(), format!("{STOP}{}", " ".repeat(17_000)), 413, "16384 bytes"),
    ] {
        let answer = post(&daemon, host, &headers, &body);
        assert!(answer.0 == status && answer.1.contains(saying), "{answer:?}");
    }
    assert_eq!(daemon.metric("safe_state"), 0.0);
    daemon.await_log("refused /commands from 127.0.0.1");
    assert_eq!(post(&daemon, "localhost:1", &with("Origin: http://localhost:1"), STOP).0, 200);
}

#[test]
fn a_token_comes_from_a_file_or_a_credential_and_guards_only_commands() {
    let scratch = Scratch::new();
    let token = scratch.write("token", "0123456789abcdef\n");
    let mut by_credential = treadle();
    by_credential
        .args(["run", "rigs/figure-1.yaml", "--sim", "--listen", "127.0.0.1:0"])
        .env("CREDENTIALS_DIRECTORY", scratch.path(""));
    for daemon in [idle(&["--token-file", &token]), Daemon::spawn(&mut by_credential)] {
        assert_eq!(get(&daemon, "rig")["commands"], "token");
        daemon.ctl("stop").fails(2, &["--token-file"]);
        daemon
            .ctl(&format!("stop --token-file {}", scratch.write("wrong", "0123456789abcdeF")))
            .fails(2, &["token"]);
        assert_eq!(daemon.metric("safe_state"), 0.0);
        daemon.ctl(&format!("stop --token-file {token}")).good();
    }
    run(&["run", "rigs/figure-1.yaml", "--sim", "--token-file", &scratch.write("empty", "")])
        .fails(2, &["16 or more"]);
}

#[test]
fn stalled_clients_hold_up_nothing() {
    let daemon = idle(&[]);
    let stalled = |request: &str| {
        let mut socket = connect(&daemon);
        socket.write_all(request.as_bytes()).unwrap();
        socket
    };
    let mut streams: Vec<_> =
        (0..65).map(|_| stalled("GET /api/v1/stream HTTP/1.0\r\n\r\n")).collect();
    let statuses =
        streams.iter_mut().map(|socket| BufReader::new(socket).lines().next().unwrap().unwrap());
    assert_eq!(statuses.filter(|status| status.contains("503")).count(), 1);
    let half_a_body = format!(
        "POST /api/v1/commands HTTP/1.1\r\nHost: localhost\r\n{JSON}Content-Length: 99\r\n\r\n{{"
    );
    let mut others: Vec<_> = ["", "GET /met", &half_a_body]
        .iter()
        .cycle()
        .take(200)
        .map(|request| stalled(request))
        .collect();
    daemon.ctl("stop").good();
    assert_eq!(daemon.metric("safe_state"), 1.0);
    assert_eq!(others[0].read(&mut [0]).unwrap(), 0, "the oldest has given way");
}
