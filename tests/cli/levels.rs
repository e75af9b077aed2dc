//! A file stands in for systemd's socket: `JOURNAL_STREAM` names either by device and inode.

use std::fs::{self, File};
use std::os::unix::fs::MetadataExt;
use std::process::Command;

use rustix::process::Signal;

use crate::support::{Daemon, Scratch, comes_true, treadle};

/// `treadle run`, with its standard error in `log`. `JOURNAL_STREAM` names the file `journal`.
fn service(scratch: &Scratch, log: &str, args: &[&str]) -> Command {
    let journal = fs::metadata(scratch.write("journal", "")).unwrap();
    let mut command = treadle();
    command.arg("run").args(args).args(["--sim", "--listen", "127.0.0.1:0"]);
    command.env("JOURNAL_STREAM", format!("{}:{}", journal.dev(), journal.ino()));
    command.stderr(File::create(scratch.path(log)).unwrap());
    command
}

fn first_line_with(scratch: &Scratch, text: &str) -> String {
    let log = || fs::read_to_string(scratch.path("journal")).unwrap();
    let find = || {
        log()
            .split_inclusive('\n')
            .find(|line| line.contains(text) && line.ends_with('\n'))
            .map(String::from)
    };
    assert!(comes_true(|| find().is_some()), "no `{text}` in:\n{}", log());
    find().unwrap()
}

fn start(scratch: &Scratch, args: &[&str]) -> Daemon {
    let child = service(scratch, "journal", args).spawn().unwrap();
    Daemon::adopt(child, first_line_with(scratch, "listening on").trim_end())
}

#[track_caller]
fn assert_level(scratch: &Scratch, level: u8, text: &str) {
    let line = first_line_with(scratch, text);
    assert!(line.starts_with(&format!("<{level}>")), "{line}");
}

#[test]
fn trouble_is_a_warning_and_traffic_is_not() {
    let scratch = Scratch::new();
    let no_folder = scratch.write("file", "") + "/state";
    let mut daemon =
        start(&scratch, &["rigs/line.yaml", "--pace", "100", "--state-dir", &no_folder]);
    for text in [
        "listening on",
        "enters, heading",
        "block is clear",
        "block is occupied",
        "mill.warning on",
    ] {
        assert_level(&scratch, 6, text);
    }
    assert_level(&scratch, 4, "cannot write the journal");
    daemon.ctl("fault lost board").good();
    for text in ["board.online off", "no link to the board", "block is disturbed"] {
        assert_level(&scratch, 4, text);
    }
    daemon.ctl("stop").good();
    assert_level(&scratch, 4, "SAFE STATE");
    daemon.signal(Signal::TERM);
    daemon.wait();
    assert_level(&scratch, 6, "stopped, with every output");
}

#[test]
fn a_hazard_is_a_warning() {
    let scratch = Scratch::new();
    let daemon = start(&scratch, &["rigs/single-section.yaml", "--pace", "20", "--assume-empty"]);
    assert!(comes_true(|| {
        daemon.ctl("declare-empty block");
        fs::read_to_string(scratch.path("journal")).unwrap().contains("HAZARD")
    }));
    assert_level(&scratch, 4, "HAZARD");
}

#[test]
fn every_line_of_a_fatal_error_is_an_error_but_only_in_the_journal() {
    let scratch = Scratch::new();
    let bad = scratch.write("bad.yaml", "version: 1\nname: r\noutputs: {o: {when: nothing}}");
    for args in [&[&*bad][..], &["rigs/line.yaml", "--no-such-flag"]] {
        let said = |log| {
            assert_eq!(service(&scratch, log, args).status().unwrap().code(), Some(2));
            fs::read_to_string(scratch.path(log)).unwrap()
        };
        let (plain, marked) = (said("elsewhere"), said("journal"));
        assert!(plain.starts_with("error") && plain.lines().count() > 1, "{plain}");
        assert_eq!(marked, plain.lines().map(|line| format!("<3>{line}\n")).collect::<String>());
    }
}
