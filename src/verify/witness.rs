//! A path to a breach, in words, and as a trial with real times.

mod together;

use std::fmt::Write;
use std::sync::Arc;

use super::model::{Model, Move, Pace, State};
use super::promise::{Breach, Promise};
use super::search::Path;
use crate::action::fault::WireFault;
use crate::engine::{BoardReport, Event};
use crate::rig::Rig;
use crate::signal::{InputId, SignalId};
use crate::text::source::Source;
use crate::text::yaml::Node;
use crate::trial::{Trial, run_virtually};
use crate::units::Span;

/// For the simulated board to answer, and its gear to come round.
const BOARD_TIME: Span = Span::millis(700);
const MARGIN: Span = Span::millis(1);

pub struct Witness {
    pub breach: Breach,
    /// What happens, each with the steps of a trial that bring it about.
    pub events: Vec<(String, Vec<String>)>,
    assume_empty: bool,
    /// The promise holds from the raw edge, and not only once that is accepted.
    is_strict: bool,
    /// No step of a trial can set a signal that a block shows.
    needs_the_impossible: bool,
    /// The last wait, during which the breach comes.
    ending: Span,
}

/// A witness whose steps come from elsewhere.
pub struct Script {
    pub events: Vec<(String, Vec<String>)>,
    pub assume_empty: bool,
    pub is_possible: bool,
    pub ending: Span,
}

/// Follows the path on the part's engine, with a real clock.
struct Writer<'a> {
    whole: &'a Rig,
    model: &'a Model,
    state: State,
    /// For an edge to be accepted on the simulated bench.
    settling: Span,
    words: Vec<String>,
    steps: Vec<String>,
    wait: Span,
    witness: Witness,
}

impl Witness {
    pub fn new(whole: &Rig, model: &Model, path: &Path) -> Self {
        let bounce = whole.layout.pedals.iter().map(|pedal| pedal.bounce).max().unwrap_or_default();
        let Path { assume_empty, moves, breach } = path;
        let witness = Self {
            breach: breach.clone(),
            events: Vec::new(),
            assume_empty: *assume_empty,
            is_strict: matches!(model.part.promise, Promise::Section(_)),
            needs_the_impossible: false,
            ending: Span::ZERO,
        };
        let (state, settling) =
            (model.fresh(*assume_empty), model.longest_debounce + bounce + MARGIN);
        let mut writer = Writer {
            whole,
            model,
            state,
            settling,
            words: Vec::new(),
            steps: Vec::new(),
            wait: Span::ZERO,
            witness,
        };
        writer.words.push(
            if *assume_empty { "the rig starts, on an empty bench" } else { "the rig starts" }
                .into(),
        );
        for input in model.part.rig.input_ids() {
            if writer.is_worked_by_the_layout(input.signal()) {
                writer.set(input.signal(), writer.state.engine.values()[input.index()] != 0);
            }
        }
        writer.end_event();
        match model.pace {
            Pace::Singly if !needs_a_time_line(moves) => {
                moves.iter().for_each(|made| writer.follow(made))
            }
            _ => writer.follow_together(moves),
        }
        writer.witness
    }

    pub fn of_script(
        Script { events, assume_empty, is_possible, ending }: Script,
        breach: Breach,
    ) -> Self {
        Self {
            breach,
            events,
            assume_empty,
            is_strict: false,
            needs_the_impossible: !is_possible,
            ending,
        }
    }

    /// `rig` is the path for it to name.
    pub fn trial(&self, rig: &str) -> String {
        let (name, rig) = (Node::text(&self.breach.words), Node::text(rig));
        let mut text = format!(
            "version: 1\nname: {name}\nrig: {rig}\nassume_empty: {}\nsteps:\n",
            self.assume_empty
        );
        for (words, steps) in &self.events {
            let _ = writeln!(text, "  # {words}");
            text.extend(steps.iter().map(|step| format!("  - {step}\n")));
        }
        let ending = seconds(self.ending);
        let _ = match &self.breach.expected {
            Some(expected) if self.is_strict => {
                writeln!(text, "  - expect: {{that: {expected}, for: {ending}}}")
            }
            Some(expected) => writeln!(text, "  - wait: {ending}\n  - expect: {expected}"),
            None => writeln!(text, "  - wait: {ending}"),
        };
        text
    }

    /// Whether its trial fails on the whole rig, in just this way.
    pub fn is_borne_out(&self, rig: &Arc<Rig>) -> bool {
        let trial = Trial::parse(Source::new("witness", &self.trial("rig")), Arc::clone(rig))
            .and_then(|trial| trial.case(0));
        let Some(case) = trial.ok().filter(|_| !self.needs_the_impossible) else { return false };
        let outcome = run_virtually(rig, case, false, &mut |_, _| {});
        outcome.failures.first().is_some_and(|failure| match &self.breach.expected {
            Some(expected) => failure.expected.starts_with(expected),
            None => failure.seen == self.breach.words,
        })
    }
}

pub fn seconds(span: Span) -> String {
    format!("{}s", span.as_secs())
}

/// Something may have to happen within the debounce of a track circuit. A time line has no place for a `Press`.
fn needs_a_time_line(moves: &[Move]) -> bool {
    moves.iter().any(|made| matches!(made, Move::Touch(_)))
        && !moves.iter().any(|made| matches!(made, Move::Press(_)))
}

impl Writer<'_> {
    fn rig(&self) -> &Rig {
        &self.model.part.rig
    }

    /// Then a hand cannot hold it at rest, but a fault can.
    fn is_worked_by_the_layout(&self, signal: SignalId) -> bool {
        let (whole, layout) = (self.whole, &self.whole.layout);
        let Some(input) =
            whole.signals.id(&self.rig().signals[signal].name).and_then(|id| whole.as_input(id))
        else {
            return false;
        };
        layout.circuits.iter().any(|circuit| circuit.input == input)
            || layout.points.iter().any(|points| points.detectors.contains(&input))
            || layout
                .rake
                .iter()
                .flat_map(|rake| &rake.vehicles)
                .any(|vehicle| vehicle.sense.iter().any(|side| side.contains(&input)))
    }

    fn set(&mut self, signal: SignalId, active: bool) {
        let name = &self.rig().signals[signal].name;
        self.steps.push(match self.is_worked_by_the_layout(signal) {
            true => format!("fault: {{{}: {name}}}", if active { "stuck" } else { "dead" }),
            false => format!("set: {{input: {name}, to: {active}}}"),
        });
    }

    fn tell(&mut self, events: &[Event]) {
        self.state.engine.step(self.state.engine.now(), events, &mut |_, _| {});
    }

    /// A wait is written only when something follows it.
    fn wait_now(&mut self, time: Span) {
        self.state.engine.step(self.state.engine.now() + time, &[], &mut |_, _| {});
        self.witness.ending = self.witness.ending + time;
    }

    fn end_event(&mut self) {
        let waited = std::mem::take(&mut self.witness.ending);
        let wait = (waited > Span::ZERO).then(|| format!("wait: {}", seconds(waited)));
        self.witness.events.last_mut().into_iter().for_each(|last| last.1.extend(wait.clone()));
        self.witness.events.push((
            std::mem::take(&mut self.words).join(", and at that instant "),
            std::mem::take(&mut self.steps),
        ));
        let wait = std::mem::take(&mut self.wait);
        self.wait_now(wait);
    }

    fn change(&mut self, signal: SignalId, value: i64) {
        match self.rig().as_input(signal) {
            Some(input) => {
                self.tell(&[Event::Edge(input, self.rig().input(input).level(value != 0))])
            }
            None => self.state.engine.poke(signal, value),
        }
        self.write_change(signal, value);
    }

    fn write_change(&mut self, signal: SignalId, value: i64) {
        let name = self.rig().signals[signal].name.clone();
        let is_wire =
            self.whole.signals.id(&name).is_some_and(|id| self.whole.as_input(id).is_some());
        self.wait = self.wait.max(self.settling);
        if is_wire {
            self.words.push(format!("{name} goes {}", if value != 0 { "on" } else { "off" }));
            self.set(signal, value != 0);
        } else if name == "board.tone" {
            self.board(BoardReport::Tone(value as u32));
        } else {
            self.words.push(format!("{name} goes to {value}"));
            self.witness.needs_the_impossible = true;
        }
    }

    fn board(&mut self, report: BoardReport) {
        let (words, step) = match report {
            BoardReport::Tone(hertz) => {
                (format!("the cab hears {hertz} Hz"), format!("hear: {hertz}Hz"))
            }
            BoardReport::Online(true) => {
                ("the board comes online".into(), "mend: {lost: board}".into())
            }
            _ => ("the board is lost".into(), "fault: {lost: board}".into()),
        };
        self.words.push(words);
        self.steps.push(step);
        self.wait = self.wait.max(if self.whole.board.is_some() { BOARD_TIME } else { MARGIN });
        self.tell(&[Event::Board(report)]);
    }

    /// Makes the steps for a change of the world.
    fn move_wheels(&mut self, change: impl FnOnce(&mut State)) {
        let (before, rig) = (self.state.world.clone(), Arc::clone(&self.model.part.rig));
        change(&mut self.state);
        let world = self.state.world.clone();
        for pedal in rig.input_ids() {
            if world.is_worked(&rig, pedal) != before.is_worked(&rig, pedal) {
                self.set(pedal.signal(), world.is_worked(&rig, pedal));
            }
            if before.fault(pedal).is_some() && world.fault(pedal).is_none() {
                self.steps.push(format!("mend: {{dead: {}}}", rig.input(pedal).name));
            }
        }
        let changed = rig
            .input_ids()
            .filter(|&pedal| world.reads_active(&rig, pedal) != before.reads_active(&rig, pedal));
        let edge =
            |pedal| Event::Edge(pedal, rig.input(pedal).level(world.reads_active(&rig, pedal)));
        self.tell(&changed.map(edge).collect::<Vec<_>>());
        self.wait = self.settling;
    }

    fn write_fault(&mut self, pedal: InputId, fault: WireFault) {
        let name = &self.rig().input(pedal).name;
        let (words, kind) = match fault {
            WireFault::Stuck => ("sticks down, as with a broken wire", "stuck"),
            WireFault::Missed => ("is about to miss a wheel", "dead"),
            _ => ("dies", "dead"),
        };
        let (words, step) = (format!("{name} {words}"), format!("fault: {{{kind}: {name}}}"));
        self.words.push(words);
        self.steps.push(step);
    }

    fn follow(&mut self, made: &Move) {
        self.make(made);
        if !self.model.gathers(made) {
            self.end_event();
        }
    }

    fn make(&mut self, made: &Move) {
        let rig = Arc::clone(&self.model.part.rig);
        match *made {
            Move::Roll(roll, is_slow) => {
                self.wait_now(if is_slow { self.model.slow_time(roll) } else { Span::ZERO });
                self.words.push(self.state.world.describe(&rig, roll));
                self.move_wheels(|state| state.world.roll(&rig, roll));
            }
            Move::Fail(pedal, fault) => {
                self.write_fault(pedal, fault);
                self.move_wheels(|state| state.world.fail(pedal, fault));
            }
            Move::Poke(signal, value) => self.change(signal, value),
            Move::RunOut(timer) => {
                let engine = &self.state.engine;
                self.words.push(format!(
                    "a timer of {} runs out",
                    rig.block_name(engine.timer_owner(timer))
                ));
                self.wait = self.wait.max(
                    engine.timer_due(timer).map_or(Span::ZERO, |due| due - engine.now())
                        + self.settling,
                );
            }
            Move::Touch(input) => {
                self.words.push(format!("{} has its first edge", rig.input(input).name));
                self.set(input.signal(), true);
                self.tell(&[Event::Edge(input, rig.input(input).level(true))]);
                self.wait = self.wait.max(self.settling);
            }
            Move::Accept(input) => {
                self.words.push(format!("the edge of {} is accepted", rig.input(input).name))
            }
            Move::Settle | Move::Beats(_) => {}
            Move::Press(key) => {
                self.change(key.signal(), 1);
                self.end_event();
                self.change(key.signal(), 0);
            }
            Move::Board(report) => self.board(report),
            Move::Agree => {
                self.words.push("the commutator catches up".into());
                self.wait = BOARD_TIME;
                self.tell(&[Event::Board(BoardReport::Agrees(self.state.engine.orders().count))]);
            }
            Move::Slip => {
                self.words.push("the commutator is found out of step".into());
                self.steps.push("fault: {slipped: in}".into());
                self.wait = BOARD_TIME;
                self.tell(&[Event::Board(BoardReport::OutOfStep(
                    self.state.engine.orders().count.homing,
                ))]);
            }
            Move::Command(command) => {
                self.words.push(format!("someone orders {}", command.words(&rig)));
                self.steps.push(format!("command: {}", command.words(&rig)));
                self.tell(&[Event::Command(command)]);
            }
            Move::Restart => {
                self.words.push("the controller restarts".into());
                self.steps.push("restart: controller".into());
                self.tell(&[Event::Restart { assume_empty: false }]);
            }
        }
    }
}
