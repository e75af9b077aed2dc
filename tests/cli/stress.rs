//! Under stress, control goes on or the rig goes safe. `tests/system/stress.rs` has the cases that need pins.

use std::fs::File;
use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

use rustix::fs::{CWD, FileType, Mode, mknodat};
use rustix::process::Signal;
use rustix::pty::{self, OpenptFlags};

use crate::support::{Daemon, Scratch, comes_true, treadle};

const CLEARINGS: &str = r#"relay_operations_total{kind="output",relay="line_clear"}"#;

fn assert_control_goes_on(daemon: &mut Daemon) {
    let before = daemon.metric(CLEARINGS);
    assert!(comes_true(|| daemon.metric(CLEARINGS) >= before + 2.0));
    daemon.ctl("stop").good();
    assert_eq!(daemon.value("line_clear"), 0);
    daemon.signal(Signal::TERM);
    assert_eq!(daemon.wait(), Some(0));
}

#[test]
fn a_blocked_standard_error_holds_up_nothing() {
    let scratch = Scratch::new();
    let rig = crate::support::shipped("rigs/single-section.yaml")
        + "relays: {flasher: {when: not flasher, pick: 20ms, drop: 20ms}}";
    let flags = ["--sim", "--pace", "100", "--listen", "127.0.0.1:0", "--journal-limit", "0"];
    let mut child = treadle()
        .args(["run", &scratch.write("r.yaml", rig)])
        .args(flags)
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let mut unread = BufReader::new(child.stderr.take().unwrap()).lines();
    let mut daemon = Daemon::adopt(child, &unread.next().unwrap().unwrap());
    assert!(comes_true(|| daemon.metric("log_dropped_total") > 0.0));
    assert_control_goes_on(&mut daemon);
}

#[test]
fn a_stalled_disk_holds_up_nothing() {
    let scratch = Scratch::new();
    // The journal's first file is this pipe, and opening it never returns.
    mknodat(CWD, scratch.path("unfinished"), FileType::Fifo, Mode::RWXU, 0).unwrap();
    let mut daemon = Daemon::start(&[
        "rigs/single-section.yaml",
        "--sim",
        "--pace",
        "100",
        "--state-dir",
        &scratch.path(""),
    ]);
    assert!(comes_true(|| daemon.metric("journal_dropped_total") > 0.0));
    assert_control_goes_on(&mut daemon);
}

#[test]
fn a_flood_from_the_board_holds_up_nothing_and_is_no_link() {
    let master =
        pty::openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY | OpenptFlags::CLOEXEC).unwrap();
    pty::unlockpt(&master).unwrap();
    let (port, scratch) =
        (pty::ptsname(&master, Vec::new()).unwrap().into_string().unwrap(), Scratch::new());
    let rig = "version: 1\nname: r\nboard: {}\nrelays: {f: {when: not f, pick: 50ms, drop: 50ms}}\noutputs: {line_clear: {when: f}}";
    let mut daemon = Daemon::start(&[&scratch.write("r.yaml", rig), "--sim", "--board", &port]);
    let (mut master, mut random) = (File::from(master), fastrand::Rng::with_seed(1));
    std::thread::spawn(
        move || while master.write_all(&[0; 4096].map(|_| random.u8(..))).is_ok() {},
    );
    assert!(comes_true(|| daemon.metric("board_crc_errors_total") > 2000.0));
    assert_eq!(daemon.value("board.online"), 0);
    assert_control_goes_on(&mut daemon);
}
