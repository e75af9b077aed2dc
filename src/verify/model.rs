//! The moves that can be made in each state of a part, and what the engine makes of them.

mod identity;

use std::collections::BTreeSet;
use std::sync::Arc;

pub use identity::Identity;

use super::Bounds;
use super::part::Part;
use super::promise::{Breach, Promise};
use super::wheels::{Roll, World};
use crate::engine::{BoardReport, Command, Engine, Event, Report};
use crate::logic::Note;
use crate::logic::section::{Mechanism, ResetBy};
use crate::rig::fault::WireFault;
use crate::rig::signal::Sense;
use crate::rig::{Block, Condition, InputId, Rig, SignalId};
use crate::units::{Span, Time};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Move {
    /// With `true`, the wheel has taken its time: long enough to turn back, or to be a slow train.
    Roll(Roll, bool),
    Fail(InputId, WireFault),
    /// Pokes and timers gather until `Settle`, and then happen at one instant.
    Poke(SignalId, i64),
    RunOut(usize),
    Settle,
    /// A and B of this direction change, as the bits say.
    Sides(usize, u8),
    /// A reset or release key, which nothing else reads, is pressed and let go.
    Press(InputId),
    Board(BoardReport),
    /// The commutator catches up.
    Agree,
    Command(Command),
    Restart,
}

#[derive(Clone)]
pub struct State {
    pub engine: Engine,
    pub world: World,
    /// Something has been poked, and the blocks have not seen it yet.
    pub is_gathering: bool,
}

pub enum Step {
    To(Box<State>),
    Breaks(Breach),
    /// It goes against an assumption or beyond a bound, or ends in the safe state for another cause.
    LeftOut,
}

pub struct Model {
    pub part: Part,
    bounds: Bounds,
    pedals: Vec<InputId>,
    /// Each free signal, with the values to try.
    free: Vec<(SignalId, Vec<i64>)>,
    keys: Vec<InputId>,
    tones: Vec<i64>,
    reads_the_link: bool,
    /// The counts that something reads, and that would grow for ever.
    counts: Vec<SignalId>,
    pub longest_debounce: Span,
    pub identity: Identity,
}

/// Enough values for every comparison in the part to come out each way.
fn numbers_to_try(rig: &Rig) -> Vec<i64> {
    let compared =
        rig.blocks().flat_map(|block| rig.conditions(block)).flat_map(Condition::numbers);
    let near = compared.flat_map(|number| {
        [number.ceil() as i64 - 1, number.round() as i64, number.floor() as i64 + 1]
    });
    let tones = rig
        .receivers
        .iter()
        .flat_map(|receiver| [receiver.tone.0, 2.0 * receiver.tone.0])
        .map(|hertz| hertz.round() as i64);
    near.chain(tones).chain([0, 1]).collect::<BTreeSet<_>>().into_iter().collect()
}

impl Model {
    pub fn new(part: Part, bounds: Bounds) -> Self {
        let rig = Arc::clone(&part.rig);
        let pedals: Vec<_> = rig.pedals().collect::<BTreeSet<_>>().into_iter().collect();
        let is_a_key = |block, input: InputId| {
            let key = match block {
                Block::Section(own) => &rig.sections[own].key,
                Block::Crossing(own) => &rig.crossings[own].release,
                _ => &None,
            };
            let naming = rig
                .conditions(block)
                .into_iter()
                .filter(|condition| condition.signals().contains(&input.signal()));
            *key == Some(Condition::Flag(input.signal())) && naming.count() == 1
        };
        let named_by = |block| rig.conditions(block).into_iter().flat_map(Condition::signals);
        let is_heard_by_date = |input: &InputId| {
            pedals.contains(input)
                || rig.directions.iter().any(|direction| direction.sides.contains(input))
        };
        let (keys, others): (Vec<_>, Vec<_>) =
            rig.input_ids().filter(|input| !is_heard_by_date(input)).partition(|&input| {
                let is_up = !rig.input(input).level(part.levels[input.index()]);
                is_up
                    && rig.blocks().all(|block| {
                        is_a_key(block, input) || named_by(block).all(|read| read != input.signal())
                    })
            });
        let (numbers, is_number) =
            (numbers_to_try(&rig), |signal: SignalId| rig.signals[signal].sense == Sense::Number);
        let free = others.into_iter().map(InputId::signal).chain(rig.outside.iter().copied());
        let named: BTreeSet<_> = rig
            .blocks()
            .flat_map(named_by)
            .chain(rig.receivers.iter().map(|receiver| receiver.measured))
            .collect();
        let always_counted = rig.sections.iter().map(|section| section.axles);
        let pending = rig
            .crossings
            .iter()
            .flat_map(|crossing| &crossing.approaches)
            .map(|approach| approach.pending);
        let passes = rig
            .heads
            .iter()
            .flat_map(|head| [head.forward, head.backward])
            .filter(|count| named.contains(count));
        Self {
            bounds,
            free: free
                .map(|signal| {
                    (signal, if is_number(signal) { numbers.clone() } else { vec![0, 1] })
                })
                .collect(),
            keys,
            reads_the_link: !rig.receivers.is_empty()
                || rig.board_signals.is_some_and(|board| named.contains(&board.online)),
            tones: numbers
                .into_iter()
                .filter(|&hertz| {
                    hertz >= 0 && rig.board_signals.is_some_and(|board| named.contains(&board.tone))
                })
                .collect(),
            counts: always_counted.chain(pending).chain(passes).collect(),
            longest_debounce: rig
                .inputs
                .iter()
                .map(|input| input.debounce)
                .max()
                .unwrap_or_default(),
            identity: Identity::new(&rig, &named),
            pedals,
            part,
        }
    }

    pub fn fresh(&self, assume_empty: bool) -> State {
        let Part { rig, levels, outside, .. } = &self.part;
        let engine = Engine::start_at(
            Time::ZERO,
            Arc::clone(rig),
            levels,
            &outside[usize::from(assume_empty)],
            assume_empty,
        );
        State { engine, world: World::new(rig), is_gathering: false }
    }

    pub fn start(&self, assume_empty: bool) -> Step {
        let mut state = self.fresh(assume_empty);
        self.instant(&mut state, Time::ZERO, &[]).unwrap_or_else(|| Step::To(Box::new(state)))
    }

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

    pub fn moves(&self, state: &State, moves: &mut Vec<Move>) {
        let (rig, values) = (&*self.part.rig, state.engine.values());
        for (signal, choices) in &self.free {
            moves.extend(
                choices
                    .iter()
                    .filter(|&&value| value != values[signal.index()])
                    .map(|&value| Move::Poke(*signal, value)),
            );
        }
        moves.extend(state.engine.running_timers().map(Move::RunOut));
        if state.is_gathering {
            return moves.push(Move::Settle);
        }
        state.world.rolls(rig, self.bounds.axles, |roll| {
            moves.extend([true, false].map(|is_slow| Move::Roll(roll, is_slow)))
        });
        state
            .world
            .possible_faults(rig, self.bounds, |pedal, fault| moves.push(Move::Fail(pedal, fault)));
        moves.extend(
            (0..rig.directions.len())
                .flat_map(|direction| [1, 2, 3].map(|sides| Move::Sides(direction, sides))),
        );
        let empty =
            || (0..rig.sections.len()).filter(|&section| state.world.wheels_in(rig, section) == 0);
        moves.extend(
            self.keys
                .iter()
                .filter(|_| empty().next().is_some() || !rig.crossings.is_empty())
                .map(|&key| Move::Press(key)),
        );
        if let Some(board) = rig.board_signals {
            let online = values[board.online.index()] != 0;
            let is_lost = rig.commutator().map_or(!online, |section| {
                state.engine.section_state(section).mechanism == Mechanism::Offline
            });
            let link = [
                Some(false).filter(|_| !is_lost),
                Some(true).filter(|_| is_lost || (!online && self.reads_the_link)),
            ];
            moves.extend(
                link.into_iter()
                    .flatten()
                    .filter(|_| rig.board.is_some())
                    .map(|online| Move::Board(BoardReport::Online(online))),
            );
            moves.extend(
                self.tones
                    .iter()
                    .filter(|_| online)
                    .map(|&hertz| Move::Board(BoardReport::Tone(hertz as u32))),
            );
            let is_behind = |&section: &usize| {
                matches!(
                    state.engine.section_state(section).mechanism,
                    Mechanism::Behind | Mechanism::Homing
                )
            };
            moves.extend(rig.commutator().filter(is_behind).map(|_| Move::Agree));
        }
        let commands = (empty()
            .flat_map(|section| [Command::Reset(section), Command::DeclareEmpty(section)]))
        .chain((0..rig.points.len()).map(Command::AcknowledgePoints))
        .chain((0..rig.receivers.len()).map(Command::AcknowledgeAlarm))
        .chain(
            (0..rig.crossings.len())
                .flat_map(|crossing| [Command::Release(crossing), Command::Cancel(crossing)]),
        );
        moves.extend(commands.map(Move::Command).chain([Move::Restart]));
    }

    /// The edges that bring the wires of the pedals to where the world has them.
    pub fn pedal_edges(&self, world: &World, values: &[i64]) -> Vec<Event> {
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

    /// Dates decide something only where a pedal of a head rises last, and where a wheel meets `second`.
    fn is_timed(&self, roll: Roll, world: &World, edges: &[Event]) -> bool {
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

    pub fn step(&self, from: &State, chosen: Move) -> Step {
        let (rig, values, mut world) = (&*self.part.rig, from.engine.values(), from.world.clone());
        let (mut at, mut events) = (Time::ZERO, Vec::new());
        match chosen {
            Move::Roll(roll, is_slow) => {
                world.roll(rig, roll, values);
                events = match roll {
                    Roll::Head { head, .. } => {
                        self.edges_of(rig.heads[head].pedals(), &world, values)
                    }
                    Roll::Approach { .. } => self.pedal_edges(&world, values),
                };
                if is_slow && !self.is_timed(roll, &world, &events) {
                    return Step::LeftOut;
                }
                at = at + if is_slow { self.slow_time(roll) } else { Span::ZERO };
            }
            Move::Fail(pedal, fault) => {
                world.fail(pedal, fault);
                events = self.pedal_edges(&world, values);
            }
            Move::Sides(direction, bits) => {
                let sides = rig.directions[direction].sides.into_iter().zip([1, 2]);
                events.extend(
                    sides.filter(|side| bits & side.1 != 0).map(|side| self.toggle(side.0, values)),
                );
            }
            Move::Press(key) => events.push(self.toggle(key, values)),
            Move::Board(report) => events.push(Event::Board(report)),
            Move::Agree => {
                events.push(Event::Board(BoardReport::Agrees(from.engine.orders().count)))
            }
            Move::Command(command) => events.push(Event::Command(command)),
            Move::Restart => {
                world.last_lie = None;
                events.push(Event::Restart { assume_empty: false });
            }
            Move::Poke(..) | Move::RunOut(_) | Move::Settle => {}
        }

        let is_gathering = self.gathers() && matches!(chosen, Move::Poke(..) | Move::RunOut(_));
        let mut state = Box::new(State { engine: from.engine.clone(), world, is_gathering });
        let ending = match chosen {
            Move::Poke(signal, value) => {
                state.engine.poke(signal, value);
                self.settle(&mut state)
            }
            Move::RunOut(timer) => {
                state.engine.run_out(timer);
                self.settle(&mut state)
            }
            Move::Settle => self.settle(&mut state),
            Move::Press(key) => self.debounced(&mut state, at, &events).or_else(|| {
                let release = self.toggle(key, state.engine.values());
                self.debounced(&mut state, at, &[release])
            }),
            _ if matches!(events.first(), Some(Event::Edge(..))) => {
                self.debounced(&mut state, at, &events)
            }
            _ => self.instant(&mut state, at, &events),
        };
        let ending =
            ending.or_else(|| self.has_begun_to_watch(from, &state).then_some(Step::LeftOut));
        ending.unwrap_or(Step::To(state))
    }

    /// An approach has too many timers to try every set of them at one instant, so it takes them in every order.
    pub fn gathers(&self) -> bool {
        !matches!(self.part.promise, Promise::Approach(..))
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
        let when = &self.part.rig.crossings[self.part.index].approaches[0].when;
        when.as_ref()
            .is_some_and(|when| !when.holds(from.engine.values()) && when.holds(to.engine.values()))
            && (to.world.has_wheel_on_an_approach()
                || from.engine.running_timers().next().is_some())
    }

    /// The promise is judged at the raw edges, and again when they are accepted.
    fn debounced(&self, state: &mut State, at: Time, edges: &[Event]) -> Option<Step> {
        self.instant(state, at, edges)
            .or_else(|| self.instant(state, at + self.longest_debounce, &[]))
    }

    /// Returns how the path ends, if it does.
    fn instant(&self, state: &mut State, at: Time, events: &[Event]) -> Option<Step> {
        let (Part { rig, promise, index, .. }, State { engine, world, .. }) = (&self.part, state);
        let mut is_assumed_away = false;
        engine.untimed(at, events, &mut |_, report| match report {
            Report::Note(Note::Reset(section, by)) => {
                is_assumed_away |= by != ResetBy::Timer && world.wheels_in(rig, section) > 0;
                world.restart_section(
                    rig,
                    section,
                    Some(if by == ResetBy::DeclaredEmpty {
                        0
                    } else {
                        rig.sections[section].sweeps
                    }),
                );
            }
            Report::Note(Note::Released(_)) => world.release(),
            _ => {}
        });
        let (values, axles) = (engine.values(), self.bounds.axles);
        for section in (0..rig.sections.len())
            .filter(|&section| values[rig.sections[section].disturbed.index()] != 0)
        {
            world.restart_section(rig, section, None);
        }
        if !rig.crossings.iter().any(|crossing| values[crossing.timing.index()] != 0)
            && engine.crossing_tally() == 0
        {
            world.end_empty_movements();
        }
        if is_assumed_away {
            return Some(Step::LeftOut);
        }
        // A contact of an approach is felt only once it is accepted.
        let is_early = matches!(promise, Promise::Approach(..))
            && matches!(events.first(), Some(Event::Edge(..)));
        if let Some(breach) = (!is_early).then(|| promise.judge(*index, engine, world)).flatten() {
            return Some(Step::Breaks(breach));
        }
        let is_beyond = self.counts.iter().any(|count| values[count.index()].abs() > axles.into())
            || engine.crossing_tally() > axles.into()
            || (0..rig.sections.len()).any(|section| {
                world.is_beyond(rig, section, engine.section_state(section).nets(), axles)
            });
        (is_beyond || engine.safe_state().is_some()).then_some(Step::LeftOut)
    }
}
