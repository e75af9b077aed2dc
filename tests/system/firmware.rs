//! The real daemon, on a simulated railway, joined by a pty to the firmware in simavr.

use rustix::process::Signal;

use crate::support::harness::Harness;
use crate::support::{Daemon, Scratch, comes_true};

/// A train of `axles` runs through a short section 3 s after the start.
fn start(harness: &Harness, steps_per_tooth: u32, axles: u32) -> Daemon {
    let axles: Vec<_> = (0..axles).map(|axle| format!("{}m", 2 * axle)).collect();
    let rig = format!(
        "version: 1\nname: firmware
inputs: {{a: {{debounce: 1ms}}, b: {{debounce: 1ms}}}}
sections: {{block: {{in: a, out: b, commutator: true}}}}
receivers: {{cab: {{measured: board.tone, tone: 1200Hz}}}}
board: {{steps_per_tooth: {steps_per_tooth}, step_rate: 2000, oscillator: {{frequency: 1200Hz, when: true}}}}
layout:
  tracks: {{main: {{from: 0m, to: 100m}}}}
  pedals: {{a: {{at: 5m}}, b: {{at: 95m}}}}
  trains: {{long: {{axles: [{}]}}}}
  timetable: [{{at: 3s, run: {{train: long, speed: 60m/s}}}}]",
        axles.join(", ")
    );
    let scratch = Scratch::new();
    let daemon = Daemon::start(&[
        &scratch.write("r.yaml", rig),
        "--sim",
        "--assume-empty",
        "--board",
        &harness.port,
    ]);
    daemon.await_log("block is clear: declared empty");
    daemon
}

fn pulses(harness: &mut Harness) -> [f64; 2] {
    ["in", "out"].map(|motor| harness.report(motor))
}

#[test]
fn a_train_of_96_axles_brings_the_commutator_home() {
    let mut harness = Harness::start(4, 30);
    let daemon = start(&harness, 4, 96);
    let homed = pulses(&mut harness);
    assert_eq!(homed, [4.0, 31.0 * 4.0]);
    daemon.await_log("block is clear: every axle was counted out");
    assert_eq!(pulses(&mut harness), homed.map(|pulses| pulses + 96.0 * 4.0));
    assert_eq!(harness.report("rest"), 1.0);
    assert!(daemon.metric("board_round_trip_seconds_count") > 50.0);
}

#[test]
fn one_slipped_step_disturbs() {
    for motor in ["in", "out"] {
        let mut harness = Harness::start(4, 0);
        let daemon = start(&harness, 4, 96);
        harness.tell(&format!("slip {motor}"));
        daemon.await_log("block is disturbed: the commutator's contacts disagree");
        assert!(!daemon.log().contains("counted out"));
    }
}

#[test]
fn ten_thousand_steps_get_through_noise_with_ramps() {
    let mut harness = Harness::start(50, 0);
    let daemon = start(&harness, 50, 100);
    let homed = pulses(&mut harness);
    harness.tell("noise 0.01");
    daemon.await_log("block is clear: every axle was counted out");
    assert_eq!(pulses(&mut harness), homed.map(|pulses| pulses + 5000.0));
    assert!(harness.report("corrupted") > 30.0);
    assert!(
        daemon.metric("board_crc_errors_total") > 5.0 && daemon.metric("board_retries_total") > 5.0
    );
    // From 500 steps a second up to 2,000.
    assert!(
        harness.report("first_gap") > 1500.0
            && (400.0..=600.0).contains(&harness.report("shortest_gap"))
    );
}

#[test]
fn cutting_the_tone_raises_the_alarm() {
    let mut harness = Harness::start(4, 0);
    let daemon = start(&harness, 4, 2);
    daemon.await_value("cab.intact", 1);
    assert!((harness.report("tone") - 1200.0).abs() <= 6.0);
    assert_eq!(daemon.value("cab.alarm"), 0);
    harness.tell("cut");
    daemon.await_log("cab.alarm on: the tone");
}

#[test]
fn spikes_on_a_cut_wire_do_not_keep_its_tone_alive() {
    let mut harness = Harness::start(4, 0);
    let daemon = start(&harness, 4, 2);
    daemon.await_value("cab.intact", 1);
    assert_eq!(harness.tell("cut among spikes"), "ok");
    daemon.await_value("board.tone", 0);
}

#[test]
fn killing_the_daemon_silences_the_board() {
    let mut harness = Harness::start(4, 0);
    let daemon = start(&harness, 4, 2);
    daemon.await_value("cab.intact", 1);
    daemon.signal(Signal::KILL);
    assert!(comes_true(|| harness.report("tone") == 0.0));
}

#[test]
fn a_hung_board_is_restarted_by_its_watchdog_and_its_section_stays_disturbed() {
    let mut harness = Harness::start(4, 0);
    let daemon = start(&harness, 4, 2);
    harness.tell("hang");
    daemon.await_log("block is disturbed: no link to the board");
    assert!(comes_true(|| daemon.metric("board_reconnects_total") == 1.0), "{}", daemon.log());
    daemon.await_value("board.online", 1);
    assert_eq!(daemon.value("block.disturbed"), 1);
}

#[test]
fn doctor_reads_the_firmwares_version() {
    let (harness, scratch) = (Harness::start(4, 0), Scratch::new());
    let rig =
        scratch.write("r.yaml", format!("version: 1\nname: r\nboard: {{port: {}}}", harness.port));
    assert!(
        crate::support::run(&["doctor", &rig]).good().contains("has firmware 0.1.0, protocol 1")
    );
}
