use super::board;
use crate::board::protocol::{Mode, Reply, State};
use crate::board::{Notice, lines};
use crate::engine::{BoardReport, Count, Orders};
use crate::sim::serial_line::SerialLine;
use crate::units::{Span, Time};

struct Bench {
    serial: SerialLine,
    now: Time,
    notices: Vec<Notice>,
}

impl Bench {
    fn homed() -> Self {
        let mut bench =
            Self { serial: SerialLine::new(&board(), true), now: Time::ZERO, notices: Vec::new() };
        assert_eq!(
            bench.run(1.0, |_| {}),
            [BoardReport::Online(true), BoardReport::Agrees(Count::default())]
        );
        bench
    }

    fn count(&mut self, teeth: [u32; 2]) -> BoardReport {
        let count = Count { homing: 0, teeth };
        self.serial.link.order(Orders { count, tone: false }, self.now);
        BoardReport::Agrees(count)
    }

    fn run(&mut self, secs: f64, mut tamper: impl FnMut(&mut Vec<u8>)) -> Vec<BoardReport> {
        let (end, from) = (self.now + Span::from_secs(secs), self.notices.len());
        while self.serial.link.deadline() <= end {
            self.now = self.serial.link.deadline().max(self.now);
            self.serial.exchange(self.now, &mut tamper);
            self.notices.extend(self.serial.link.notices());
        }
        self.now = end;
        let reports = self.notices[from..].iter();
        reports
            .filter_map(
                |notice| if let Notice::Report(report) = notice { Some(*report) } else { None },
            )
            .collect()
    }

    fn seen(&self, notice: &Notice) -> usize {
        self.notices.iter().filter(|seen| *seen == notice).count()
    }
}

#[test]
fn the_crc_is_that_of_the_standard() {
    let mut line = Vec::new();
    lines::write(&mut line, 7, "MOVE 384 96");
    // From Python's binascii.crc_hqx(b"7 MOVE 384 96", 0xFFFF).
    assert_eq!(line, b"7 MOVE 384 96*1C58\n");
}

#[test]
fn ten_thousand_steps_get_through_noise_with_none_lost_or_added() {
    for seed in 0..20 {
        let (mut bench, mut random) = (Bench::homed(), fastrand::Rng::with_seed(seed));
        let mut noise = |bytes: &mut Vec<u8>| {
            bytes
                .iter_mut()
                .for_each(|byte| *byte ^= if random.u8(..100) == 0 { random.u8(1..) } else { 0 })
        };
        let before = bench.serial.board.travel;
        for axles in 1..=1250 {
            bench.count([axles, axles.saturating_sub(40)]);
            bench.run(0.004, &mut noise);
        }
        let agreed = bench.count([1250, 1250]);
        assert_eq!(bench.run(2.0, &mut noise).last(), Some(&agreed));
        assert_eq!(bench.serial.board.travel, before.map(|steps| steps + 5000));
        assert!(bench.seen(&Notice::DamagedLine) > 10 && bench.seen(&Notice::Retry) > 10);
    }
}

#[test]
fn lost_doubled_and_endless_lines_change_nothing() {
    let (mut bench, mut turn) = (Bench::homed(), 0);
    let agreed = bench.count([300, 100]);
    let reports = bench.run(3.0, |bytes| {
        turn += 1;
        match turn % 7 {
            0 => bytes.clear(),
            3 => bytes.extend([b'x'; 5000]),
            _ => bytes.extend(bytes.clone()),
        }
    });
    assert_eq!((reports, bench.serial.board.gear().teeth), (vec![agreed], [301, 101]));
}

#[test]
fn silence_and_a_restart_each_drop_the_link_and_it_comes_back() {
    let mut bench = Bench::homed();
    bench.serial.unplugged = true;
    assert_eq!(bench.run(0.61, |_| {}), [BoardReport::Online(false)]);
    assert_eq!(bench.run(60.0, |_| {}), []);
    bench.serial.unplugged = false;
    assert_eq!(bench.run(1.0, |_| {})[0], BoardReport::Online(true));
    // Its greeting is lost, too.
    bench.serial.board.restart(&mut Vec::new());
    assert_eq!(
        bench.run(1.0, |_| {})[..2],
        [BoardReport::Online(false), BoardReport::Online(true)]
    );
    assert_eq!(bench.seen(&Notice::Reconnected), 2);
}

#[test]
fn a_board_that_never_answers_is_lost_but_a_boot_loader_is_waited_for() {
    for (deaf, first) in [(2.0, true), (6.0, false)] {
        let mut bench =
            Bench { serial: SerialLine::new(&board(), true), now: Time::ZERO, notices: Vec::new() };
        let reports = [bench.run(deaf, Vec::clear), bench.run(1.0, |_| {})].concat();
        assert_eq!(reports[0], BoardReport::Online(first));
    }
}

#[test]
fn another_protocol_is_refused_with_the_cure() {
    let mut bench =
        Bench { serial: SerialLine::new(&board(), true), now: Time::ZERO, notices: Vec::new() };
    let reports = bench.run(0.1, |bytes| {
        bytes.clear();
        lines::write(bytes, 1, "BOARD 2 9.0");
    });
    assert_eq!(reports, [BoardReport::Online(false)]);
    assert!(bench.notices.iter().any(
        |notice| matches!(notice, Notice::Say(text) if text.contains("protocol 2, not 1; flash"))
    ));
}

#[test]
fn a_slipped_step_or_a_stuck_contact_is_found() {
    let faults: [fn(&mut Bench); 6] = [
        |bench| bench.serial.board.slips[0] = true,
        |bench| bench.serial.board.slips[1] = true,
        |bench| bench.serial.board.stuck[0] = Some(true),
        |bench| bench.serial.board.stuck[0] = Some(false),
        |bench| bench.serial.board.stuck[1] = Some(true),
        |bench| bench.serial.board.stuck[1] = Some(false),
    ];
    for fault in faults {
        let mut bench = Bench::homed();
        fault(&mut bench);
        let mut reports = Vec::new();
        for teeth in [[8, 0], [8, 8]] {
            bench.count(teeth);
            reports.extend(bench.run(1.0, |_| {}));
        }
        assert_eq!(reports.last(), Some(&BoardReport::OutOfStep(0)));
    }
}

#[test]
fn a_gear_that_cannot_be_homed_is_reported() {
    for stuck in [true, false] {
        let mut bench = Bench::homed();
        bench.serial.board.stuck[0] = Some(stuck);
        bench
            .serial
            .link
            .order(Orders { count: Count { homing: 1, teeth: [0; 2] }, tone: false }, bench.now);
        assert_eq!(bench.run(6.0, |_| {}), [BoardReport::NotHomed(1)]);
    }
}

#[test]
fn a_gear_that_moves_or_homes_unasked_is_no_longer_believed() {
    let strays: [fn(&mut State); 3] = [
        |state| {
            (state.steps[0], state.rest.closed, state.near.changes, state.near.at) =
                (40, false, 2, 8)
        },
        |state| state.mode = Mode::Homing,
        |state| state.homing = 99,
    ];
    for stray in strays {
        let reports = Bench::homed().run(1.0, |bytes| {
            let mut edited = Vec::new();
            lines::Reader::default().feed(bytes, |line| {
                let (number, words) = line.unwrap();
                match Reply::parse(words) {
                    Some(Reply::State(mut state)) => {
                        stray(&mut state);
                        lines::write(&mut edited, number, Reply::State(state));
                    }
                    _ => lines::write(&mut edited, number, words),
                }
            });
            *bytes = edited;
        });
        assert_eq!(reports, [BoardReport::OutOfStep(0)]);
    }
}
