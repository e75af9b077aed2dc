//! Feeds the project's own parsers with mangled samples. None may panic.
//!
//! The runs are seeded and short; `FUZZ_ROUNDS=1000000 cargo test fuzz` makes them long.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use fastrand::Rng;

use crate::advice::limits;
use crate::board::protocol::Request;
use crate::board::{Link, lines};
use crate::engine::Engine;
use crate::record::journal::{self, JournalReplay};
use crate::record::{self, Channels, Recording, Replay, Text, Threshold};
use crate::rig::Rig;
use crate::sim::virtual_board::VirtualBoard;
use crate::sim::{VirtualRun, section_stretches};
use crate::text::source::Source;
use crate::trial::Trial;
use crate::units::{Frequency, Length, Quantity, Span, Speed, Time};
use crate::{advice, condition};

const LINE: &str = include_str!("../rigs/line.yaml");
const SPICE: &[&str] = &[
    "0",
    "-1",
    "255",
    "4294967295",
    "18446744073709551615",
    "9999999",
    "0.0000001",
    "1e400",
    "NaN",
    ".",
    ",",
    ";",
    ":",
    "=",
    "/",
    "*",
    "#",
    "$",
    "\"",
    "\n",
    " ",
    "(",
    ")",
    "[",
    "}",
    "é",
    "\u{301}",
    "\0",
    "not ",
    "true",
    "<=",
];

fn mangle(sample: &str, random: &mut Rng) -> Vec<u8> {
    let mut bytes = sample.as_bytes().to_vec();
    for _ in 0..random.usize(1..=3) {
        let at = random.usize(..=bytes.len());
        let (end, other) =
            ((at + random.usize(..6)).min(bytes.len()), random.usize(..sample.len()));
        let digits = at + bytes[at..].iter().take_while(|byte| !byte.is_ascii_digit()).count();
        let number = digits
            ..digits + bytes[digits..].iter().take_while(|byte| byte.is_ascii_digit()).count();
        match random.u8(..6) {
            0 => _ = bytes.splice(at..end, [random.u8(..)]),
            1 => _ = bytes.splice(at..end, SPICE[random.usize(..SPICE.len())].bytes()),
            2 => _ = bytes.splice(at..end, sample.bytes().skip(other).take(random.usize(..30))),
            3 => _ = bytes.drain(at..end),
            _ => _ = bytes.splice(number, SPICE[random.usize(..7)].bytes()),
        }
    }
    bytes
}

/// `read` says whether it took the input. Both answers must come, or the run has shown little.
fn fuzz(samples: &[&str], cost: usize, mut read: impl FnMut(&[u8]) -> bool) {
    let rounds =
        std::env::var("FUZZ_ROUNDS").map_or(20_000, |rounds| rounds.parse().unwrap()) / cost;
    let (mut random, mut answers) = (Rng::with_seed(rounds as u64), [0; 2]);
    for sample in samples.iter().cycle().take(rounds) {
        let input = mangle(sample, &mut random);
        let taken = catch_unwind(AssertUnwindSafe(|| read(&input)))
            .unwrap_or_else(|_| panic!("on {:?}", String::from_utf8_lossy(&input)));
        answers[usize::from(taken)] += 1;
    }
    assert!(answers[0] > 0 && answers[1] > 0, "{answers:?}");
}

fn line() -> Arc<Rig> {
    Arc::new(Rig::parse(&Source::new("line", LINE)).unwrap())
}

#[test]
fn units() {
    fuzz(&["5ms", "1,5 km", "120km/h", "300 µs", "1.2kHz"], 1, |input| {
        let text = String::from_utf8_lossy(input);
        Span::parse(&text).is_ok()
            | Length::parse(&text).is_ok()
            | Speed::parse(&text).is_ok()
            | Frequency::parse(&text).is_ok()
    });
}

#[test]
fn conditions() {
    let rig = line();
    fuzz(
        &["not (block.clear or pa.normal) and block.axles >= -4.5", "true or 3 != board.tone"],
        1,
        |input| {
            condition::parse(&String::from_utf8_lossy(input), &rig.signals)
                .map(|read| read.holds(&vec![1; rig.signals.len()]))
                .is_ok()
        },
    );
}

/// With a right CRC, or nothing would get past it.
#[test]
fn board_lines() {
    let (spec, mut answer) = (line().board.clone().unwrap(), Vec::new());
    let (mut link, mut board, mut now) =
        (Link::new(&spec, true, Time::ZERO), VirtualBoard::new(4, &mut answer), Time::ZERO);
    let samples = [
        "BOARD 1 0.1.0",
        "STATE idle 1 8 4 0/1/4 1/2/-8 0 1199",
        "STATE moving 1 9 4 1/1/0 0/0/0 0 0",
        "SETUP 4 2000",
        "MOVE 12 8",
        "HOME 3",
    ];
    fuzz(&samples, 1, |input| {
        let (words, mut asked, mut sealed) =
            (String::from_utf8_lossy(input), Vec::new(), Vec::new());
        now = now + Span::millis(200);
        link.send(now, &mut asked);
        lines::Reader::default().feed(&asked, |line| {
            line.into_iter().for_each(|(number, _)| lines::write(&mut sealed, number, &words))
        });
        link.receive(now, &sealed);
        link.notices().for_each(drop);
        board.receive(now, &sealed, &mut Vec::new());
        Request::parse(&words).is_ok()
    });
}

#[test]
fn journals() {
    let rig = line();
    let heading = r#"{"rig":"r","rig_crc":1,"treadle":"0","run":"r","part":0,"assume_empty":true,"gap":false,"time_ns":0,"levels":{"sk1":true},"values":{"sk1":1}}"#;
    let sample = format!(
        "{heading}\n1.25 edge:a1x:1 lost:sk2 online:1 tone:1200 block.clear=0\n2.000000001 gear:1:2:3 command:reset:block restart:1"
    );
    fuzz(&[&sample], 10, |input| {
        let mut text = format!("{}1\n", journal::MARK);
        for line in String::from_utf8_lossy(input).lines() {
            let start = text.len();
            text += line;
            journal::seal(&mut text, start);
        }
        let (mut replay, file) = (JournalReplay::new(Arc::clone(&rig)), &mut text.as_bytes());
        replay
            .open("j", file, &mut |_, _| {})
            .and_then(|()| replay.play("j", file, None, &mut |_, _| {}))
            .is_ok()
    });
}

#[test]
fn recordings() {
    fn play(rig: &Arc<Rig>, recording: Box<dyn Recording + '_>) -> bool {
        Replay::new(Arc::clone(rig), recording, true, None).is_ok_and(|mut replay| {
            std::iter::repeat_with(|| replay.step(&mut |_, _| {}))
                .find(|step| !matches!(step, Ok(true)))
                .is_some_and(|last| last.is_ok())
        })
    }
    let (rig, samples) = (
        line(),
        [
            "time_s,signal,value\n0,sk1,0\n1.25,sk1,1\n2,sk2,1\n3,board.tone,1200\n",
            "title\nTime [ms];sk1;sk2\n0;0;0\n1,5;1;0\n\"2\";1;1\n",
            "$timescale 10 us $end\n$var wire 1 ! sk1 $end\n$var integer 32 % board.tone $end\n$enddefinitions $end\n#0 0!\n#15 1! b101 %\n#20 r1.5 %\n",
            "META x\n$timescale 1.5ns $end $scope module a $end $var reg 1 ! sk1 [0] $end $var real 1 $ sk2 $end\n$var wire 1 % board.tone[3] $end $upscope $end $enddefinitions $end\n#0 x! r0.1 $\nA0: 1.5 V\n#1.5 1 ! 1%\n$dumpoff $end #9 H!\n",
            "Time [s],sk1,Time [ms],sk2 (mV)\n-1,0,-2,10\n1,X,5 us,3300\n2,1,,\n",
            "X,sk1,Start,Increment,\nSequence,Volt,-1e-2,2e-5\n0,0.1,\n1,3.3,\n",
            "Record Length,2,,-0.1,0.1,\nSample Interval,1,s,0.2,3.3,\nSource,sk1,,0.3,0,\n",
            "Time,sk1\n2026-03-01T10:00:00Z,0\n2026-03-01T11:00:01.5+01:00,1\n",
        ],
    );
    fuzz(&samples, 5, |input| {
        let channels = &mut Channels::new(&rig, &[]).unwrap();
        let open = || Text::new("r", input);
        let threshold = Threshold::parse("1.65V").ok().filter(|_| !input.starts_with(b"time_s"));
        open()
            .and_then(|text| record::read(text, &open, channels, threshold))
            .is_ok_and(|recording| play(&rig, recording))
    });
}

/// A rig that is taken must also run.
#[test]
fn rigs() {
    fuzz(
        &[
            LINE,
            include_str!("../rigs/bench.yaml"),
            include_str!("../rigs/station.yaml"),
            include_str!("../rigs/crossing.yaml"),
        ],
        20,
        |input| {
            let Ok(rig) =
                Rig::parse(&Source::new("r", &String::from_utf8_lossy(input))).map(Arc::new)
            else {
                return false;
            };
            advice::warnings(&rig).iter().for_each(|warning| drop(rig.source.warning(warning)));
            drop((
                limits::limits(&rig),
                section_stretches(&rig),
                Engine::new(Arc::clone(&rig), &rig.resting_levels(), true),
            ));
            let mut run = VirtualRun::new(rig, 0, false);
            run.railway.start_timetable();
            (0..3000).all(|_| run.step(Time(u64::MAX), &mut |_, _| {}));
            true
        },
    );
}

#[test]
fn trials() {
    let (rig, sample) = (line(), "version: 1\nname: t\nfor_each: {v: [5km/h, 9m/s]}\nmeanwhile: [{at: 1s, every: 2s, fault: {spikes: sk1}}]\nsteps:
  - run: {train: goods, speed: $v, stops: [{at: 5m, for: 1s}]}
  - part: {train: goods, behind_axle: 3}
  - measure: {from: sk1, to: block.axles > 2, at_most: 3s, times: 2}
  - command: reset block");
    fuzz(&[sample], 5, |input| {
        Trial::parse(Source::new("t", &String::from_utf8_lossy(input)), Arc::clone(&rig))
            .and_then(|trial| trial.check())
            .is_ok()
    });
}
