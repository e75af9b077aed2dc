//! What the engine makes of a move, and whether the promise has held.

use super::{Model, Move, Pace, State, Step};
use crate::engine::{BoardReport, Engine, Event, Note, Report};
use crate::logic::crossing::notes::RELEASED;
use crate::logic::section::notes::{RESET_AS_EMPTY, RESET_BY_TIMER, RESETS};
use crate::signal::InputId;
use crate::units::{Span, Time};
use crate::verify::judge::Seen;
use crate::verify::part::Part;
use crate::verify::promise::Promise;
use crate::verify::wheels::{Roll, World};

impl Move {
    /// What the board says, if this is its move.
    pub fn report(&self, engine: &Engine) -> Option<BoardReport> {
        let count = engine.orders().count;
        match *self {
            Self::Board(report) => Some(report),
            Self::Agree => Some(BoardReport::Agrees(count)),
            Self::Slip => Some(BoardReport::OutOfStep(count.homing)),
            _ => None,
        }
    }
}

impl Model {
    /// How long a slow wheel takes over this move, if that can make a difference.
    pub fn slow_time(&self, roll: Roll) -> Span {
        let rig = &self.part.rig;
        match roll {
            Roll::Head { head, .. } => rig.heads[head].reversal_time,
            Roll::Approach { approach, .. } => {
                let mut timings = rig.crossings.iter().flat_map(|crossing| {
                    crossing.approaches.iter().map(|own| crossing.longest_timing(own))
                });
                Span(timings.nth(approach).unwrap_or_default().0 / 10 * 9)
            }
        }
    }

    /// The edges that bring the wires of the pedals to where the world has them.
    fn pedal_edges(&self, world: &World, values: &[i64]) -> Vec<Event> {
        self.edges_of(self.pedals.iter().copied(), world, values)
    }

    fn edges_of(
        &self,
        pedals: impl Iterator<Item = InputId>,
        world: &World,
        values: &[i64],
    ) -> Vec<Event> {
        let moved = pedals.filter(|&pedal| {
            world.reads_active(&self.part.rig, pedal) != (values[pedal.index()] != 0)
        });
        moved.map(|pedal| self.toggle(pedal, values)).collect()
    }

    pub fn toggle(&self, input: InputId, values: &[i64]) -> Event {
        Event::Edge(input, self.part.rig.input(input).level(values[input.index()] == 0))
    }

    /// Timestamps decide something only where a pedal of a head rises last, and where a wheel meets `second`.
    pub(super) fn is_timed(&self, roll: Roll, world: &World, edges: &[Event]) -> bool {
        let rig = &*self.part.rig;
        let goes = |pedal: InputId, active: bool| {
            edges.contains(&Event::Edge(pedal, rig.input(pedal).level(active)))
        };
        match roll {
            Roll::Head { head, .. } => {
                let head = &rig.heads[head];
                let pair = head.second.map(|second| [head.first, second]);
                head.heavy.is_some_and(|heavy| goes(heavy, false))
                    || pair.is_some_and(|pair| {
                        pair.iter().any(|&pedal| goes(pedal, false))
                            && !pair.iter().any(|&pedal| world.reads_active(rig, pedal))
                    })
            }
            Roll::Approach { .. } => rig
                .crossings
                .iter()
                .flat_map(|crossing| &crossing.approaches)
                .any(|approach| goes(approach.second, true)),
        }
    }

    pub fn step(&self, from: &State, chosen: &Move) -> Step {
        self.step_in(from, chosen, &mut None)
    }

    /// Makes the next state in the room of `spare`. Most states are known, and can be the next spare.
    pub fn step_in(&self, from: &State, chosen: &Move, spare: &mut Option<Box<State>>) -> Step {
        let mut state = spare.take().unwrap_or_else(|| Box::new(from.clone()));
        match self.make(from, chosen, &mut state) {
            Some(ending) => {
                *spare = Some(state);
                ending
            }
            None => Step::To(state),
        }
    }

    /// Returns how the path ends, if it does.
    fn make(&self, from: &State, chosen: &Move, state: &mut State) -> Option<Step> {
        let (rig, values, world) = (&*self.part.rig, from.engine.values(), &mut state.world);
        world.clone_from(&from.world);
        let (mut at, mut events) = (Time::ZERO, Vec::new());
        match *chosen {
            Move::Roll(roll, is_slow) => {
                world.roll(rig, roll);
                events = match roll {
                    Roll::Head { head, .. } => {
                        self.edges_of(rig.heads[head].pedals(), world, values)
                    }
                    Roll::Approach { .. } => self.pedal_edges(world, values),
                };
                if is_slow && !self.is_timed(roll, world, &events) {
                    return Some(Step::LeftOut);
                }
                at = at + if is_slow { self.slow_time(roll) } else { Span::ZERO };
            }
            Move::Fail(pedal, fault) => {
                world.fail(pedal, fault);
                events = self.pedal_edges(world, values);
            }
            Move::Press(key) => events.push(self.toggle(key, values)),
            Move::Beats(ref beats) => {
                if !self.make_beats(beats, world) {
                    return Some(Step::LeftOut);
                }
            }
            Move::Board(_) | Move::Agree | Move::Slip => {}
            Move::Command(command) => events.push(Event::Command(command)),
            Move::Restart => {
                world.last_lie = None;
                events.push(Event::Restart { assume_empty: false });
            }
            Move::Poke(..) | Move::RunOut(_) | Move::Touch(_) | Move::Accept(_) | Move::Settle => {}
        }

        state.engine.copy_state(&from.engine);
        state.touched.clone_from(&from.touched);
        state.is_gathering = self.gathers(chosen);
        let ending = match *chosen {
            Move::Poke(signal, value) => {
                state.engine.poke(signal, value);
                self.settle(state)
            }
            Move::Touch(input) => {
                state.touched.push((input, true));
                state.touched.sort_unstable();
                state.engine.begin_change(input);
                self.settle(state)
            }
            Move::Accept(input) => {
                state.touched.retain(|touch| touch.0 != input);
                state.engine.poke(input.signal(), 1);
                self.settle(state)
            }
            Move::RunOut(timer) => {
                state.engine.run_out(timer);
                self.settle(state)
            }
            Move::Board(_) | Move::Agree | Move::Slip => {
                chosen
                    .report(&from.engine)
                    .into_iter()
                    .for_each(|report| state.engine.poke_board(report));
                self.settle(state)
            }
            Move::Settle => self.settle(state),
            Move::Beats(ref beats) => self.beat(state, beats, &from.world),
            Move::Press(key) => self.debounced(state, at, &events).or_else(|| {
                let release = self.toggle(key, state.engine.values());
                self.debounced(state, at, &[release])
            }),
            _ if matches!(events.first(), Some(Event::Edge(..))) => {
                self.debounced(state, at, &events)
            }
            _ => self.instant(state, at, &events),
        };
        if self.has_begun_to_watch(from, state) {
            return Some(Step::LeftOut);
        }
        state.unseen_roll = self.unseen_roll(from, chosen, state);
        ending.or_else(|| self.let_keys_go(state))
    }

    /// A wheel that comes or goes changes what the other heads may do, even if its pedals are dead.
    fn unseen_roll(&self, from: &State, chosen: &Move, to: &State) -> Option<usize> {
        let Move::Roll(Roll::Head { head, .. }, _) = *chosen else { return None };
        let stays = from.world.has_wheel_on(head) && to.world.has_wheel_on(head);
        (self.defers_unseen_rolls && stays && !to.engine.has_sighted()).then_some(head)
    }

    fn let_keys_go(&self, state: &mut State) -> Option<Step> {
        let is_down = |key: &InputId| state.engine.values()[key.index()] != 0;
        if state.is_gathering || !self.keys.iter().any(is_down) {
            return None;
        }
        self.keys.iter().for_each(|key| state.engine.poke(key.signal(), 0));
        self.settle(state)
    }

    /// Whether the instant stays open for more after this move.
    pub fn gathers(&self, made: &Move) -> bool {
        let is_together = self.pace == Pace::Together;
        match made {
            // An approach has many timers, and every set of them costs much.
            Move::Poke(..) | Move::RunOut(_) | Move::Touch(_) | Move::Accept(_) => {
                is_together || !matches!(self.part.promise, Promise::Approach(..))
            }
            Move::Board(_) | Move::Agree | Move::Slip => is_together,
            _ => false,
        }
    }

    fn settle(&self, state: &mut State) -> Option<Step> {
        if state.is_gathering {
            return None;
        }
        state.engine.wake_all();
        self.instant(state, Time::ZERO, &[])
    }

    /// An approach's `when` has come true under a train, or while one that was ignored still masks its contacts.
    fn has_begun_to_watch(&self, from: &State, to: &State) -> bool {
        let Promise::Approach(..) = self.part.promise else { return false };
        let (rig, before, after) = (&*self.part.rig, from.engine.values(), to.engine.values());
        let approaches = rig.crossings[self.part.block.index()].approaches.iter();
        approaches.flat_map(|own| &own.when).any(|when| !when.holds(before) && when.holds(after))
            && (to.world.has_wheel_on_an_approach()
                || from.world.has_a_changing_pedal(rig, before)
                || from.engine.running_timers().next().is_some())
    }

    /// The promise is judged at the raw edges, and again when they are accepted.
    fn debounced(&self, state: &mut State, at: Time, edges: &[Event]) -> Option<Step> {
        self.instant(state, at, edges)
            .or_else(|| self.instant(state, at + self.longest_debounce, &[]))
    }

    #[cfg(test)]
    fn with_the_bug(&self, values: &[i64]) -> Vec<i64> {
        let mut values = values.to_vec();
        self.bug.iter().for_each(|bug| bug(&mut values));
        values
    }

    /// Returns how the path ends, if it does.
    pub(super) fn instant(&self, state: &mut State, at: Time, events: &[Event]) -> Option<Step> {
        let (Part { rig, promise, has_routes, .. }, State { engine, world, touched, .. }) =
            (&self.part, state);
        touched.iter_mut().for_each(|touch| touch.1 = false);
        let mut is_assumed_away = false;
        let before =
            if let Promise::Points(_) = promise { engine.values().to_vec() } else { Vec::new() };
        engine.untimed(at, events, &mut |_, report| match report {
            Report::Note(Note::Block(note, _)) if RESETS.iter().any(|&by| note.is(by)) => {
                let section = rig.sections.partition_point(|own| own.clear < note.subject());
                is_assumed_away |= !note.is(RESET_BY_TIMER) && world.wheels_in(rig, section) > 0;
                let sweeps = if note.is(RESET_AS_EMPTY) { 0 } else { rig.sections[section].sweeps };
                world.restart_section(section, Some(sweeps));
            }
            Report::Note(Note::Block(note, _)) if note.is(RELEASED) => world.release(),
            _ => {}
        });
        if self.forgets_reversals {
            engine.forget_reversals();
        }
        let (values, axles) = (engine.values(), self.bounds.axles);
        for section in (0..rig.sections.len())
            .filter(|&section| values[rig.sections[section].disturbed.index()] != 0)
        {
            world.restart_section(section, None);
        }
        if !rig.crossings.iter().any(|crossing| values[crossing.timing.index()] != 0)
            && engine.crossing_tally() == 0
        {
            world.end_empty_movements();
        }
        if is_assumed_away {
            return Some(Step::LeftOut);
        }
        world.time_wheels(rig, values);
        let shown = values;
        #[cfg(test)]
        let shown = &self.with_the_bug(shown);
        let relies_on_caution = *has_routes && self.bounds.faults == 0;
        let seen = Seen { engine, values: shown, earlier: &before, relies_on_caution };
        if let Some(breach) = seen.judge(&self.part, world) {
            return Some(Step::Breaks(breach));
        }
        let is_beyond =
            self.counts.bounds.iter().any(|&(count, bound)| values[count.index()].abs() > bound)
                || engine.crossing_tally() > axles.into()
                || (0..rig.sections.len()).any(|section| {
                    world.is_beyond(rig, section, engine.section_state(section).nets(), axles)
                });
        (is_beyond || engine.safe_state().is_some()).then_some(Step::LeftOut)
    }
}
