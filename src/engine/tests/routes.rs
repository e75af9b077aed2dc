//! Signals and routes, on one passing loop. Most tests run with both kinds of section.
//!
//! ```text
//!                      start_lw ── t2 ── start_le
//!                    ╱                            ╲
//!   aw ── home_w ── p1 ─ start_mw ── t1 ── start_me ─ p2 ── home_e ── ae
//!                   tw                                te
//!
//!   A yard lies apart:   y0 ── yard ── y1 (with p3) ── y2 ── y3 ── y4
//! ```

mod automatic;
mod cancel;
mod mistakes;
mod points;
mod protection;
mod release;
mod requests;
mod signals;
mod start;

use super::{Desk, assert_at_rest};
use crate::engine::{Command, Event, Note, Report};
use crate::logic::context::Detail;
use crate::signal::InputId;
use crate::units::{Quantity, Span};

const SECTIONS: [&str; 11] = ["aw", "tw", "t1", "t2", "te", "ae", "y0", "y1", "y2", "y3", "y4"];
const POINTS: [&str; 3] = ["p1", "p2", "p3"];
const KEYS: [&str; 7] = ["k1", "k2", "k3", "k_cancel", "ack", "lever", "gate"];
const BLOCKS: &str = "
points:
  p1: {normal: p1_n, reverse: p1_r, section: tw, acknowledge: ack}
  p2: {normal: p2_n, reverse: p2_r, section: te}
  p3: {normal: p3_n, reverse: p3_r, section: y1}
signals:
  home_w: {approach_time: 60s}
  home_e: {}
  start_mw: {}
  start_lw: {}
  start_me: {}
  start_le: {}
  yard: {}
routes:
  west_main: {from: home_w, to: start_me, sections: [tw, t1], points: {p1: normal}, approach: [aw]}
  west_loop: {from: home_w, to: start_le, sections: [tw, t2], points: {p1: reverse}, approach: [aw]}
  east_main: {from: home_e, to: start_mw, sections: [te, t1], points: {p2: normal}, approach: [ae]}
  east_loop: {from: home_e, to: start_lw, sections: [te, t2], points: {p2: reverse}, approach: [ae]}
  main_west: {from: start_mw, to: main.west, sections: [tw, aw], points: {p1: normal}, approach: [t1]}
  loop_west: {from: start_lw, to: main.west, sections: [tw, aw], points: {p1: reverse}, approach: [t2]}
  main_east: {from: start_me, to: main.east, sections: [te, ae], points: {p2: normal}, approach: [t1]}
  loop_east: {from: start_le, to: main.east, sections: [te, ae], points: {p2: reverse}, approach: [t2]}
  long: {from: yard, to: siding.east, sections: [y1, y2, y3, y4], points: {p3: normal}, approach: [y0]}
";

#[derive(Clone, Copy, Debug, PartialEq)]
enum Detection {
    Circuits,
    Counters,
}
use Detection::*;

/// Each `(old, new)` is replaced once in the blocks.
type Edits<'a> = &'a [(&'a str, &'a str)];

fn body(detection: Detection, edits: Edits) -> String {
    let each = |names: &[&str], pattern: &str| {
        names.iter().map(|name| pattern.replace('@', name)).collect::<String>()
    };
    let (inputs, section) = match detection {
        Circuits => ("  @_tc: {debounce: 0s}\n", "  @: {circuit: @_tc}\n"),
        Counters => (
            "  @_in: {debounce: 0s}\n  @_out: {debounce: 0s}\n",
            "  @: {in: @_in, out: @_out, min_axles: 1}\n",
        ),
    };
    let whole = format!(
        "inputs:\n{}{}{}sections:\n{}{BLOCKS}",
        each(&SECTIONS, inputs),
        each(&POINTS, "  @_n: {debounce: 0s}\n  @_r: {debounce: 0s}\n"),
        each(&KEYS, "  @: {debounce: 0s}\n"),
        each(&SECTIONS, section),
    );
    edits.iter().fold(whole, |text, (old, new)| {
        assert!(text.contains(old), "the station has no `{old}`");
        text.replacen(old, new, 1)
    })
}

struct Station {
    desk: Desk,
    detection: Detection,
    /// Track circuits that keep losing edges, since their doubt lasts no longer than that.
    failing: Vec<InputId>,
}

/// An empty station of each kind, with all points normal.
fn both(edits: Edits) -> [Station; 2] {
    [Circuits, Counters].map(|detection| Station::new(detection, edits))
}

impl Station {
    fn new(detection: Detection, edits: Edits) -> Self {
        let desk = Desk::start(&body(detection, edits), &["p1_n", "p2_n", "p3_n"], true);
        Self { desk, detection, failing: Vec::new() }
    }

    /// As `Desk::play`. Also, `+tw` is a train that enters that section, and `-tw` one that leaves
    /// it. Each takes 2 ms.
    #[track_caller]
    fn play(&mut self, script: &str) -> &mut Self {
        for word in script.split_whitespace() {
            let (sign, name) = word.split_at(1);
            let is_a_move = matches!(sign, "+" | "-") && SECTIONS.contains(&name);
            let pedal = format!("{name}_{}", if sign == "+" { "in" } else { "out" });
            let parts = match self.detection {
                _ if !is_a_move => word.into(),
                Circuits => format!("{word}_tc 2ms"),
                Counters => format!("+{pedal} 1ms -{pedal} 1ms"),
            };
            for part in parts.split(' ') {
                match Span::parse(part) {
                    Ok(span) if !self.failing.is_empty() => self.lose_edges_for(span),
                    _ => _ = self.desk.play(part),
                }
            }
            assert_at_rest(&self.desk.engine);
        }
        self
    }

    fn lose_edges_for(&mut self, span: Span) {
        let losses: Vec<_> = self.failing.iter().copied().map(Event::Lost).collect();
        let end = self.desk.engine.now() + span;
        while self.desk.engine.now() < end {
            self.desk.step(end.min(self.desk.engine.now() + Span::millis(1)), &losses);
        }
    }

    /// Brings all points that are being driven home, in a second.
    fn throw(&mut self) -> &mut Self {
        for points in POINTS {
            for (lie, from, to) in [("normal", 'r', 'n'), ("reverse", 'n', 'r')] {
                if self.shows(&format!("{points}.drive_{lie}")) {
                    self.play(&format!("-{points}_{from} 1s +{points}_{to}"));
                }
            }
        }
        self
    }

    /// Makes the station doubt a section.
    fn disturb(&mut self, section: &str) -> &mut Self {
        let is_a_circuit = self.detection == Circuits;
        let input =
            self.desk.input(&format!("{section}_{}", if is_a_circuit { "tc" } else { "in" }));
        self.failing.extend(is_a_circuit.then_some(input));
        self.event(Event::Lost(input)).expect(&format!("{section}.disturbed"))
    }

    /// The doubt ends, and the section is clear.
    fn mend(&mut self, section: &str) -> &mut Self {
        self.failing.clear();
        match self.detection {
            Circuits => self.play(&format!("-{section}")),
            Counters => self.order(&format!("declare-empty {section}")),
        }
        .play("3s")
    }

    fn event(&mut self, event: Event) -> &mut Self {
        self.desk.step(self.desk.engine.now(), &[event]);
        assert_at_rest(&self.desk.engine);
        self
    }

    fn restart(&mut self) -> &mut Self {
        self.event(Event::Restart { assume_empty: false })
    }

    fn command(&self, words: &str) -> Command {
        let (verb, target) = words.split_once(' ').map_or((words, None), |(a, b)| (a, Some(b)));
        Command::parse(self.desk.engine.rig(), verb, target).unwrap()
    }

    fn answer(&mut self, words: &str) -> Result<(), String> {
        let answer = self.desk.command(self.command(words));
        assert_at_rest(&self.desk.engine);
        answer.map_err(|reason| reason.describe(self.desk.engine.rig()))
    }

    #[track_caller]
    fn order(&mut self, words: &str) -> &mut Self {
        assert_eq!(self.answer(words), Ok(()), "{words}, with {:?}", self.detection);
        self
    }

    #[track_caller]
    fn set(&mut self, route: &str) -> &mut Self {
        self.order(&format!("route {route}")).throw()
    }

    #[track_caller]
    fn cancel(&mut self, route: &str) -> &mut Self {
        self.order(&format!("cancel {route}"))
    }

    #[track_caller]
    fn refuses(&mut self, route: &str, why: &str) -> &mut Self {
        let answer = self.answer(&format!("route {route}"));
        let is_right = answer.as_ref().is_err_and(|reason| reason.contains(why));
        assert!(is_right, "{route} got {answer:?}, with {:?}", self.detection);
        self
    }

    /// The causes that the log has been given, for refused keys and levers.
    fn causes(&self) -> Vec<String> {
        let causes = self.desk.reports.iter().filter_map(|(_, report)| match report {
            Report::Note(Note::Block(_, Detail::Cause(cause))) => Some(cause),
            _ => None,
        });
        causes.map(|cause| cause.describe(self.desk.engine.rig())).collect()
    }

    fn shows(&self, signal: &str) -> bool {
        let engine = &self.desk.engine;
        engine.values()[engine.rig().signals.find(signal).unwrap().index()] != 0
    }

    fn rises(&self, signal: &str) -> usize {
        self.desk.changes(signal).iter().filter(|change| change.1 == 1).count()
    }

    #[track_caller]
    fn expect(&mut self, that: &str) -> &mut Self {
        self.desk.expect(that);
        self
    }

    #[track_caller]
    fn expect_reason(&mut self, signal: &str, words: &str) -> &mut Self {
        self.desk.expect_reason(signal, words);
        self
    }

    /// Exactly these sections are held.
    #[track_caller]
    fn holds(&mut self, sections: &str) -> &mut Self {
        let held = SECTIONS.into_iter().filter(|name| self.shows(&format!("{name}.held")));
        let (held, now) = (held.collect::<Vec<_>>().join(" "), self.desk.engine.now());
        assert_eq!(held, sections, "at {now} s, with {:?}", self.detection);
        self
    }
}
