//! A trace of the station, in words and as a trial.
//!
//! The trial works the track circuits and the pedals itself. A simulated train could not stop just
//! where and when the trace needs it.

use super::hazards::Hazard;
use super::plan::Step;
use super::sections::Detection;
use super::world::World;
use crate::logic::Block;
use crate::logic::route::state::APPROACH_LOCKING;
use crate::logic::track_circuit::RELEASE_DELAY;
use crate::rig::Rig;
use crate::signal::{InputId, SignalId};
use crate::table::survey::SectionId;
use crate::units::Span;
use crate::verify::promise::Breach;
use crate::verify::sat::Trace;
use crate::verify::sat::circuit::{Circuit, Wire};
use crate::verify::sat::simulation::Simulation;
use crate::verify::symbolic::controller::Move;
use crate::verify::witness::{Script, Witness, seconds};

/// Each counted section keeps this many of a train's axles until its rear leaves.
const AXLES_LEFT_BEHIND: usize = 2;

struct Teller<'a> {
    world: &'a World<'a>,
    rig: &'a Rig,
    script: Script,
    words: Vec<String>,
    steps: Vec<String>,
    /// Before the steps of this event.
    wait: Span,
    /// By section: the axles that have been put in, and the step by which the front has left.
    axles: Vec<usize>,
    left_by: Vec<Option<&'a Step>>,
    axles_of_a_train: usize,
    /// By signal of the layout.
    showed: Vec<bool>,
}

/// `end` is shown each end of an instant, and gives the breach when it has come.
pub fn tell(
    world: &World,
    circuit: &Circuit,
    trace: &Trace,
    end: impl Fn(&Simulation) -> Option<Breach>,
) -> Option<Witness> {
    let rig = world.plan.survey.rig;
    let longest_debounce = rig.inputs.iter().map(|input| input.debounce).max().unwrap_or_default();
    let bounce = rig.layout.pedals.iter().map(|pedal| pedal.bounce).max().unwrap_or_default();
    let ending = longest_debounce + bounce + Span::millis(1);
    let fewest = rig.sections.iter().map(|section| section.min_axles as usize).max().unwrap_or(0);
    let mut teller = Teller {
        world,
        rig,
        script: Script { events: Vec::new(), assume_empty: true, is_possible: true, ending },
        words: Vec::new(),
        steps: Vec::new(),
        wait: Span::ZERO,
        axles: vec![0; world.sections.len()],
        left_by: vec![None; world.sections.len()],
        axles_of_a_train: fewest.min(100) + AXLES_LEFT_BEHIND * trace.events.len().min(12),
        showed: vec![false; world.shows.len()],
    };
    let mut breach = None;
    trace.replay(circuit, world.takes_an_event, |seen| {
        breach = breach.take().or_else(|| end(seen));
        if breach.is_none() {
            teller.event(seen);
        }
    });
    Some(Witness::of_script(teller.script, breach?))
}

impl<'a> Teller<'a> {
    fn event(&mut self, seen: &Simulation) {
        let (world, is) = (self.world, |wire: Wire| seen.holds(wire));
        self.add_what_followed(seen);
        if is(world.turn.is_first) {
            self.script.assume_empty = is(world.turn.assumes_empty);
            let bench = if self.script.assume_empty { ", on an empty bench" } else { "" };
            self.words.push(format!("the rig starts{bench}"));
        }
        for (points, blades) in self.rig.layout.points.iter().zip(&world.blades) {
            if is(blades.lie_otherwise) {
                self.impossible(format!("the points {} lie the other way", points.name));
            } else if is(blades.arrive.happens) {
                self.words.push(format!("the points {} are detected", points.name));
                self.wait = self.wait.max(points.throw_time + self.script.ending);
            }
        }
        world.controller.moves.iter().filter(|it| is(it.0)).for_each(|it| self.make(it.1));
        self.move_trains(seen);
        (0..world.sections.len()).for_each(|section| self.change_section(section, seen));
        if is(world.stop.happens) {
            let verb = if is(world.controller.wiring.is_safe) { "resume" } else { "stop" };
            self.order(verb.into());
        } else if is(world.trip) {
            self.impossible("something trips the safe state".into());
        }

        if !self.words.is_empty() {
            let wait = std::mem::take(&mut self.wait);
            let settle = self.script.events.last_mut().filter(|last| !last.1.is_empty());
            settle
                .into_iter()
                .for_each(|last| last.1.push(format!("wait: {}", seconds(self.script.ending))));
            let wait = (wait > Span::ZERO).then(|| format!("wait: {}", seconds(wait)));
            let words = std::mem::take(&mut self.words).join(", and at that instant ");
            self.script
                .events
                .push((words, wait.into_iter().chain(self.steps.drain(..)).collect()));
        }
    }

    fn add_what_followed(&mut self, seen: &Simulation) {
        let (layout, mut followed) = (&self.rig.layout, Vec::new());
        for ((signal, &shows), showed) in
            layout.signals.iter().zip(&self.world.shows).zip(&mut self.showed)
        {
            if std::mem::replace(showed, seen.holds(shows)) != *showed {
                followed.push(format!(
                    "{} {}",
                    signal.name,
                    if *showed { "clears" } else { "goes to stop" }
                ));
            }
        }
        let moving = layout
            .points
            .iter()
            .zip(&self.world.blades)
            .filter(|it| seen.holds(it.1.start_to_move));
        followed
            .extend(moving.map(|(points, _)| format!("the points {} begin to move", points.name)));
        if let Some(last) = self.script.events.last_mut().filter(|_| !followed.is_empty()) {
            last.0 += &format!(", so {}", followed.join(" and "));
        }
    }

    fn impossible(&mut self, words: String) {
        self.words.push(words);
        self.script.is_possible = false;
    }

    fn order(&mut self, command: String) {
        self.words.push(format!("someone orders {command}"));
        self.steps.push(format!("command: {command}"));
    }

    fn set(&mut self, input: InputId, active: bool) {
        self.steps.push(format!("set: {{input: {}, to: {active}}}", self.rig.input(input).name));
    }

    fn make(&mut self, made: Move) {
        match made {
            Move::Restart => {
                self.words.push("the controller restarts".into());
                self.steps.push("restart: controller".into());
            }
            Move::Command(command) => self.order(command.words(self.rig)),
            Move::RunOut(block, timer, span) => {
                let name = self.rig.block_name(block);
                self.words.push(match block {
                    Block::StartLock(_) => "the wait after the start ends".into(),
                    Block::Route(_) if timer.0 == APPROACH_LOCKING.0 => {
                        format!("the approach_time of the cancelled route {name} ends")
                    }
                    Block::Route(_) => format!("the time for the overlap of {name} ends"),
                    Block::TrackCircuit(_) if timer.0 == RELEASE_DELAY.0 => {
                        format!("the release_delay of {name} ends")
                    }
                    _ => format!("a timer of {name} runs out"),
                });
                self.wait = self.wait.max(span);
            }
            Move::Change(signal, to) => self.change(signal, to),
        }
    }

    fn change(&mut self, signal: SignalId, to: bool) {
        let words =
            format!("{} goes {}", self.rig.signals[signal].name, if to { "on" } else { "off" });
        match self.rig.as_input(signal) {
            Some(input) if self.rig.circuits.iter().all(|section| section.input != input) => {
                self.words.push(words);
                self.set(input, to);
            }
            _ => self.impossible(words),
        }
    }

    fn move_trains(&mut self, seen: &Simulation) {
        let plan = self.world.plan;
        for (way, train) in plan.ways.iter().zip(&self.world.trains) {
            let signal = plan.survey.signal_name(way.from);
            if seen.holds(train.stops.happens) {
                self.words.push(format!("the train that had a proceed from {signal} stops"));
            }
            let Some(place) = train.enters.iter().position(|&enters| seen.holds(enters)) else {
                continue;
            };
            let (step, name) = (&way.steps[place], plan.survey.sections[way.steps[place].section]);
            let behind = place
                .checked_sub(1)
                .map_or(plan.berths[way.from], |it| Some(way.steps[it].section));
            self.words.push(match place {
                0 => format!("a train passes {signal}, and enters {name}"),
                _ => format!("the train from {signal} enters {name}"),
            });
            let counted = behind.filter(|&behind| self.axles[behind] > 0);
            let axles = counted.map_or(self.axles_of_a_train, |it| {
                self.axles[it].saturating_sub(AXLES_LEFT_BEHIND)
            });
            counted.into_iter().for_each(|it| {
                (self.axles[it], self.left_by[it]) = (self.axles[it] - axles, Some(step))
            });
            self.bring_in(step, axles);
        }
    }

    fn bring_in(&mut self, step: &Step, axles: usize) {
        for _ in 0..axles {
            for (active, &pedal) in [true, false]
                .into_iter()
                .flat_map(|it| step.pedals.iter().map(move |pedal| (it, pedal)))
            {
                self.set(pedal, active);
                self.steps.push(format!("wait: {}", seconds(self.script.ending)));
            }
        }
        match self.world.sections[step.section].detection {
            Detection::Circuit(index) => self.set(self.rig.circuits[index].input, true),
            Detection::Counter(_) => {
                self.axles[step.section] += axles;
                self.script.is_possible &= !step.pedals.is_empty();
            }
        }
    }

    fn change_section(&mut self, index: SectionId, seen: &Simulation) {
        let (section, name) = (&self.world.sections[index], self.world.plan.survey.sections[index]);
        let is = |wire| seen.holds(wire);
        if is(section.appears.happens) {
            self.words.push(format!("a train appears in {name}"));
            let entry = self.world.plan.entries.iter().find(|entry| entry.section == index);
            self.bring_in(
                entry.unwrap_or(&Step { section: index, pedals: Vec::new() }),
                self.axles_of_a_train,
            );
        }
        if is(section.empties.happens) {
            self.words.push(format!("the train leaves {name}"));
            match (std::mem::take(&mut self.axles[index]), self.left_by[index].take()) {
                (0, _) => {}
                (axles, Some(step)) => self.bring_in(step, axles),
                (_, None) => self.steps.push(format!("command: declare-empty {name}")),
            }
        }
        match section.detection {
            Detection::Circuit(own)
                if is(section.catches_up.happens) || is(section.fails.happens) =>
            {
                let was_worked = is(self.world.controller.wiring.worked[own]);
                self.words.push(match (is(section.fails.happens), was_worked) {
                    (true, _) => format!("the track circuit of {name} loses its train"),
                    (false, true) => format!("the track circuit of {name} comes to rest"),
                    (false, false) => format!("the track circuit of {name} finds its train again"),
                });
                self.set(self.rig.circuits[own].input, !was_worked);
            }
            Detection::Counter(_) if is(section.fails.happens) => {
                self.impossible(format!("{name} is disturbed"))
            }
            Detection::Counter(own) if is(section.catches_up.happens) => {
                let spec = &self.rig.sections[own];
                if is(self.world.controller.before(spec.occupied)) {
                    self.words.push(format!("{name} is counted out"));
                    self.wait = self.wait.max(spec.clear_delay);
                } else {
                    self.order(format!(
                        "{} {name}",
                        if is(section.owes_a_sweep) { "reset" } else { "declare-empty" }
                    ));
                }
            }
            _ => {}
        }
    }
}

impl Hazard {
    pub fn breach(self, world: &World) -> Breach {
        let (survey, rig) = (&world.plan.survey, world.plan.survey.rig);
        let proceeds = |signal: usize, though: String, unless: &str| {
            let (name, proceed) = (survey.signal_name(signal), &rig.layout.signals[signal].proceed);
            let expected = format!("not ({}){unless}", proceed.words(&rig.signals));
            (format!("{name} shows proceed, though {though}"), Some(expected))
        };
        let moves = |points: usize, lie: usize, place: &str| {
            let points = &rig.layout.points[points];
            let expected = format!("not ({})", points.drives[lie].words(&rig.signals));
            (format!("the points {} move {place}", points.name), Some(expected))
        };
        let name = |section: SectionId| survey.sections[section];
        let (words, expected) = match self {
            Self::NoWay(signal) => proceeds(signal, "the points give its train no way".into(), ""),
            Self::Occupied(signal, it) => {
                proceeds(signal, format!("a train is in {}", name(it)), "")
            }
            Self::NotHeld(signal, it) => proceeds(
                signal,
                format!("no route holds {}, which is on its way", name(it)),
                &format!(" or {}.held", name(it)),
            ),
            Self::AnotherTrainComes(signal, it) => {
                proceeds(signal, format!("another train has had a proceed for {}", name(it)), "")
            }
            Self::PointsUnderTrain(points, lie) => moves(points, lie, "under a train"),
            Self::PointsAheadOfTrain(points, lie) => {
                moves(points, lie, "ahead of a train that has had a proceed")
            }
            Self::TrainsMayMeet(it) => (
                format!(
                    "no route holds {}, so another train can come into the way of one that has had a proceed",
                    name(it)
                ),
                Some(format!("{}.held", name(it))),
            ),
            Self::TrainsMeet(it) => (format!("two trains meet in {}", name(it)), None),
            Self::PointsAgainstTrain(it) => (
                format!(
                    "a train runs through the points {}, which are set against it",
                    rig.layout.points[it].name
                ),
                None,
            ),
        };
        Breach { words, expected }
    }
}
