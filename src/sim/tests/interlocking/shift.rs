//! A careless signaller, and drivers who do all that the manual's limits allow.

use std::collections::{BTreeMap, VecDeque};
use std::sync::Arc;

use fastrand::Rng;

use super::ground::{self, Place};
use crate::action::fault::Fault;
use crate::action::{Action, Journey};
use crate::engine::tests::assert_at_rest;
use crate::engine::{Command, Event, Note, Report};
use crate::layout::train::TrainType;
use crate::rig::Rig;
use crate::sim::hazard::{Hazard, HazardKind};
use crate::sim::scene::TrainSeen;
use crate::sim::{Happening, VirtualRun};
use crate::units::{Acceleration, Span, Speed, Time};

/// In metres and seconds.
#[derive(Clone, Copy)]
pub struct Scale {
    top_speed: f64,
    deceleration: f64,
    shortest_train: f64,
    /// The mean time from one deed to the next.
    pause: f64,
}

pub const FULL_SIZE: Scale =
    Scale { top_speed: 16.0, deceleration: 0.6, shortest_train: 18.0, pause: 2.0 };
pub const MODEL: Scale =
    Scale { top_speed: 0.5, deceleration: 0.2, shortest_train: 0.15, pause: 1.0 };
/// As a multiple of the shortest. Such a train covers several sections of a junction at once.
const LONGEST_TRAIN: f64 = 5.0;

#[derive(Debug, Default)]
pub struct Tally {
    /// By signal: the trains that have gone beyond it.
    pub passed: BTreeMap<String, usize>,
    pub restarts: usize,
    pub cancels: usize,
    pub reversals: usize,
    pub shunt_losses: usize,
    /// Trains that passed a signal which dropped when they were too near to stop.
    pub overruns: usize,
}

impl Tally {
    pub fn passes(&self) -> usize {
        self.passed.values().sum()
    }
}

pub struct Shift {
    rig: Arc<Rig>,
    run: VirtualRun,
    scale: Scale,
    random: Rng,
    entrances: Vec<Place>,
    trains_sent: usize,
    /// By train: the signal that it is coming to, and when it last moved.
    coming_to: BTreeMap<String, usize>,
    moved: BTreeMap<String, Time>,
    /// By signal.
    dropped: BTreeMap<String, Time>,
    shunt_is_back: Time,
    events: VecDeque<String>,
    pub tally: Tally,
}

type Outcome = Result<(), Hazard>;

impl Shift {
    pub fn new(rig: &Arc<Rig>, scale: Scale, seed: u64) -> Self {
        let length = scale.shortest_train;
        Self {
            rig: Arc::clone(rig),
            run: VirtualRun::new(Arc::clone(rig), seed, false),
            scale,
            random: Rng::with_seed(seed),
            entrances: ground::entrances(rig, length * LONGEST_TRAIN, length / 6.0),
            trains_sent: 0,
            coming_to: BTreeMap::new(),
            moved: BTreeMap::new(),
            dropped: BTreeMap::new(),
            shunt_is_back: Time::ZERO,
            events: VecDeque::new(),
            tally: Tally::default(),
        }
    }

    pub fn work(&mut self, hours: f64) -> Outcome {
        while self.now().as_secs() < hours * 3600.0 {
            let trains = self.run.railway.scene().trains;
            self.watch(&trains);
            let train = self.random.choice(&trains);
            match (self.random.u32(..1000), train) {
                (0..2, _) => self.restart(),
                (2..60, _) => self.cancel(),
                (60..100, _) => self.request(None),
                (100..200, _) => self.mend(&trains),
                (200..300, _) => self.add_a_train(&trains),
                (300..340, Some(train)) => self.reverse_or_lift(train),
                (340..550, Some(train)) => self.lose_the_shunt(train),
                (550.., Some(train)) => self.request(self.coming_to.get(&train.kind.name).copied()),
                _ => {}
            }
            // Some deeds come close together, to catch points in a throw.
            let pause = 3.0 * self.scale.pause * self.random.f64().powi(2);
            self.wait(Span::from_secs(pause + 0.001))?;
        }
        Ok(())
    }

    /// The trains stop and are lifted off. Then commands must free everything, and set each route.
    pub fn clear_up(&mut self) -> Outcome {
        let (rig, long) = (Arc::clone(&self.rig), Span::secs(600));
        let cancel_all = |shift: &mut Self| {
            rig.routes.iter().for_each(|route| _ = shift.order("cancel", &route.row.name));
            shift.wait(long)
        };
        cancel_all(self)?;
        for train in self.run.railway.scene().trains {
            assert_eq!(train.speed.0, 0.0, "every signal is at stop");
            self.act(Action::Remove(train.kind));
        }
        for _ in 0..2 {
            self.wait(long)?;
            self.mend(&[]);
        }
        cancel_all(self)?;
        for route in &rig.routes {
            assert!(rig.routes.iter().all(|it| !self.shows(&it.row.name, "holding")));
            let (name, signal) = (&route.row.name, &route.row.from);
            assert!(self.order("route", name), "{}", self.last_events());
            self.wait(Span::secs(10))?;
            let has_a_when =
                rig.signal_blocks.iter().any(|it| it.name == *signal && it.when.is_some());
            assert!(self.shows(signal, "proceed") || self.shows(signal, "on_sight") || has_a_when);
            self.order("cancel", name);
            self.wait(route.approach_time)?;
        }
        Ok(())
    }

    pub fn last_events(&self) -> String {
        Vec::from_iter(self.events.iter().cloned()).join("\n")
    }

    fn restart(&mut self) {
        self.tally.restarts += 1;
        self.note("restart".into());
        self.act(Action::Restart);
    }

    fn cancel(&mut self) {
        let rig = Arc::clone(&self.rig);
        let names = rig.routes.iter().map(|route| &route.row.name);
        let holding: Vec<_> = names.filter(|name| self.shows(name, "holding")).collect();
        if let Some(name) = self.random.choice(holding) {
            self.tally.cancels += usize::from(self.order("cancel", name));
        }
    }

    /// Any route, or one from this signal of the layout.
    fn request(&mut self, signal: Option<usize>) {
        let rig = Arc::clone(&self.rig);
        let is_wanted = |from: &str| signal.is_none_or(|it| rig.layout.signals[it].name == from);
        let routes: Vec<_> = rig.routes.iter().filter(|it| is_wanted(&it.row.from)).collect();
        if let Some(route) = self.random.choice(routes) {
            self.order("route", &route.row.name);
        }
    }

    /// Acknowledges faults, and resets what is really empty.
    fn mend(&mut self, trains: &[TrainSeen]) {
        let rig = Arc::clone(&self.rig);
        let taken = sections_under(&rig, trains);
        for name in rig.sections.iter().map(|section| &*section.name) {
            if !taken.contains(&name) && !self.shows(name, "clear") && !self.shows(name, "caution")
            {
                self.order("reset", name);
            }
        }
        for points in &rig.points {
            if self.shows(&points.name, "fault") {
                self.order("acknowledge", &points.name);
            }
        }
        for crossing in rig.crossings.iter().filter(|_| trains.is_empty()) {
            self.order("release", &crossing.name);
        }
    }

    fn add_a_train(&mut self, trains: &[TrainSeen]) {
        let rig = Arc::clone(&self.rig);
        let place = *self.random.choice(&self.entrances).unwrap();
        let (cells, _) = ground::up_to_a_signal(&rig, place.course(&rig)).unwrap();
        let taken = sections_under(&rig, trains);
        let is_free = |name: &str| {
            let shows_clear = self.shows(name, "clear") || self.shows(name, "caution");
            shows_clear && !self.shows(name, "held") && !taken.contains(&name)
        };
        let mut under_trains = trains.iter().flat_map(|train| ground::cells_under(&rig, train));
        if trains.len() < 2 + rig.layout.signals.len() / 6
            && !under_trains.any(|cell| cells.contains(&cell))
            && cells.iter().flat_map(|&cell| ground::sections_at(&rig, cell)).all(is_free)
        {
            self.trains_sent += 1;
            let axles = 2 * self.random.usize(1..=LONGEST_TRAIN as usize);
            let axles = (0..=axles).map(|axle| axle as f64 * self.scale.shortest_train / 2.0);
            let name = format!("train{}", self.trains_sent);
            self.send(Arc::new(TrainType { name, axles: axles.collect() }), place);
        }
    }

    /// To reverse, a train is put back where it stood. One that has stood for long is taken away.
    fn reverse_or_lift(&mut self, train: &TrainSeen) {
        if train.speed.0 != 0.0 || self.now() < self.shunt_is_back {
            return;
        }
        let (kind, has_circuits) = (&train.kind, self.rig.sections.is_empty());
        let is_idle = self.now() - self.moved[&kind.name] > Span::secs(600);
        let reversed = ground::reversed(&self.rig, train);
        if is_idle && has_circuits || reversed.is_some() {
            self.act(Action::Remove(Arc::clone(kind)));
            self.coming_to.remove(&kind.name);
        }
        if let Some(place) = reversed.filter(|_| !is_idle) {
            self.tally.reversals += 1;
            self.send(Arc::clone(kind), place);
        }
    }

    fn send(&mut self, train: Arc<TrainType>, place: Place) {
        let Scale { top_speed, deceleration, .. } = self.scale;
        let speed = Speed(top_speed * (0.3 + 0.7 * self.random.f64()));
        self.note(format!("{} is at {place:?}, and runs at {speed}", train.name));
        self.moved.insert(train.name.clone(), self.now());
        self.act(Action::Run(Journey {
            track: place.track,
            from: Some(place.at),
            entry_speed: Speed(0.0),
            deceleration: Acceleration(deceleration),
            ..Journey::through(train, place.heading, speed)
        }));
    }

    /// One at a time, so that two losses never join into one that is too long.
    fn lose_the_shunt(&mut self, train: &TrainSeen) {
        let rig = Arc::clone(&self.rig);
        let cell = self.random.choice(ground::cells_under(&rig, train)).unwrap();
        let inputs = &rig.layout.graph.cells[cell].track_circuits;
        let section = rig.circuits.iter().find(|section| inputs.contains(&section.input));
        let is_worked = |name: &str| self.shows(name, "occupied");
        if let Some(section) =
            section.filter(|it| self.now() > self.shunt_is_back && is_worked(&it.name))
        {
            let length =
                Span::from_secs(section.release_delay.as_secs() * self.random.f64().sqrt());
            self.shunt_is_back = self.now() + length + Span::millis(1);
            self.tally.shunt_losses += 1;
            self.act(Action::Inject(Fault::ShuntLoss(section.input, length)));
        }
    }

    /// Counts each train that has left the signal which it was coming to.
    fn watch(&mut self, trains: &[TrainSeen]) {
        for train in trains {
            let (rig, name) = (&self.rig, &train.kind.name);
            if train.speed.0 != 0.0 {
                self.moved.insert(name.clone(), self.now());
            }
            let next = ground::up_to_a_signal(rig, Place::of(train).course(rig)).map(|it| it.1);
            if let Some(last) = self.coming_to.remove(name).filter(|&last| Some(last) != next) {
                *self.tally.passed.entry(rig.layout.signals[last].name.clone()).or_default() += 1;
            }
            self.coming_to.extend(next.map(|next| (name.clone(), next)));
        }
    }

    fn now(&self) -> Time {
        self.run.engine.now()
    }

    fn shows(&self, block: &str, signal: &str) -> bool {
        let signal = self.rig.signals.find(&format!("{block}.{signal}")).unwrap();
        self.run.engine.values()[signal.index()] != 0
    }

    fn act(&mut self, action: Action) {
        self.run.railway.act(&action).unwrap();
    }

    /// Returns whether the command was carried out.
    fn order(&mut self, verb: &str, target: &str) -> bool {
        let command = Command::parse(&self.rig, verb, Some(target)).unwrap();
        let reports = self.instant(self.now(), Some(Event::Command(command)));
        reports.contains(&Report::Answer(command, Ok(())))
    }

    fn wait(&mut self, span: Span) -> Outcome {
        let end = self.now() + span;
        while self.now() < end {
            self.instant(self.run.next_event().map_or(end, |next| next.min(end)), None);
            for (_, happening) in self.run.railway.happenings().collect::<Vec<_>>() {
                match happening {
                    Happening::Hazard(it) if self.is_an_overrun(&it) => self.tally.overruns += 1,
                    Happening::Hazard(hazard) => return Err(hazard),
                    Happening::Told(text) => self.note(text),
                    Happening::Link(_) => {}
                }
            }
        }
        Ok(())
    }

    /// No logic can stop a train that is within its braking distance of a cancel or a restart. It must
    /// keep the way safe for that train, so the run goes on, and any other hazard still counts.
    fn is_an_overrun(&self, hazard: &Hazard) -> bool {
        let braking_time = Span::from_secs(self.scale.top_speed / self.scale.deceleration);
        hazard.kind == HazardKind::SignalPassed
            && self.dropped.iter().any(|(signal, &dropped)| {
                hazard.text.contains(&format!(" {signal} ")) && self.now() - dropped < braking_time
            })
    }

    fn instant(&mut self, at: Time, event: Option<Event>) -> Vec<Report> {
        let (rig, mut reports) = (Arc::clone(&self.rig), Vec::new());
        self.run.instant(at, event, &mut |_, report| reports.push(report));
        // This takes most of the time, so it is left out after the first hour.
        if at.as_secs() < 3600.0 {
            assert_at_rest(&self.run.engine);
        }
        assert_eq!(self.run.engine.safe_state(), None);
        let is_by_hand = event.is_some() || reports.contains(&Report::Note(Note::Restarted));
        for report in &reports {
            match *report {
                Report::Change { signal, value, .. } => {
                    let aspects = rig
                        .signal_blocks
                        .iter()
                        .find(|it| [it.proceed, it.on_sight].contains(&signal));
                    if let Some(block) = aspects.filter(|_| value == 0 && is_by_hand) {
                        self.dropped.insert(block.name.clone(), at);
                    }
                    self.note(format!("{} = {value}", rig.signals[signal].name));
                }
                Report::Answer(command, answer) => {
                    let refusal = answer.err().map(|reason| reason.describe(&rig));
                    self.note(format!(
                        "{}: {}",
                        command.words(&rig),
                        refusal.unwrap_or("done".into())
                    ));
                }
                _ => {}
            }
        }
        reports
    }

    fn note(&mut self, text: String) {
        if self.events.len() == 300 {
            self.events.pop_front();
        }
        self.events.push_back(format!("{} s: {text}", self.now()));
    }
}

fn sections_under<'a>(rig: &'a Rig, trains: &[TrainSeen]) -> Vec<&'a str> {
    let cells = trains.iter().flat_map(|train| ground::cells_under(rig, train));
    cells.flat_map(|cell| ground::sections_at(rig, cell)).collect()
}
