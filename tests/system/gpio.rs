//! The daemon on the kernel's GPIO character device, over both interfaces.

use std::os::unix::process::CommandExt;
use std::time::Duration;

use rustix::process::Signal;

use crate::pins::{Chip, hold_lines, with_an_input_held_up};
use crate::support::{Daemon, Scratch, comes_true, finish, run, shipped, treadle};

const INTERFACES: [&str; 2] = ["v1", "v2"];
// The lines of rigs/single-section.yaml.
const WX: u32 = 17;
const WY: u32 = 27;
const EX: u32 = 23;
const EY: u32 = 24;
const KEY: u32 = 22;
const LINE_CLEAR: u32 = 5;
const ANY_PORT: [&str; 2] = ["--listen", "127.0.0.1:0"];

fn start(rig: &str, uapi: &str) -> Daemon {
    let scratch = Scratch::new();
    Daemon::start(&[&scratch.write("rig.yaml", format!("{rig}\ngpio: {{uapi: {uapi}}}"))])
}

/// The shipped rig, brought to clear as a user would: by the key and a sweep.
fn swept(chip: &Chip, uapi: &str) -> Daemon {
    let daemon = start(&shipped("rigs/single-section.yaml"), uapi);
    // Nothing is wired yet, so the pull-ups show four broken wires.
    assert!([WX, WY, EX, EY, KEY, LINE_CLEAR].iter().all(|&line| chip.is_high(line)));
    for (line, name) in [(WX, "wx"), (WY, "wy"), (EX, "ex"), (EY, "ey")] {
        chip.set(line, false);
        daemon.await_value(name, 0);
    }
    chip.set(KEY, false);
    daemon.await_value("block.caution", 1);
    chip.set(KEY, true);
    for (first, second) in [(WX, WY), (WX, WY), (EX, EY), (EX, EY)] {
        chip.wheel(first, second);
    }
    assert!(comes_true(|| !chip.is_high(LINE_CLEAR)), "{}", daemon.log());
    daemon
}

#[test]
fn a_train_drops_the_relay_at_its_first_wheel_and_raises_it_after_its_last() {
    for uapi in INTERFACES {
        let chip = Chip::header();
        let daemon = swept(&chip, uapi);
        chip.set(WX, true);
        assert!(comes_true(|| chip.is_high(LINE_CLEAR)));
        daemon.await_value("wx", 1);
        (0..8).for_each(|_| chip.wheel(WX, WY));
        daemon.await_value("block.axles", 8);
        (0..7).for_each(|_| chip.wheel(EX, EY));
        daemon.await_value("block.axles", 1);
        assert!(chip.is_high(LINE_CLEAR));
        chip.wheel(EX, EY);
        assert!(comes_true(|| !chip.is_high(LINE_CLEAR)), "{}", daemon.log());

        daemon.await_value("line_clear", 1);
        assert_eq!(daemon.metric(r#"section_axles_total{direction="out",section="block"}"#), 10.0);
        assert_eq!(
            daemon.metric(r#"relay_operations_total{kind="output",relay="line_clear"}"#),
            2.0
        );
        assert!(daemon.metric("edge_to_output_seconds_count") >= 4.0);
    }
}

#[test]
fn edges_that_waited_in_several_queues_are_merged_in_order() {
    for uapi in INTERFACES {
        let chip = Chip::header();
        let daemon = swept(&chip, uapi);
        daemon.signal(Signal::STOP);
        (0..5).for_each(|_| chip.wheel(EY, EX));
        (0..2).for_each(|_| chip.wheel(WY, WX));
        daemon.signal(Signal::CONT);
        daemon.await_value("block.axles", 3);
        assert_eq!(daemon.value("block.occupied"), 1, "{}", daemon.log());
    }
}

#[test]
fn a_daemon_that_sleeps_through_1400_edges_wakes_disturbed() {
    for uapi in INTERFACES {
        let chip = Chip::header();
        let daemon = swept(&chip, uapi);
        daemon.signal(Signal::STOP);
        // As many out as in, and slow enough to count: only the loss can tell.
        (0..175).for_each(|_| chip.wheel(WX, WY));
        (0..175).for_each(|_| chip.wheel(EX, EY));
        daemon.signal(Signal::CONT);
        daemon.await_log("block is disturbed: edges of");
        assert!(chip.is_high(LINE_CLEAR));
        assert!(daemon.metric(r#"lost_events_total{input="wx"}"#) >= 1.0);
    }
}

#[test]
fn an_edge_that_the_kernel_hands_over_after_its_neighbours_later_one_disturbs() {
    for uapi in INTERFACES {
        let chip = Chip::header();
        let daemon = swept(&chip, uapi);
        chip.wheel(WX, WY);
        daemon.await_value("block.axles", 1);
        // Taken as it arrives, this wheel would have come from inside and rocked back, uncounted.
        with_an_input_held_up(3, |pause| {
            for line in [WX, WY] {
                chip.set(line, true);
                pause();
            }
        });
        for line in [WX, WY] {
            std::thread::sleep(Duration::from_millis(100));
            chip.set(line, false);
        }
        daemon.await_log("block is disturbed: edges of wx were lost");
    }
}

const LAMPS: &str = "version: 1\nname: lamps
inputs: {a: {chip: expander, line: 1, bias: pull-down}}
outputs: {low: {line: GPIO5, active: low, when: not a}, high: {line: 6, when: not a}}";

/// The levels of the two lamps' lines after `end`, on a chip that goes on driving them.
fn levels_left(uapi: &str, end: impl FnOnce(&mut Daemon, Chip)) -> [bool; 2] {
    let (chip, expander) = (Chip::header(), Chip::new("expander"));
    let mut daemon = start(LAMPS, uapi);
    assert!(comes_true(|| !chip.is_high(5) && chip.is_high(6)));
    let _held = hold_lines(daemon.pid());
    end(&mut daemon, expander);
    [chip.is_high(5), chip.is_high(6)]
}

#[test]
fn a_signal_leaves_the_safe_levels() {
    for uapi in INTERFACES {
        // Nothing can answer SIGKILL: that case shows that the lines do keep their level.
        for (signal, safe) in [Signal::TERM, Signal::INT, Signal::TSTP, Signal::USR1, Signal::SEGV]
            .map(|caught| (caught, true))
            .into_iter()
            .chain([(Signal::KILL, false)])
        {
            let levels = levels_left(uapi, |daemon, _expander| {
                daemon.signal(signal);
                assert_eq!(daemon.wait(), safe.then_some(0));
            });
            assert_eq!(levels, [safe, !safe], "{uapi} {signal:?}");
        }
    }
}

/// gpio-sim lets a freed line go to its pull, as a Pi does with `strict_gpiod`.
#[test]
fn a_freed_output_is_pulled_to_its_safe_level() {
    for uapi in INTERFACES {
        let (chip, _expander) = (Chip::header(), Chip::new("expander"));
        chip.set(5, false);
        chip.set(6, true);
        let mut daemon = start(LAMPS, uapi);
        daemon.await_value("high", 1);
        daemon.signal(Signal::KILL);
        daemon.wait();
        assert!(comes_true(|| chip.is_high(5) && !chip.is_high(6)), "{uapi}");
    }
}

#[test]
fn a_chip_that_vanishes_leaves_the_safe_levels() {
    for uapi in INTERFACES {
        let levels = levels_left(uapi, |daemon, expander| {
            drop(expander);
            assert_eq!(daemon.wait(), Some(3));
            daemon.await_log("a (line 1 of expander) failed");
        });
        assert_eq!(levels, [true, false], "{uapi}");
    }
}

#[test]
fn a_busy_line_names_its_holder() {
    let (chip, scratch) = (Chip::header(), Scratch::new());
    let mut request = gpiocdev::Request::builder();
    let _held =
        request.on_chip(&chip.device).with_consumer("doorbell").with_line(EY).request().unwrap();
    for uapi in INTERFACES {
        let rig = scratch
            .write("r.yaml", shipped("rigs/single-section.yaml") + "gpio: {uapi: " + uapi + "}");
        run(&["run", &rig, ANY_PORT[0], ANY_PORT[1]])
            .fails(3, &["ey (line 24", "\"doorbell\"", "Stop that"]);
    }
}

#[test]
fn a_missing_chip_lists_those_that_are_there() {
    let _other = Chip::new("expander");
    run(&["run", "rigs/figure-1.yaml", ANY_PORT[0], ANY_PORT[1]])
        .fails(3, &["not found", "expander at /dev/"]);
}

#[test]
fn a_missing_permission_names_the_group() {
    let (chip, scratch) = (Chip::header(), Scratch::new());
    let program = scratch.path("treadle");
    std::fs::copy(treadle().get_program(), &program).unwrap();
    let rig = scratch.write("r.yaml", shipped("rigs/figure-1.yaml"));
    let mut nobody = std::process::Command::new(program);
    nobody.args(["run", &rig]).args(ANY_PORT).uid(65_534).gid(65_534);
    finish(&mut nobody).fails(3, &["no permission", &chip.device, "usermod -aG gpio"]);
}

#[test]
fn only_an_input_without_a_line_is_a_soft_key() {
    let chip = Chip::header();
    let daemon = start(
        "version: 1\nname: soft\ninputs: {soft: {}, wired: {line: 4}}\noutputs: {lamp: {line: 6, when: soft}}",
        "v1",
    );
    daemon.ctl("set soft on").good();
    assert!(comes_true(|| chip.is_high(6)));
    daemon.ctl("stop").good();
    assert!(!chip.is_high(6));
    daemon.ctl("press wired").fails(1, &["wired to a line"]);
    daemon.ctl("fault broken wired").fails(1, &["this bench is real"]);
}

#[test]
fn the_emergency_stop_outlasts_the_daemon() {
    let (chip, scratch) = (Chip::header(), Scratch::new());
    let rig =
        scratch.write("r.yaml", "version: 1\nname: r\noutputs: {motor: {line: 5, when: true}}");
    let start = || Daemon::start(&[&rig, "--state-dir", &scratch.path("state")]);
    let is_noted = || {
        let mut files = std::fs::read_dir(scratch.path("state")).unwrap();
        files.any(|file| file.unwrap().path().extension().is_some_and(|kind| kind == "stop"))
    };
    let mut daemon = start();
    for (command, is_on) in [("stop", true), ("resume", false)] {
        daemon.ctl(command).good();
        assert!(comes_true(|| is_noted() == is_on));
        daemon.signal(Signal::KILL);
        daemon.wait();
        daemon = start();
        assert_eq!(daemon.value("motor"), i64::from(!is_on), "{}", daemon.log());
        assert_eq!(chip.is_high(5), !is_on);
    }
}

#[test]
fn a_route_throws_its_points_clears_its_signal_and_is_released_by_a_train() {
    // The lines of rigs/loop.yaml.
    let [tw, t2, p1_normal, p1_reverse, p2_normal, home_w, p1_to_reverse] =
        [5, 7, 10, 11, 12, 18, 25];
    let chip = Chip::header();
    let daemon = start(&shipped("rigs/loop.yaml").replace("60s}", "2s}"), "auto");
    // Nothing is wired yet, so the pull-ups show every section occupied.
    assert_eq!(daemon.value("tw.occupied"), 1);
    (4..=9).chain([p1_normal, p2_normal]).for_each(|line| chip.set(line, false));
    daemon.await_value("p1_n", 1);
    daemon.ctl("acknowledge p1").good();
    assert!(comes_true(|| daemon.ctl("route west_loop").status == Some(0)), "{}", daemon.log());

    assert!(comes_true(|| chip.is_high(p1_to_reverse)) && !chip.is_high(home_w));
    chip.set(p1_normal, true);
    chip.set(p1_reverse, false);
    assert!(
        comes_true(|| chip.is_high(home_w) && !chip.is_high(p1_to_reverse)),
        "{}",
        daemon.log()
    );
    chip.set(tw, true);
    assert!(comes_true(|| !chip.is_high(home_w)));
    chip.set(t2, true);
    daemon.await_value("tc_t2", 1);
    assert_eq!(daemon.value("west_loop.holding"), 1);
    chip.set(tw, false);
    daemon.await_value("west_loop.holding", 0);
}
