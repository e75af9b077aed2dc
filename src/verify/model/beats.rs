//! The changes of pedals that can share an instant, or overlap within a debounce.

use super::{Model, Move, State, Step};
use crate::action::fault::WireFault;
use crate::engine::Event;
use crate::rig::Rig;
use crate::signal::InputId;
use crate::units::{Span, Time};
use crate::verify::wheels::{Roll, World};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Beat {
    /// A wheel moves, which gives a raw edge.
    Roll(Roll),
    Fail(InputId, WireFault),
    /// A raw edge is accepted. With the time that the wheel had taken before that edge.
    Accept(InputId, Span),
}

/// Each head's pedals, and each contact of an approach. Those that share a wire are one unit.
pub fn units(rig: &Rig) -> Vec<Vec<InputId>> {
    let heads = rig.heads.iter().map(|head| head.pedals().collect());
    let mut units: Vec<Vec<InputId>> = Vec::new();
    for mut unit in heads.chain(rig.pedals().map(|pedal| vec![pedal])) {
        let sharing: Vec<_> =
            units.extract_if(.., |other| other.iter().any(|pedal| unit.contains(pedal))).collect();
        unit.extend(sharing.into_iter().flatten());
        unit.sort_unstable();
        unit.dedup();
        units.push(unit);
    }
    units
}

impl Model {
    /// Every way to take at most one beat from each unit.
    pub(super) fn beats(&self, State { engine, world, .. }: &State, moves: &mut Vec<Move>) {
        let (rig, values) = (&*self.part.rig, engine.values());
        let mut edges = Vec::new();
        world.rolls(rig, self.bounds.axles, |roll| {
            edges.push((world.pedal_of(rig, roll), Beat::Roll(roll)))
        });
        world.possible_faults(rig, self.bounds, |pedal, fault| {
            edges.push((pedal, Beat::Fail(pedal, fault)))
        });
        let mut sets = vec![Vec::new()];
        for unit in &self.units {
            let changing = unit.iter().find(|&&pedal| world.is_changing(rig, pedal, values));
            let choices: Vec<_> = match changing {
                Some(&pedal) => {
                    let times = self.times_taken(pedal, world).into_iter();
                    times.map(|time| Beat::Accept(pedal, time)).collect()
                }
                None => edges.iter().filter(|one| unit.contains(&one.0)).map(|one| one.1).collect(),
            };
            for set in 0..sets.len() {
                for &beat in &choices {
                    sets.push([&sets[set][..], &[beat]].concat());
                }
            }
        }
        moves.extend(sets.into_iter().skip(1).map(|set| Move::Beats(set.into())));
    }

    /// No time, and each longer time that can make a difference to this pedal's edge.
    fn times_taken(&self, pedal: InputId, world: &World) -> Vec<Span> {
        let rig = &*self.part.rig;
        let edge = [Event::Edge(pedal, rig.input(pedal).level(world.reads_active(rig, pedal)))];
        let approaches = rig.crossings.iter().flat_map(|crossing| &crossing.approaches);
        let rolls = (0..rig.heads.len()).map(|head| Roll::Head { head, forward: true }).chain(
            (0..approaches.count()).map(|approach| Roll::Approach { approach, wheel: None }),
        );
        let timed = rolls.filter(|&roll| self.is_timed(roll, world, &edge));
        [Span::ZERO].into_iter().chain(timed.map(|roll| self.slow_time(roll))).collect()
    }

    /// Moves the world on. Returns false if one beat leaves no room for another.
    pub fn make_beats(&self, beats: &[Beat], world: &mut World) -> bool {
        let rig = &*self.part.rig;
        let mut beats = beats.to_vec();
        // The last wheel of a queue moves first, since one that leaves renumbers those behind it.
        beats.sort_by_key(|beat| match *beat {
            Beat::Roll(Roll::Approach { wheel: Some(wheel), .. }) => usize::MAX - wheel,
            _ => 0,
        });
        beats.iter().all(|&beat| {
            let mut is_possible = matches!(beat, Beat::Accept(..));
            match beat {
                Beat::Roll(roll) => {
                    world.rolls(rig, self.bounds.axles, |other| is_possible |= other == roll);
                    is_possible.then(|| world.roll(rig, roll));
                }
                Beat::Fail(pedal, fault) => {
                    world.possible_faults(rig, self.bounds, |other, _| {
                        is_possible |= other == pedal
                    });
                    world.fail(pedal, fault);
                }
                Beat::Accept(..) => {}
            }
            is_possible
        })
    }

    /// Ends the instant that has been gathered. `state` has the world after the beats.
    pub(super) fn beat(&self, state: &mut State, beats: &[Beat], before: &World) -> Option<Step> {
        let (rig, mut latest) = (&*self.part.rig, Span::ZERO);
        for &beat in beats {
            if let Beat::Accept(pedal, time) = beat {
                state.engine.accept(pedal, Time::ZERO + time);
                latest = latest.max(time);
            }
        }
        for &pedal in &self.pedals {
            if state.world.reads_active(rig, pedal) == before.reads_active(rig, pedal) {
                continue;
            }
            if rig.input(pedal).debounce == Span::ZERO {
                state.engine.accept(pedal, Time::ZERO + latest);
            } else {
                state.engine.begin_change(pedal);
            }
        }
        state.engine.wake_all();
        self.instant(state, Time::ZERO + latest + self.longest_debounce, &[])
    }
}
