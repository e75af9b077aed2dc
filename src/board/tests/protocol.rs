//! One set of tests for everything that claims to be a board.

#[path = "../../../tests/support/harness.rs"]
mod harness;

use std::io::{Read, Write};
use std::time::Duration;

use crate::board::lines;
use crate::board::protocol::{Contact, Mode, Reply, State};
use crate::sim::virtual_board::VirtualBoard;
use crate::units::{Span, Time};

/// Four steps make a tooth, and the tone is looped back.
trait Device {
    fn write(&mut self, bytes: &[u8]);
    /// Lets 10 ms pass, and returns what came.
    fn read(&mut self) -> Vec<u8>;
    fn restart(&mut self);
    /// The steps that have really been made.
    fn travel(&mut self) -> [u32; 2];
}

struct Virtual(VirtualBoard, Time, Vec<u8>);

impl Device for Virtual {
    fn write(&mut self, bytes: &[u8]) {
        self.0.receive(self.1, bytes, &mut self.2);
    }
    fn read(&mut self) -> Vec<u8> {
        self.1 = self.1 + Span::millis(10);
        self.0.advance(self.1);
        std::mem::take(&mut self.2)
    }
    fn restart(&mut self) {
        self.0.restart(&mut self.2);
    }
    fn travel(&mut self) -> [u32; 2] {
        self.0.travel
    }
}

struct Firmware(harness::Harness, std::fs::File);

impl Device for Firmware {
    fn write(&mut self, bytes: &[u8]) {
        // In pieces, as the pty does not block.
        for piece in bytes.chunks(64) {
            self.1.write_all(piece).unwrap();
        }
    }
    fn read(&mut self) -> Vec<u8> {
        std::thread::sleep(Duration::from_millis(10));
        let mut bytes = Vec::new();
        let _ = self.1.read_to_end(&mut bytes);
        bytes
    }
    fn restart(&mut self) {
        self.0.tell("reset");
    }
    fn travel(&mut self) -> [u32; 2] {
        ["in", "out"].map(|motor| self.0.report(motor) as u32)
    }
}

struct Host {
    device: Box<dyn Device>,
    reader: lines::Reader,
    number: u8,
}

impl Host {
    fn to_virtual() -> Self {
        let mut board = VirtualBoard::new(4, &mut Vec::new());
        board.looped = true;
        Self {
            device: Box::new(Virtual(board, Time::ZERO, Vec::new())),
            reader: lines::Reader::default(),
            number: 0,
        }
    }

    fn to_firmware() -> Self {
        let harness = harness::Harness::start(4, 0);
        let flags =
            rustix::fs::OFlags::RDWR | rustix::fs::OFlags::NONBLOCK | rustix::fs::OFlags::NOCTTY;
        let port = rustix::fs::open(&harness.port, flags, rustix::fs::Mode::empty()).unwrap();
        let mut host = Self {
            device: Box::new(Firmware(harness, port.into())),
            reader: lines::Reader::default(),
            number: 0,
        };
        host.listen(20);
        host
    }

    fn listen(&mut self, ticks: usize) -> Vec<(u8, String)> {
        let mut heard = Vec::new();
        for _ in 0..ticks {
            let bytes = self.device.read();
            self.reader.feed(&bytes, |line| {
                heard.push(line.map(|(number, words)| (number, words.into())).unwrap())
            });
        }
        heard
    }

    fn next_line(&mut self) -> (u8, String) {
        let mut lines =
            (0..3000).map(|_| self.listen(1)).find(|lines| !lines.is_empty()).expect("an answer");
        assert_eq!(lines.len(), 1, "{lines:?}");
        lines.remove(0)
    }

    fn ask(&mut self, words: &str) -> String {
        self.number = self.number % 255 + 1;
        let mut line = Vec::new();
        lines::write(&mut line, self.number, words);
        self.device.write(&line);
        let (number, answer) = self.next_line();
        assert_eq!(number, self.number, "{answer}");
        answer
    }

    fn state(&mut self, words: &str) -> State {
        match Reply::parse(&self.ask(words)) {
            Some(Reply::State(state)) => state,
            other => panic!("{words}: {other:?}"),
        }
    }

    fn poll_until(&mut self, done: impl Fn(&State) -> bool) -> State {
        (0..3000).map(|_| self.state("POLL")).find(done).expect("the state to come")
    }

    fn go(&mut self, words: &str) -> State {
        self.state(words);
        self.poll_until(|state| !matches!(state.mode, Mode::Moving | Mode::Homing))
    }
}

macro_rules! for_both {
    ($(fn $name:ident($host:ident) $body:block)*) => {$(
        mod $name {
            use super::*;

            fn run(mut $host: Host) $body

            #[test]
            fn on_the_virtual_board() {
                run(Host::to_virtual());
            }

            #[test]
            #[ignore = "needs simavr: `tests/system/run firmware` runs it"]
            fn on_the_firmware() {
                run(Host::to_firmware());
            }
        }
    )*};
}

for_both! {
    fn it_names_its_protocol_and_tells_of_a_restart(host) {
        assert!(host.ask("HELLO").starts_with("BOARD 1 "));
        host.state("SETUP 4 2000");
        host.device.restart();
        assert!(matches!(host.next_line(), (0, words) if words.starts_with("BOOT 1 ")));
        assert_eq!(host.state("POLL").mode, Mode::New);
    }

    fn it_does_nothing_before_setup(host) {
        for words in ["MOVE 8 8", "TONE 1000", "HOME 1"] {
            assert_eq!(host.ask(words), "STATE new 0 0 0 1/0/0 0/0/0 0 0");
        }
        assert_eq!(host.device.travel(), [0, 0]);
    }

    fn it_refuses_what_it_does_not_understand(host) {
        assert_eq!(host.ask("JUMP 3"), "ERROR command");
        let values = ["MOVE 1", "MOVE 1 2 3", "MOVE -1 0", "MOVE 2147483648 0", "MOVE 4294967297 0", "POLL 1"];
        for words in values.into_iter().chain(["TONE 299", "TONE 3401", "HOME 0", "HOME 256", "SETUP 0 100", "SETUP 4 4001"]) {
            assert_eq!(host.ask(words), "ERROR value", "{words}");
        }
    }

    fn it_ignores_damaged_and_endless_lines(host) {
        host.state("SETUP 4 2000");
        let mut unnumbered = Vec::new();
        lines::write(&mut unnumbered, 0, "MOVE 8 8");
        for line in [&b"9 MOVE 8 8*0000\n"[..], b"9 MOVE 8 8\n", b"\0\xff\n\n", &[b'7'; 700], b"\n", &unnumbered] {
            host.device.write(line);
        }
        assert_eq!(host.listen(10), []);
        assert_eq!((host.state("POLL").steps, host.device.travel()), ([0, 0], [0, 0]));
    }

    fn targets_are_absolute(host) {
        host.state("SETUP 4 2000");
        for words in ["MOVE 200 120", "MOVE 200 120", "MOVE 100 120"] {
            assert_eq!((host.go(words).steps, host.device.travel()), ([200, 120], [200, 120]));
        }
    }

    fn contacts_come_with_the_position_of_their_change(host) {
        host.state("SETUP 4 200");
        let state = host.go("MOVE 8 0");
        assert_eq!(state.rest, Contact { closed: false, changes: 1, at: 4 });
        assert_eq!(state.near, Contact { closed: true, changes: 1, at: 8 });
        let state = host.go("MOVE 8 16");
        assert_eq!(state.rest, Contact { closed: false, changes: 3, at: -4 });
        assert_eq!(state.near, Contact { closed: true, changes: 3, at: -8 });
    }

    fn homing_runs_the_out_ratchet_to_rest_once(host) {
        host.state("SETUP 4 2000");
        host.go("MOVE 41 0");
        for _ in 0..2 {
            host.go("HOME 7");
            assert_eq!(host.ask("POLL"), "STATE idle 7 0 0 1/0/0 0/0/0 0 0");
            // Ten teeth to rest, and then one more on each ratchet.
            assert_eq!(host.device.travel(), [44, 44]);
        }
    }

    fn it_hears_its_tone_to_half_a_percent(host) {
        host.state("SETUP 4 2000");
        for hertz in [300, 1200, 3400, 0] {
            assert_eq!(host.state(&format!("TONE {hertz}")).tone, hertz);
            host.poll_until(|state| state.heard.abs_diff(hertz) * 200 <= hertz);
        }
    }

    fn it_stops_by_itself_when_the_host_falls_silent(host) {
        for words in ["SETUP 4 100", "TONE 1000", "MOVE 100000 0"] {
            host.state(words);
        }
        host.listen(150);
        let state = host.state("POLL");
        assert_eq!((state.mode, state.tone, state.heard), (Mode::New, 0, 0));
        // 500 ms at 100 steps a second.
        assert!((48..=52).contains(&host.device.travel()[0]), "{state:?}");
    }
}
