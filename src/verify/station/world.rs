//! Any number of trains of any length, as a circuit around the controller.
//!
//! A run ends at its first hazard, so at most one train is on each way. That train has authority for
//! the steps that its front has not reached. All else is only something in a section, which may go at
//! any time. That covers a train's rear, a train that stands, and one that reverses behind a signal.

use std::collections::{BTreeMap, BTreeSet};

use super::plan::Plan;
use super::sections::Section;
use crate::engine::Engine;
use crate::logic::context::Timer;
use crate::logic::gates::Bit;
use crate::logic::route::state::APPROACH_LOCKING;
use crate::logic::track_circuit::RELEASE_DELAY;
use crate::logic::{Block, route::start_lock};
use crate::rig::Rig;
use crate::signal::SignalId;
use crate::verify::sat::circuit::Wire;
use crate::verify::symbolic::controller::{Controller, Turn, Wiring};
use crate::verify::symbolic::scope::{bits_of, holds};

/// A choice of the world: its input, and the wire that is true when the choice has an effect.
#[derive(Clone, Copy)]
pub struct Choice {
    pub input: Wire,
    pub happens: Wire,
}

impl Choice {
    pub fn new(rarity: impl Into<Option<u8>>, is_possible: Wire) -> Self {
        let input = Wire::input(rarity);
        Self { input, happens: input & is_possible }
    }
}

pub struct Train {
    /// Latches, by step: the train has had a proceed for it, and has not come to it.
    pub ahead: Vec<Wire>,
    /// The same once the driver has seen what this instant shows.
    pub authority: Vec<Wire>,
    /// The points lie for this way.
    pub is_set: Wire,
    pub advance: Wire,
    /// By step.
    pub enters: Vec<Wire>,
    /// It stops for good, or stops at a signal that has dropped.
    pub stops: Choice,
}

pub struct Blades {
    /// Latches, by lie. They are the detection inputs too.
    pub lie: [Wire; 2],
    /// By the lie that they are driven to.
    pub are_driven: [Wire; 2],
    pub start_to_move: Wire,
    pub arrive: Choice,
    /// At the start they lie the other way than the layout says.
    pub lie_otherwise: Wire,
}

pub struct World<'a> {
    pub plan: &'a Plan<'a>,
    pub controller: Controller<'a>,
    pub turn: Turn,
    pub takes_an_event: Wire,
    pub sections: Vec<Section>,
    /// By way.
    pub trains: Vec<Train>,
    pub blades: Vec<Blades>,
    /// By signal of the layout, at the end of the instant.
    pub shows: Vec<Wire>,
    /// By route, and last for the wait after a start: a signal has cleared since its timer began.
    pub renewed: Vec<Wire>,
    /// The emergency stop is pressed or released, or something trips the safe state.
    pub stop: Choice,
    pub trip: Wire,
}

/// The blocks that the routes and the lineside depend on, as far as their logic can be put into gates.
fn blocks(rig: &Rig) -> BTreeSet<Block> {
    let mut stage_of = BTreeMap::new();
    for stage in &rig.stages {
        let shown = stage.blocks.iter().flat_map(|&block| &rig.outline(block).shows);
        stage_of.extend(shown.map(|&signal| (signal, stage)));
    }
    let conditions = rig.layout.signals.iter().map(|signal| &signal.proceed);
    let conditions = conditions.chain(rig.layout.points.iter().flat_map(|points| &points.drives));
    let mut open: Vec<_> = conditions.flat_map(|condition| condition.signals()).collect();
    open.extend(
        rig.holds.iter().map(|hold| hold.signal).chain(rig.circuits.iter().map(|it| it.clear)),
    );
    open.extend(rig.signal_blocks.iter().map(|signal| signal.proceed));
    let mut blocks = BTreeSet::new();
    while let Some(signal) = open.pop() {
        let Some(stage) = stage_of.get(&signal).filter(|it| !blocks.contains(&it.blocks[0])) else {
            continue;
        };
        let known: Vec<_> = stage.blocks.iter().filter(|&&it| bits_of(rig, it).is_some()).collect();
        if !known.is_empty() {
            blocks.extend(&stage.blocks);
            open.extend(known.into_iter().flat_map(|&block| rig.outline(block).reads()));
        }
    }
    blocks
}

/// The error says why the rig cannot be put into a circuit.
pub fn check(rig: &Rig) -> Result<(), String> {
    let looped = blocks(rig).into_iter().find(|block| matches!(block, Block::Section(_)));
    looped.map_or(Ok(()), |section| {
        Err(format!(
            "the reset key of `{}` depends on that section itself; use a plain input for it",
            rig.block_name(section)
        ))
    })
}

impl<'a> World<'a> {
    /// `start` is the engine on the empty simulated bench. It gives the first values of all other signals.
    /// `trip` is true in the steps in which something trips the safe state.
    pub fn new(plan: &'a Plan<'a>, start: &Engine, trip: Wire) -> Self {
        let rig = plan.survey.rig;
        let signals: Vec<_> = (0..rig.signals.len()).map(|_| Wire::latch()).collect();
        let worked = rig.circuits.iter().map(|_| Wire::latch()).collect();
        let mut controller =
            Controller::new(rig, &blocks(rig), Wiring { signals, worked, is_safe: Wire::latch() });
        let (ends, values) = (controller.ends_the_instant, controller.values.clone());
        let shows: Vec<_> =
            rig.layout.signals.iter().map(|it| ends & holds(&it.proceed, &values)).collect();
        let drives = rig.layout.points.iter().map(|points| {
            let [normal, reverse] =
                points.drives.each_ref().map(|drive| ends & holds(drive, &values));
            (
                points.detectors.map(|it| controller.before(it.signal())),
                [normal & !reverse, reverse & !normal],
            )
        });
        let drives: Vec<_> = drives.collect();
        let start_to_move =
            |(lie, drive): &([Wire; 2], [Wire; 2])| lie[0] & drive[1] | lie[1] & drive[0];
        let turn = controller.turn(!Wire::any(drives.iter().map(start_to_move)));
        let blades = drives.iter().map(|own @ &(lie, are_driven)| Blades {
            lie,
            are_driven,
            start_to_move: start_to_move(own),
            arrive: Choice::new(1, turn.changes & Wire::any(are_driven) & !Wire::any(lie)),
            lie_otherwise: turn.is_first & Wire::input(None),
        });
        let mut world = Self {
            plan,
            blades: blades.collect(),
            sections: Section::all(plan, &controller),
            takes_an_event: controller.takes_an_event(),
            controller,
            turn,
            trains: Vec::new(),
            shows,
            renewed: Vec::new(),
            stop: Choice::new(6, turn.changes),
            trip,
        };
        world.move_blades();
        world.move_trains();
        world.leave_the_rest_free(start);
        world.run_timers();
        world
    }

    fn move_blades(&self) {
        for (points, blades) in self.plan.survey.rig.layout.points.iter().zip(&self.blades) {
            for lie in [0, 1] {
                let first = blades.lie_otherwise.being(points.lies as usize != lie);
                let arrives = blades.arrive.happens & blades.are_driven[lie];
                let next = blades.lie[lie] & !blades.start_to_move | arrives;
                blades.lie[lie].becomes(self.turn.is_first.choose(first, next));
            }
        }
    }

    /// By signal: a train is in the section where it stands, or on a way that ends there.
    pub fn near(&self, occupied: &[Wire], ahead: &[Vec<Wire>]) -> Vec<Wire> {
        let berths = self.plan.berths.iter();
        let mut near: Vec<_> =
            berths.map(|berth| berth.map_or(Wire::TRUE, |it| occupied[it])).collect();
        for (way, ahead) in self.plan.ways.iter().zip(ahead) {
            if let [first, .., last] = ahead[..] {
                way.to.iter().for_each(|&signal| near[signal] |= last & !first);
            }
        }
        near
    }

    fn move_trains(&mut self) {
        let (plan, changes) = (self.plan, self.turn.changes);
        let occupied: Vec<_> = self.sections.iter().map(|section| section.is_occupied).collect();
        let latches = plan.ways.iter().map(|way| way.steps.iter().map(|_| Wire::latch()).collect());
        let latches: Vec<Vec<_>> = latches.collect();
        let near = self.near(&occupied, &latches);
        let [mut is_entered, mut has_a_front] = [(); 2].map(|()| vec![Wire::FALSE; occupied.len()]);
        let mut left = Vec::new();
        for (way, ahead) in plan.ways.iter().zip(latches) {
            let is_set =
                Wire::all(way.points.iter().map(|it| self.blades[it.0].lie[it.1 as usize]));
            let sees_proceed = self.shows[way.from] & is_set & near[way.from];
            let authority: Vec<_> = ahead.iter().map(|&ahead| ahead | sees_proceed).collect();
            let stops = Choice::new(5, changes & authority.last().copied().unwrap_or(Wire::FALSE));
            let (advance, mut enters, mut rest) = (Wire::input(2), Vec::new(), Vec::<Wire>::new());
            let mut is_next = plan.berths[way.from].map_or(Wire::TRUE, |berth| occupied[berth]);
            for (place, (step, &is_ahead)) in way.steps.iter().zip(&authority).enumerate() {
                enters.push(changes & advance & !stops.happens & is_next & is_ahead);
                rest.push(is_ahead & !enters[place] & !stops.happens);
                is_entered[step.section] |= enters[place];
                if let Some(before) = place.checked_sub(1) {
                    has_a_front[way.steps[before].section] |= rest[place] & !rest[before];
                }
                is_next = !is_ahead;
            }
            left.push(rest);
            self.trains.push(Train { ahead, authority, is_set, advance, enters, stops });
        }
        let mut is_still = vec![Wire::TRUE; occupied.len()];
        for (&section, blades) in plan.points.iter().zip(&self.blades) {
            is_still[section] &= Wire::any(blades.lie) & !blades.start_to_move;
        }
        let sections = self.sections.iter_mut().enumerate();
        let occupied: Vec<_> = sections
            .map(|(at, it)| {
                it.follow(
                    &self.controller,
                    self.turn,
                    is_entered[at],
                    has_a_front[at],
                    is_still[at],
                )
            })
            .collect();
        let near = self.near(&occupied, &left);
        for ((way, train), rest) in plan.ways.iter().zip(&self.trains).zip(&left) {
            let has_gone = rest.first().map_or(Wire::FALSE, |&first| first & !near[way.from]);
            train.ahead.iter().zip(rest).for_each(|(latch, &rest)| latch.becomes(rest & !has_gone));
        }
    }

    fn leave_the_rest_free(&mut self, start: &Engine) {
        let (rig, turn) = (self.plan.survey.rig, self.turn);
        let detectors = rig.layout.points.iter().flat_map(|it| it.detectors.map(|it| it.signal()));
        let counted = (0..rig.sections.len()).flat_map(|it| &rig.outline(Block::Section(it)).shows);
        let of_circuits: BTreeSet<_> = rig.circuits.iter().map(|section| section.input).collect();
        let driven: BTreeSet<_> = detectors.chain(counted.copied()).collect();
        for signal in (0..rig.signals.len() as u32).map(SignalId) {
            if !driven.contains(&signal) && !self.controller.shows(signal) {
                let first = Wire::from(start.values()[signal.index()] != 0);
                // A trial can set only a key or the like, so random runs leave all else alone.
                let is_a_key =
                    rig.as_input(signal).is_some_and(|input| !of_circuits.contains(&input));
                let changes = (turn.changes | turn.starts) & Wire::input(is_a_key.then_some(4));
                self.controller.leave_free(signal, first, changes, turn);
            }
        }
        let is_safe = self.controller.wiring.is_safe;
        is_safe.becomes(is_safe ^ self.stop.happens | self.trip);
    }

    /// Timers run out in any order, but for what is assumed of drivers and of track circuits.
    fn run_timers(&mut self) {
        let (plan, rig) = (self.plan, self.plan.survey.rig);
        let mut is_committed = vec![Wire::FALSE; self.shows.len()];
        for (way, train) in plan.ways.iter().zip(&self.trains) {
            is_committed[way.from] |= train.authority.first().copied().unwrap_or(Wire::FALSE);
        }
        // A train that has had a proceed stops or enters within approach_time of the drop. So it has
        // done so before a timer ends that began after the drop.
        let mut may_run_out = BTreeMap::new();
        let of_routes = rig.routes.iter().enumerate().map(|(index, route)| {
            (
                Block::Route(index),
                APPROACH_LOCKING,
                Vec::from_iter(plan.survey.signals.get(route.row.from.as_str()).copied()),
            )
        });
        for (block, timer, signals) in
            of_routes.chain([(Block::StartLock(0), start_lock::WAIT, plan.signals().collect())])
        {
            let clock = self.controller.memories[&block][1].timers[timer.0];
            let latch = Wire::latch();
            let is_renewed = clock.is_running
                & (latch & !clock.was_stopped
                    | Wire::any(signals.iter().map(|&it| self.shows[it])));
            latch.becomes(is_renewed & !self.turn.starts);
            self.renewed.push(latch);
            let is_waited_for = Wire::any(signals.iter().map(|&it| is_committed[it])) & !is_renewed;
            may_run_out.insert((block, timer.0), !is_waited_for);
        }
        // A track circuit finds its train again within release_delay, and so within the wait after a start.
        let circuits = &self.sections[rig.sections.len()..];
        let are_all_seen = !Wire::any(circuits.iter().map(|section| section.is_unseen));
        may_run_out
            .entry((Block::StartLock(0), start_lock::WAIT.0))
            .and_modify(|may| *may &= are_all_seen);
        for (index, section) in circuits.iter().enumerate() {
            may_run_out.insert((Block::TrackCircuit(index), RELEASE_DELAY.0), !section.is_occupied);
        }
        let may =
            |block, timer: Timer| may_run_out.get(&(block, timer.0)).copied().unwrap_or(Wire::TRUE);
        self.controller.close(self.turn, may);
    }
}
