//! Trials on the kernel's GPIO, with stimulus lines looped to inputs, and outputs to feedback lines.

use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};
use std::thread::JoinHandle;
use std::time::Duration;

use rustix::process::Signal;

use crate::pins::Chip;
use crate::support::{Daemon, Scratch, assert_has, comes_true, finish, run, shipped, treadle};

const RIG: &str = "rigs/bench.yaml";
const TRAIN: &str = "rigs/trials/bench/train.yaml";
// Lines of that rig.
const WX: u32 = 17;
const EY: u32 = 24;
const KEY: u32 = 22;
const FEEDBACK: u32 = 19;
const THEIRS: u32 = 16;
const WX_STIMULUS: u32 = 9;
/// From, to, and whether the level is turned over on the way.
const LOOPS: [(u32, u32, bool); 7] = [
    (WX_STIMULUS, WX, false),
    (10, 27, false),
    (11, 23, false),
    (12, EY, false),
    (13, KEY, true),
    (5, FEEDBACK, false),
    (5, THEIRS, false),
];
const ENDED: u32 = u32::MAX;

struct Bench {
    daemon: Daemon,
    chip: Arc<Chip>,
    scratch: Scratch,
    /// The input whose loop is cut, so that it keeps its level.
    cut: Arc<AtomicU32>,
    wires: Option<JoinHandle<()>>,
}

impl Bench {
    fn new(rig: &str) -> Self {
        let (chip, scratch, cut) =
            (Arc::new(Chip::header()), Scratch::new(), Arc::new(AtomicU32::new(0)));
        let daemon = Daemon::start(&[
            &scratch.write("rig.yaml", rig),
            "--state-dir",
            &scratch.path("state"),
        ]);
        let (own_chip, own_cut) = (Arc::clone(&chip), Arc::clone(&cut));
        let wires = std::thread::spawn(move || {
            let mut levels = [None; LOOPS.len()];
            while own_cut.load(Ordering::SeqCst) != ENDED {
                for (&(from, to, turned), level) in LOOPS.iter().zip(&mut levels) {
                    let high = own_chip.is_high(from) != turned;
                    // Asked after the reading, so that no level from after the cut gets through.
                    let is_whole = own_cut.load(Ordering::SeqCst) != to;
                    if is_whole && level.replace(high) != Some(high) {
                        own_chip.set(to, high);
                    }
                }
                std::thread::sleep(Duration::from_millis(2));
            }
        });
        daemon.await_value("ey", 0);
        Self { daemon, chip, scratch, cut, wires: Some(wires) }
    }

    fn trial(&self, path: &str) -> Command {
        let mut command = treadle();
        command.args(["trial", path, "--bench", &self.daemon.url]);
        command
    }

    fn own_trial(&self, steps: &str) -> Command {
        self.trial(
            &self
                .scratch
                .write("t.yaml", format!("version: 1\nname: t\nrig: rig.yaml\nsteps: [{steps}]")),
        )
    }
}

impl Drop for Bench {
    fn drop(&mut self) {
        self.cut.store(ENDED, Ordering::SeqCst);
        let _ = self.wires.take().map(JoinHandle::join);
    }
}

#[test]
fn the_same_trials_pass_as_in_simulation_and_the_journal_replays_exactly() {
    assert_has(&run(&["trial", "rigs/trials/bench"]).good(), &["2 passed"]);
    let mut bench = Bench::new(&shipped(RIG));
    let out = finish(&mut bench.trial("rigs/trials/bench")).good();
    println!("{out}");
    // Four wheels over four pedals, down and up, and then the key.
    assert_has(&out, &["2 passed", "32 edges were played; late by", "34 edges were played"]);
    assert!(
        bench.daemon.metric(r#"relay_travel_seconds_count{move="drop",relay="line_clear"}"#) >= 2.0
    );
    bench.daemon.signal(Signal::TERM);
    bench.daemon.wait();
    run(&["replay", RIG, &bench.scratch.path("state")])
        .fails(0, &["came out as the journal has them", ",block.axles,3"]);
}

#[test]
fn a_trial_fails_when_a_loop_is_cut() {
    for (line, trial, saying) in [
        (EY, TRAIN, "east.forward is 0"),
        (FEEDBACK, TRAIN, "is it dead, or its feedback cut?"),
        (THEIRS, "rigs/trials/bench/their-counter.yaml", "their_clear is false"),
    ] {
        let bench = Bench::new(&shipped(RIG));
        bench.cut.store(line, Ordering::SeqCst);
        finish(bench.trial(trial).args(["--report", &bench.scratch.path("report")]))
            .fails(1, &["FAIL"]);
        assert_has(
            &std::fs::read_to_string(bench.scratch.path("report/index.html")).unwrap(),
            &[saying],
        );
    }
}

#[test]
fn a_welded_relay_puts_the_rig_in_the_safe_state_and_no_trial_lifts_that() {
    let bench = Bench::new(&shipped(RIG));
    bench.daemon.ctl("declare-empty block").good();
    bench.daemon.await_value("line_clear.feedback", 1);
    bench.cut.store(FEEDBACK, Ordering::SeqCst);
    bench.chip.set(WX, true);
    bench.daemon.await_log("is it welded?");
    finish(&mut bench.trial(TRAIN)).fails(1, &["the rig is in the safe state"]);
}

#[test]
fn a_trial_does_not_lift_a_safe_state_that_comes_as_it_begins() {
    // A trial lets go of the soft keys.
    let more = "relays: {armed: {when: soft or armed}}\nnever: {let_go: armed and not soft}";
    let bench =
        Bench::new(&(shipped(RIG).replace("\ninputs:\n", "\ninputs:\n  soft: {}\n") + more));
    bench.daemon.ctl("set soft on").good();
    bench.daemon.await_value("armed", 1);
    finish(&mut bench.own_trial("wait: 1s")).fails(1, &["let_go"]);
    assert_eq!(bench.daemon.metric("safe_state"), 1.0);
}

#[test]
fn an_abort_or_a_lost_client_releases_every_stimulus() {
    let bench = Bench::new(&shipped(RIG));
    for is_killed in [false, true] {
        let mut client = bench
            .own_trial("set: {input: wx, to: true}, wait: 1h")
            .stdout(Stdio::null())
            .spawn()
            .unwrap();
        assert!(comes_true(|| bench.chip.is_high(WX_STIMULUS)));
        if is_killed {
            client.kill().unwrap()
        } else {
            drop(bench.daemon.ctl("abort").good())
        }
        client.wait().unwrap();
        assert!(comes_true(|| !bench.chip.is_high(WX_STIMULUS)));
    }
}

#[test]
fn an_input_with_no_stimulus_becomes_a_prompt() {
    let bench = Bench::new(&shipped(RIG));
    bench.cut.store(THEIRS, Ordering::SeqCst);
    let mut trial = bench.own_trial("press: their_clear, ask: Look at the lamp");
    let mut client = trial.stdin(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let mut said = BufReader::new(client.stderr.take().unwrap())
        .lines()
        .map(Result::unwrap)
        .filter(|line| line.starts_with(">>>"));
    for (prompt, level) in [(">>> Press their_clear", false), (">>> Let go of their_clear", true)] {
        assert_eq!(said.next().unwrap(), prompt);
        bench.chip.set(THEIRS, level);
    }
    assert_eq!(said.next().unwrap(), ">>> Look at the lamp, then press Enter");
    writeln!(client.stdin.as_ref().unwrap()).unwrap();
    assert!(client.wait().unwrap().success());
}

#[test]
fn trials_on_hardware_are_off_unless_the_rig_allows_them() {
    let bench = Bench::new(&shipped(RIG).replace("on_hardware: true, ", ""));
    finish(&mut bench.trial(TRAIN)).fails(1, &["trials on hardware are off"]);
}

#[test]
fn a_full_disk_raises_a_metric_and_leaves_control_running() {
    let scratch = Scratch::new();
    finish(Command::new("mount").args([
        "-t",
        "tmpfs",
        "-o",
        "size=16k",
        "small",
        &scratch.path(""),
    ]))
    .good();
    let daemon = Daemon::start(&[
        "rigs/single-section.yaml",
        "--sim",
        "--pace",
        "3",
        "--state-dir",
        &scratch.path(""),
    ]);
    daemon.await_log("No space left on device");
    assert!(daemon.metric("journal_errors_total") >= 1.0);
    assert!(comes_true(|| daemon
        .metric(r#"relay_operations_total{kind="output",relay="line_clear"}"#)
        >= 2.0));
    run(&["replay", "rigs/single-section.yaml", &scratch.path("")]).fails(0, &["came out as"]);
}

#[test]
fn one_jumper_measures_edge_to_relay_time() {
    let (chip, ended) = (Chip::header(), AtomicU32::new(0));
    let daemon = Daemon::start(&["rigs/jumper.yaml"]);
    let outcome = std::thread::scope(|scope| {
        scope.spawn(|| {
            while ended.load(Ordering::SeqCst) != ENDED {
                chip.set(6, chip.is_high(5));
                std::thread::sleep(Duration::from_millis(1));
            }
        });
        let outcome = run(&["trial", "rigs/trials/jumper.yaml", "--bench", &daemon.url]);
        ended.store(ENDED, Ordering::SeqCst);
        outcome
    });
    assert_has(&outcome.good(), &["edge to relay, 500 times:", "at the median"]);
}
