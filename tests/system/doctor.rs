//! `doctor`, `safe` and the heartbeat, on the kernel's GPIO.

use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;
use std::thread::sleep;
use std::time::Duration;

use rustix::process::Signal;

use crate::pins::Chip;
use crate::support::{Daemon, Scratch, assert_has, comes_true, run, treadle};

/// With gpio-sim, an input rests where its bias puts it.
const RIG: &str = "version: 1\nname: r
inputs: {a: {line: 17, bias: pull-down}, key: {line: 22, active: low}}
sections: {s: {in: a}}
outputs: {lamp: {line: 5, active: low, when: true}, motor: {line: 6, when: true}}
heartbeat: {line: 4, period: 40ms}
";

#[test]
fn doctor_passes_a_sound_bench_and_prints_the_boot_lines() {
    let (_chip, scratch) = (Chip::header(), Scratch::new());
    let out = run(&["doctor", &scratch.write("r.yaml", RIG)]).good();
    assert_has(
        &out,
        &["all 5 lines are free", "every input is at rest", "ok    real-time", "strict_gpiod"],
    );
    assert_has(
        &out,
        &["gpio=5=op,dh,pu", "gpio=6=op,dl,pd", "gpio=4=op,dl,pd", "raspi-firmware-custom"],
    );
}

#[test]
fn doctor_knows_the_header_by_its_path_too() {
    let (chip, scratch) = (Chip::header(), Scratch::new());
    let rig = scratch.write("r.yaml", format!("{RIG}gpio: {{chip: {}}}", chip.device));
    let out = run(&["doctor", &rig]).good();
    assert_has(&out, &["warn  outputs.motor: GPIO6 rests high", "gpio=5=op,dh,pu"]);
    assert!(!out.contains("may ignore"), "{out}");
}

#[test]
fn doctor_gives_the_cure_for_each_fault() {
    let scratch = Scratch::new();
    let rig = scratch
        .write("r.yaml", RIG.replace(", bias: pull-down", "") + "board: {port: /dev/absent}");
    run(&["doctor", &rig])
        .fails(3, &["FAIL  GPIO chip not found", "FAIL  cannot open /dev/absent", "plug it in"]);
    let _chip = Chip::header();
    run(&["doctor", &rig]).fails(3, &["FAIL  a reads as a wheel"]);
    let _daemon = Daemon::start(&[&rig]);
    run(&["doctor", &rig])
        .fails(3, &["lamp (line 5 of pinctrl-rp1) is busy: it is held by \"treadle\""]);
}

#[test]
fn the_walk_measures_bounce_finds_crossed_wires_and_clicks_each_relay() {
    let (chip, scratch) = (Chip::header(), Scratch::new());
    let mut doctor = treadle()
        .args(["doctor", "--walk", &scratch.write("r.yaml", RIG)])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let (mut keys, mut said) = (
        doctor.stdin.take().unwrap(),
        BufReader::new(doctor.stdout.take().unwrap()).lines().map(Result::unwrap),
    );
    let mut comes = |words: &str| assert!(said.any(|line| line.contains(words)), "no `{words}`");
    let press_a = || {
        for burst in [[true, false, true], [false, true, false]] {
            burst.into_iter().for_each(|high| chip.set(17, high));
            sleep(Duration::from_millis(200));
        }
    };
    for (prompt, finding) in [
        ("Press a ", "times, bouncing for up to"),
        ("Press key", "FAIL  key did not move, but a did"),
    ] {
        comes(prompt);
        press_a();
        writeln!(keys).unwrap();
        comes(finding);
    }
    comes("energise lamp");
    assert!(chip.is_high(5));
    writeln!(keys).unwrap();
    assert!(comes_true(|| !chip.is_high(5)));
    comes("Did the relay of lamp click");
    assert!(chip.is_high(5));
    writeln!(keys, "y\ns").unwrap();
    comes("ok    lamp clicks");
    comes("motor was skipped");
    assert_eq!(doctor.wait().unwrap().code(), Some(3));
}

#[test]
fn safe_drives_what_a_dead_daemon_drove_whatever_has_become_of_its_rig() {
    let turned_over = RIG.replace("line: 5, active: low", "line: 5");
    for edited in [RIG, &turned_over, "version: 1\nname: empty", "{ broken"] {
        let (chip, scratch) = (Chip::header(), Scratch::new());
        let mut daemon = Daemon::start(&[&scratch.write("r.yaml", RIG)]);
        daemon.signal(Signal::KILL);
        daemon.wait();
        // A Pi would leave both energised.
        chip.set(5, false);
        chip.set(6, true);
        let mut safe = treadle()
            .args(["safe", &scratch.write("r.yaml", edited)])
            .stdout(Stdio::null())
            .spawn()
            .unwrap();
        assert!(comes_true(|| chip.is_high(5) && !chip.is_high(6)), "{edited}");
        assert!(safe.wait().unwrap().success());
    }
}

#[test]
fn safe_forgets_a_dead_daemons_lines_once_they_are_safe() {
    let (_chip, scratch) = (Chip::header(), Scratch::new());
    let rig = scratch.write("r.yaml", RIG);
    let mut daemon = Daemon::start(&[&rig]);
    daemon.signal(Signal::KILL);
    daemon.wait();
    // The relay board is then changed for one that a high level energises.
    scratch.write("r.yaml", RIG.replace("line: 5, active: low", "line: 5"));
    for level in ["high", "low"] {
        assert_has(
            &run(&["safe", &rig]).good(),
            &[&format!("lamp (line 5 of pinctrl-rp1) is {level}")],
        );
    }
}

#[test]
fn safe_reads_the_note_that_the_first_release_wrote() {
    let (chip, scratch) = (Chip::header(), Scratch::new());
    let rig = scratch.write("r.yaml", "{ broken");
    let id = crc::Crc::<u32>::new(&crc::CRC_32_ISO_HDLC).checksum(rig.as_bytes());
    let boot = std::fs::read_to_string("/proc/sys/kernel/random/boot_id").unwrap();
    let lines = r#"[
        {"name":"lamp","pin":{"chip":"Header","line":{"Offset":5}},"uapi":"Auto","safe_level":true},
        {"name":"motor","pin":{"chip":{"Label":"pinctrl-rp1"},"line":{"Name":"GPIO6"}},"uapi":"Auto","safe_level":false}
    ]"#;
    let note = format!(r#"{{"version":1,"boot":{boot:?},"lines":{lines}}}"#);
    scratch.write(&format!("lines-{id:08x}.json"), note);
    chip.set(5, false);
    chip.set(6, true);
    let folder = rig.strip_suffix("r.yaml").unwrap();
    let mut safe = treadle()
        .args(["safe", &rig, "--state-dir", folder])
        .stdout(Stdio::null())
        .spawn()
        .unwrap();
    assert!(comes_true(|| chip.is_high(5) && !chip.is_high(6)));
    assert!(safe.wait().unwrap().success());
}

#[test]
fn the_heartbeat_stops_in_the_safe_state() {
    let (chip, scratch) = (Chip::header(), Scratch::new());
    let daemon = Daemon::start(&[&scratch.write("r.yaml", RIG)]);
    let beats = || {
        [true, false, true, false].into_iter().all(|high| comes_true(|| chip.is_high(4) == high))
    };
    assert!(beats());
    daemon.ctl("stop").good();
    assert!(comes_true(|| !chip.is_high(4)));
    assert!((0..100).inspect(|_| sleep(Duration::from_millis(3))).all(|_| !chip.is_high(4)));
    daemon.ctl("resume").good();
    assert!(beats());
}
