//! The simulated bench as a whole, moved from one event to the next.

use std::sync::Arc;

use fastrand::Rng;

use super::geometry::{Geometry, Spot, Zone};
use super::judge::{self, Finding, Hazard};
use super::train::Train;
use super::wire::Wire;
use crate::engine::Event;
use crate::engine::timers::Timers;
use crate::rig::action::{Action, Fault};
use crate::rig::{InputId, Rig};
use crate::units::{Span, Time};

/// A timetable that sends trains faster than they leave would otherwise fill the memory.
const MOST_TRAINS: usize = 64;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Happening {
    Told(String),
    Hazard(Hazard),
}

/// What the railway's timers are for. Each input has one of the first two, each entry one of the last.
#[derive(Clone, Copy)]
enum Due {
    Edge(InputId),
    Release(InputId),
    Entry(usize),
}

pub struct Railway {
    rig: Arc<Rig>,
    geometry: Geometry,
    random: Rng,
    now: Time,
    timers: Timers,
    trains: Vec<Train>,
    wires: Vec<Wire>,
    /// By input.
    wheels_on: Vec<u32>,
    wheels_near: Vec<u32>,
    /// By section.
    wheels_between: Vec<u32>,
    findings: Vec<Finding>,
    happenings: Vec<(Time, Happening)>,
}

impl Railway {
    pub fn new(rig: Arc<Rig>, seed: u64) -> Self {
        let wire = |input| Wire::new(rig.input(input), rig.layout.pedal_of(input));
        Self {
            geometry: Geometry::new(&rig),
            random: Rng::with_seed(seed),
            now: Time::ZERO,
            timers: Timers::new(2 * rig.inputs.len() + rig.layout.timetable.len()),
            trains: Vec::new(),
            wires: rig.input_ids().map(wire).collect(),
            wheels_on: vec![0; rig.inputs.len()],
            wheels_near: vec![0; rig.inputs.len()],
            wheels_between: vec![0; rig.sections.len()],
            findings: Vec::new(),
            happenings: Vec::new(),
            rig,
        }
    }

    pub fn start_timetable(&mut self) {
        for (index, entry) in Arc::clone(&self.rig).layout.timetable.iter().enumerate() {
            self.schedule(Due::Entry(index), self.now + entry.at);
        }
    }

    pub fn rig(&self) -> &Arc<Rig> {
        &self.rig
    }

    pub fn levels(&self) -> Vec<bool> {
        self.wires.iter().map(Wire::level).collect()
    }

    pub fn trains(&self) -> &[Train] {
        &self.trains
    }

    pub fn happenings(&mut self) -> impl Iterator<Item = (Time, Happening)> {
        self.happenings.drain(..)
    }

    /// Always after the last instant, so that cause and effect are never simultaneous.
    pub fn next_event(&self) -> Option<Time> {
        let due =
            self.trains.iter().filter_map(Train::next_event).chain(self.timers.next_due()).min();
        due.map(|due| due.max(self.now + Span(1)))
    }

    /// Moves on to `now`, which is no later than `next_event`, and gives the edges of that instant.
    pub fn advance(&mut self, now: Time, events: &mut Vec<Event>) {
        self.now = now;
        self.move_trains();
        while let Some(timer) = self.timers.pop_due(now) {
            let inputs = self.wires.len();
            let input = InputId((timer / 2) as u32);
            match timer.checked_sub(2 * inputs) {
                Some(entry) => self.follow_timetable(entry),
                None if timer % 2 == 1 => self.work(input, |wire| wire.by_hand = false),
                None => {
                    let Some((level, next)) = self.wires[input.index()].edge(now, &mut self.random)
                    else {
                        continue;
                    };
                    events.push(Event::Edge(input, level));
                    next.into_iter().for_each(|next| self.schedule(Due::Edge(input), next));
                }
            }
        }
    }

    /// Takes in what the controller shows once it has answered an instant.
    pub fn follow(&mut self, shown: &[i64]) {
        let mut found = Vec::new();
        judge::findings(self, shown, &mut found);
        for &finding in found.iter().filter(|finding| !self.findings.contains(finding)) {
            self.happenings
                .push((self.now, Happening::Hazard(judge::describe(&self.rig, finding))));
        }
        self.findings = found;
    }

    pub fn act(&mut self, action: &Action) {
        let rig = Arc::clone(&self.rig);
        match action {
            &Action::Press(input, held) => {
                self.work(input, |wire| wire.by_hand = true);
                self.schedule(Due::Release(input), self.now + held);
            }
            &Action::Set(input, to) => {
                self.work(input, |wire| wire.by_hand = to);
                self.timers.stop(self.timer(Due::Release(input)));
            }
            Action::Run(_) if self.trains.len() >= MOST_TRAINS => {
                self.tell(format!("a train is cancelled: {MOST_TRAINS} are on the layout already"));
            }
            Action::Run(journey) => {
                let mut train = Train::enter(journey, &rig.layout, &self.geometry, self.now);
                train.drive(self.now, &self.geometry);
                let (axles, heading) = (train.wheels.len(), journey.heading.word());
                self.tell(format!(
                    "train {} ({axles} axles) enters, heading {heading} at {}",
                    train.name, journey.entry_speed
                ));
                self.trains.push(train);
            }
            &Action::Inject(fault) => {
                let Fault::Wire(input, kind) = fault;
                self.work(input, |wire| wire.fault = Some(kind));
                self.tell(format!("fault {}", fault.describe(&rig)));
            }
            &Action::Mend(fault) => {
                let Fault::Wire(input, _) = fault;
                self.work(input, |wire| wire.fault = None);
                self.tell(format!("mended {}", fault.describe(&rig)));
            }
        }
    }

    /// Between the heads; or on one, if its pedals are sound.
    pub fn has_wheel_inside(&self, section: usize) -> bool {
        let on_head = |end: &crate::rig::counter::End| {
            let head = &self.rig.heads[end.head];
            // Where there is a heavy pedal, it alone says that a wheel has come.
            let mut telling =
                head.pedals().filter(|&pedal| head.heavy.is_none_or(|heavy| heavy == pedal));
            telling.any(|pedal| self.wheels_on[pedal.index()] > 0)
                && head.pedals().all(|pedal| self.wires[pedal.index()].fault.is_none())
        };
        self.wheels_between[section] > 0 || self.rig.sections[section].ends.iter().any(on_head)
    }

    fn tell(&mut self, text: String) {
        self.happenings.push((self.now, Happening::Told(text)));
    }

    fn timer(&self, due: Due) -> usize {
        match due {
            Due::Edge(input) => 2 * input.index(),
            Due::Release(input) => 2 * input.index() + 1,
            Due::Entry(index) => 2 * self.wires.len() + index,
        }
    }

    fn schedule(&mut self, due: Due, at: Time) {
        self.timers.start(self.timer(due), at);
    }

    fn work(&mut self, input: InputId, change: impl FnOnce(&mut Wire)) {
        let wire = &mut self.wires[input.index()];
        change(wire);
        if wire.update(&mut self.random) {
            self.schedule(Due::Edge(input), self.now);
        }
    }

    fn follow_timetable(&mut self, index: usize) {
        let entry = &Arc::clone(&self.rig).layout.timetable[index];
        self.act(&entry.action);
        entry
            .every
            .into_iter()
            .for_each(|every| self.schedule(Due::Entry(index), self.now + every));
    }

    fn move_trains(&mut self) {
        for index in (0..self.trains.len()).rev() {
            if self.trains[index].next_event().is_none_or(|due| due > self.now) {
                continue;
            }
            while let Some(wheel) = self.trains[index].crossing_wheel(self.now) {
                self.cross_mark(index, wheel);
            }
            let train = &mut self.trains[index];
            if train.motion.until.is_some_and(|until| until <= self.now) {
                train.drive(self.now, &self.geometry);
            }
            if train.has_left(&self.geometry) {
                let train = self.trains.remove(index);
                self.tell(format!("train {} has left", train.name));
            }
        }
    }

    fn cross_mark(&mut self, train: usize, wheel: usize) {
        let train = &mut self.trains[train];
        let from = train.wheels[wheel].spot;
        let to = Spot {
            cell: if train.motion.sign > 0.0 { from.cell + 1 } else { from.cell - 1 },
            ..from
        };
        train.wheels[wheel].spot = to;
        train.look_for_crossing(&self.geometry);
        // Arrivals first, so that a zone that holds both spots never seems empty.
        self.count_wheel(to, 1);
        self.count_wheel(from, -1);
    }

    fn count_wheel(&mut self, spot: Spot, change: i32) {
        for index in 0..self.geometry.zones(spot).len() {
            let zone = self.geometry.zones(spot)[index];
            let count = match zone {
                Zone::Pedal(input) => &mut self.wheels_on[input.index()],
                Zone::Head(input) => &mut self.wheels_near[input.index()],
                Zone::Section(section) => &mut self.wheels_between[section],
            };
            *count = count.saturating_add_signed(change);
            let any = *count > 0;
            match zone {
                Zone::Pedal(input) => self.work(input, |wire| wire.by_railway = any),
                Zone::Head(input) => self.work(input, |wire| wire.wheel_on_head = any),
                Zone::Section(_) => {}
            }
        }
    }
}
