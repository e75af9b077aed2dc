//! Stress on the kernel's GPIO: control goes on, or the rig goes safe.

use std::process::Command;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::pins::Chip;
use crate::support::{Daemon, Scratch, comes_true, finish};

fn start(uapi: &str) -> Daemon {
    let rig = format!(
        "version: 1\nname: r\ngpio: {{uapi: {uapi}}}
inputs:
  wild: {{line: 4, bias: pull-down}}
  wx: {{line: 17, bias: pull-down}}
  wy: {{line: 27, bias: pull-down}}
  ex: {{line: 23, bias: pull-down}}
  ey: {{line: 24, bias: pull-down}}
heads: {{west: {{pedals: [wx, wy]}}, east: {{pedals: [ex, ey]}}}}
sections: {{noisy: {{in: wild}}, block: {{in: west, out: east, clear_delay: 2s}}}}
outputs:
  noisy_clear: {{line: 5, when: noisy.clear}}
  block_clear: {{line: 6, when: block.clear}}
  one_pedal_down: {{line: 7, when: (wx and not wy) or (wy and not wx) or (ex and not ey) or (ey and not ex)}}"
    );
    Daemon::start(&[&Scratch::new().write("r.yaml", rig), "--assume-empty"])
}

/// Each edge waits until the one before is accepted, since the host can stall either emulated core
/// for longer than a fixed pause. Returns whether every edge was.
fn wheels(chip: &Chip, count: usize, first: u32, second: u32) -> bool {
    let wheel = [(first, true), (second, true), (first, false), (second, false)];
    wheel.repeat(count).into_iter().all(|(line, high)| {
        chip.set(line, high);
        comes_true(|| chip.is_high(7) == (line == first))
    })
}

#[test]
fn an_input_that_oscillates_disturbs_its_own_section_while_a_train_is_counted_on_another() {
    for uapi in ["v1", "v2"] {
        let (chip, ended) = (Chip::header(), AtomicBool::new(false));
        let daemon = start(uapi);
        let (was_held, has_cleared, edges) = std::thread::scope(|scope| {
            let oscillator = scope.spawn(|| chip.oscillate(4, &ended));
            let was_held = wheels(&chip, 20, 17, 27) && !chip.is_high(6);
            let has_cleared = wheels(&chip, 20, 23, 24) && comes_true(|| chip.is_high(6));
            ended.store(true, Ordering::SeqCst);
            (was_held, has_cleared, oscillator.join().unwrap())
        });
        assert!(was_held && has_cleared && edges > 2000, "{edges} edges\n{}", daemon.log());
        assert_eq!(
            (daemon.value("east.forward"), daemon.value("noisy.disturbed"), chip.is_high(5)),
            (20, 1, false)
        );
    }
}

#[test]
fn a_jump_in_wall_time_changes_nothing() {
    let chip = Chip::header();
    let daemon = start("v1");
    let jump = |to: &str| finish(Command::new("date").args(["-s", to])).good();
    for (to, first, second) in
        [("+10 years", 17, 27), ("-20 years", 17, 27), ("+1 day", 23, 24), ("-1 day", 23, 24)]
    {
        jump(to);
        assert!(wheels(&chip, 1, first, second), "{}", daemon.log());
    }
    jump("+10 years");
    daemon.await_log("block is clear: every axle");
    let log = daemon.log();
    let when = |words: &str| {
        log.lines()
            .find(|line| line.contains(words))
            .unwrap()
            .split_whitespace()
            .next()
            .unwrap()
            .parse::<f64>()
            .unwrap()
    };
    assert!(
        (when("block is clear: every") - when("waiting for clear_delay") - 2.0).abs() < 0.002,
        "{log}"
    );
}
