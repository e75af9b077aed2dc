//! The simulated bench as a whole, moved from one event to the next.

mod actions;
mod couplings;
mod incidents;

use std::sync::Arc;

use super::hazard::Hazard;
use super::judge::Judge;
use super::serial_line::SerialLine;
use super::world::World;
use crate::action::fault::Fault;
use crate::board::Notice;
use crate::engine::timers::Timers;
use crate::engine::{BoardReport, Engine, Event, Report};
use crate::rig::Rig;
use crate::units::{Span, Time};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Happening {
    Told(String),
    Hazard(Hazard),
    Link(Notice),
}

#[derive(Clone)]
pub struct Railway {
    rig: Arc<Rig>,
    pub world: World,
    /// `None` if the rig has no board, or a real one is in its place.
    pub serial: Option<SerialLine>,
    judge: Judge,
    /// By entry of the timetable: when it is next due, and the train that it last sent.
    timetable: Timers,
    sent: Vec<Option<u64>>,
    tone: u32,
    stray_tone: Option<u32>,
    /// The drivers have decided anew, and the posts and couplings have yet to feel that.
    has_driven: bool,
    /// Whether the controller was in the safe state at the last `follow`. `None` before the first.
    was_safe: Option<bool>,
    /// The world may have changed since the judge last looked.
    is_unjudged: bool,
    /// Events that come from no wire, for the next instant.
    pending: Vec<Event>,
    happenings: Vec<(Time, Happening)>,
}

impl Railway {
    pub fn new(rig: Arc<Rig>, seed: u64) -> Self {
        let mut railway = Self {
            world: World::new(&rig, seed),
            serial: rig
                .board
                .as_ref()
                .map(|board| SerialLine::new(board, rig.commutator().is_some())),
            judge: Judge::new(&rig),
            timetable: Timers::new(rig.timetable.len()),
            sent: vec![None; rig.timetable.len()],
            tone: 0,
            stray_tone: None,
            has_driven: false,
            was_safe: None,
            is_unjudged: true,
            pending: Vec::new(),
            happenings: Vec::new(),
            rig,
        };
        railway.respond();
        let World { wires, lineside, .. } = &mut railway.world;
        wires.settle();
        for input in railway.rig.input_ids() {
            lineside.feel_input(input, railway.rig.input(input).level(wires.get(input).level()));
        }
        railway
    }

    /// An empty railway that takes this one's place, with the same board. Its first instant puts the wires right.
    pub fn start_afresh(&mut self, seed: u64) {
        let mut fresh = Self::new(Arc::clone(&self.rig), seed);
        let levels = self.rig.input_ids().zip(fresh.levels().into_iter().zip(self.levels()));
        fresh.pending = levels
            .filter(|(_, (new, old))| new != old)
            .map(|(input, (level, _))| Event::Edge(input, level))
            .collect();
        (fresh.world.wires.now, fresh.tone, fresh.serial) =
            (self.now(), self.tone, self.serial.take());
        fresh
            .serial
            .iter_mut()
            .for_each(|serial| (serial.unplugged, serial.board.slips) = (false, [false; 2]));
        *self = fresh;
    }

    /// A railway that is played onto real pins, where a stimulus takes up to `delay` to arrive.
    pub fn shadow(rig: Arc<Rig>, seed: u64, now: Time, delay: Span) -> Self {
        let mut shadow = Self::new(rig, seed);
        (shadow.world.wires.now, shadow.serial, shadow.judge.grace) = (now, None, delay);
        shadow.world.wires.stop_bouncing();
        shadow
    }

    /// Some train is moving, or will move on by itself.
    pub fn has_trains_running(&self) -> bool {
        self.world.traffic.next_event().is_some()
    }

    pub fn start_timetable(&mut self) {
        for (index, entry) in self.rig.timetable.iter().enumerate() {
            self.timetable.start(index, self.world.wires.now + entry.at);
        }
    }

    pub fn now(&self) -> Time {
        self.world.wires.now
    }

    pub fn levels(&self) -> Vec<bool> {
        self.rig.input_ids().map(|input| self.world.wires.get(input).level()).collect()
    }

    pub fn happenings(&mut self) -> impl Iterator<Item = (Time, Happening)> {
        self.happenings.drain(..)
    }

    /// Always after the last instant, so that cause and effect are never simultaneous.
    pub fn next_event(&self) -> Option<Time> {
        let World { wires, traffic, lineside, .. } = &self.world;
        let pending = match &self.serial {
            Some(serial) => Some(serial.link.deadline()),
            None => (self.tone != self.tone_without_a_board()).then_some(wires.now),
        };
        let parts = [
            wires.next_event(),
            traffic.next_event(),
            lineside.next_event(),
            self.judge.next_event(),
        ];
        let due = parts
            .into_iter()
            .chain([self.timetable.next_due(), pending, self.pending.first().map(|_| wires.now)])
            .flatten()
            .min();
        due.map(|due| due.max(wires.now + Span(1)))
    }

    /// Moves on to `now`, which is no later than `next_event`, and gives the events of that instant.
    pub fn advance(&mut self, now: Time, events: &mut Vec<Event>) {
        self.world.wires.now = now;
        // Most instants are only a contact's bounce, a timer of the logic, or a poll of the board.
        if self.has_work() {
            self.move_on();
        }
        events.append(&mut self.pending);
        let first = events.len();
        self.world.wires.edges(events);
        for event in &events[first..] {
            if let &Event::Edge(input, level) = event {
                self.world.lineside.feel_input(input, self.rig.input(input).level(level));
            }
        }
        let tone = self.tone_without_a_board();
        if std::mem::replace(&mut self.tone, tone) != tone {
            events.push(Event::Board(BoardReport::Tone(tone)));
        }
        self.talk_to_the_board(events);
    }

    fn has_work(&self) -> bool {
        let World { wires, traffic, lineside, .. } = &self.world;
        let due = [traffic.next_event(), lineside.next_event(), self.timetable.next_due()];
        self.has_driven
            || lineside.has_changed
            || due.into_iter().flatten().any(|due| due <= wires.now)
    }

    fn move_on(&mut self) {
        let now = self.now();
        let (traffic, view, wires) = self.world.trains(&self.rig.layout);
        traffic.advance(view, wires, |train, incident| {
            self.happenings
                .push((now, incidents::happening(&self.rig, &train.kind.name, incident)));
        });
        self.join_portions();
        while let Some(entry) = self.timetable.pop_due(now) {
            self.follow_timetable(entry);
        }
        self.respond();
    }

    fn talk_to_the_board(&mut self, events: &mut Vec<Event>) {
        let now = self.now();
        if self.serial.as_ref().is_none_or(|serial| serial.link.deadline() > now) {
            return;
        }
        let looped = self.tone_reaches_the_cab();
        let Some(serial) = &mut self.serial else { return };
        (serial.board.looped, serial.board.stray_tone) = (looped, self.stray_tone);
        serial.converse(now);
        for notice in serial.link.notices() {
            match notice {
                Notice::Report(report) => events.push(Event::Board(report)),
                notice => self.happenings.push((now, Happening::Link(notice))),
            }
        }
    }

    /// Takes in what the controller shows once it has answered an instant. `reports` are all that
    /// it has made since the last call; the first call needs none.
    pub fn follow(&mut self, engine: &Engine, reports: &[(Time, Report)]) {
        let (shown, orders) = (engine.values(), engine.orders());
        self.serial.iter_mut().for_each(|serial| serial.link.order(orders, self.world.wires.now));
        let (now, is_safe) = (self.now(), engine.safe_state().is_some());
        let was_safe = self.was_safe.replace(is_safe);
        let (mut is_new, mut has_orders) = (was_safe != Some(is_safe), false);
        let at_the_start = if was_safe.is_none() { &self.rig.outputs[..] } else { &[] };
        let changed = reports.iter().filter_map(|(_, report)| match *report {
            Report::Change { signal, .. } => Some(signal),
            _ => None,
        });
        for signal in changed.chain(at_the_start.iter().map(|output| output.signal)) {
            is_new = true;
            has_orders |= self.world.lineside.order(signal, shown[signal.index()]);
        }
        if has_orders || self.world.lineside.has_changed {
            self.respond();
        }
        let is_due = self.judge.next_event().is_some_and(|due| due <= now);
        if !(std::mem::take(&mut self.is_unjudged) || is_new || is_due) {
            return;
        }
        self.judge.look(&self.rig, &mut self.world, shown, is_safe, |hazard| {
            self.happenings.push((now, Happening::Hazard(hazard)))
        });
        if self.world.lineside.has_changed {
            self.respond();
        }
    }

    /// Lets each part answer what the others now do.
    fn respond(&mut self) {
        let World { wires, lineside, line, .. } = &mut self.world;
        lineside.update(&self.rig, wires);
        self.rig.layout.rake.iter().for_each(|rake| line.sense(rake, &lineside.felt, wires));
        (self.has_driven, self.is_unjudged) = (std::mem::take(&mut lineside.has_changed), true);
        let (traffic, view, wires) = self.world.trains(&self.rig.layout);
        traffic.sense(view, wires);
        if self.has_driven {
            traffic.drive_all(view);
        }
    }

    /// With no rake, the board's output is wired straight to its input.
    fn tone_reaches_the_cab(&self) -> bool {
        let World { lineside, line, .. } = &self.world;
        self.rig
            .layout
            .rake
            .as_ref()
            .is_none_or(|rake| line.sounding(rake, &lineside.felt).is_some())
            && !lineside.faults.contains(&Fault::LostTone)
    }

    fn tone_without_a_board(&self) -> u32 {
        let rake = self
            .rig
            .layout
            .rake
            .as_ref()
            .filter(|_| self.rig.board.is_none() && self.tone_reaches_the_cab());
        self.stray_tone
            .filter(|_| self.rig.board.is_none())
            .unwrap_or(rake.map_or(0, |rake| rake.tone.0.round() as u32))
    }
}
