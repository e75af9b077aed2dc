//! One block's logic as gates. It is the very code that the engine runs.

use crate::condition::Condition;
use crate::logic::context::Timer;
use crate::logic::gates::{Bit, Gates, Needs};
use crate::logic::kind::Verb;
use crate::logic::route::{self, REQUEST};
use crate::logic::{Block, Reason, points, track_circuit};
use crate::scheme::Scheme;
use crate::signal::SignalId;
use crate::units::Span;
use crate::verify::sat::circuit::Wire;

#[derive(Clone, Copy, Debug)]
pub struct Clock {
    pub is_running: Wire,
    pub has_elapsed: Wire,
    /// In this step. It may have begun again since.
    pub was_stopped: Wire,
    /// The longest that it is set for.
    pub span: Span,
}

/// All that a block remembers.
#[derive(Clone, Debug)]
pub struct Memory {
    pub bits: Vec<Wire>,
    pub timers: Vec<Clock>,
}

pub struct Scope<'a> {
    /// By signal.
    pub values: &'a [Wire],
    /// By track-circuit section: its input is not at rest.
    pub worked: &'a [Wire],
    pub is_starting: Wire,
    pub is_safe: Wire,
    pub is_settled: Wire,
    /// The points must give way to others that are thrown at the same instant.
    pub gives_way: Wire,
    /// Whether each of the block's commands is given now.
    pub commands: Vec<(&'static Verb, Wire)>,
    pub memory: Memory,
    pub shown: Vec<(SignalId, Wire)>,
    /// The block wants to act once its loop has settled.
    pub waits: Wire,
}

/// A comparison may have either value at any time, since a circuit has no numbers.
pub fn holds(condition: &Condition, values: &[Wire]) -> Wire {
    match condition {
        Condition::Always(value) => (*value).into(),
        Condition::Flag(signal) => values[signal.index()],
        Condition::Compare(..) => Wire::input_in_each_step(1),
        Condition::Not(inner) => !holds(inner, values),
        Condition::All(parts) => Wire::all(parts.iter().map(|part| holds(part, values))),
        Condition::Any(parts) => Wire::any(parts.iter().map(|part| holds(part, values))),
    }
}

/// How many bits the block has beside its timers. `None` if its logic is not written over `Gates`.
pub fn bits_of(rig: &Scheme, block: Block) -> Option<usize> {
    match block {
        Block::Relay(_) | Block::Output(_) | Block::Signal(_) | Block::Hold(_) => Some(0),
        Block::TrackCircuit(_) | Block::StartLock(_) => Some(1),
        Block::Points(_) => Some(points::state::State::<bool>::new().bits().len()),
        Block::Route(index) => {
            Some(route::state::State::<bool>::new(&rig.routes[index]).bits().len())
        }
        _ => None,
    }
}

impl Memory {
    pub fn of_latches(rig: &Scheme, block: Block) -> Option<Self> {
        let clock = |_| Clock {
            is_running: Wire::latch(),
            has_elapsed: Wire::latch(),
            was_stopped: Wire::FALSE,
            span: Span::ZERO,
        };
        let bits = (0..bits_of(rig, block)?).map(|_| Wire::latch()).collect();
        Some(Self { bits, timers: (0..rig.outline(block).timers).map(clock).collect() })
    }

    /// Its bits as `Kind::start` gives them. Those that it leaves out are false.
    pub fn at_the_start(block: Block, assume_empty: Wire) -> Vec<Wire> {
        match block {
            Block::TrackCircuit(_) => vec![assume_empty],
            Block::StartLock(_) => vec![!assume_empty],
            _ => Vec::new(),
        }
    }

    pub fn wires(&mut self) -> impl Iterator<Item = &mut Wire> {
        let timers =
            self.timers.iter_mut().flat_map(|it| [&mut it.is_running, &mut it.has_elapsed]);
        self.bits.iter_mut().chain(timers)
    }

    pub fn points(&self) -> points::state::State<Wire> {
        let mut state = points::state::State::new();
        state.bits().into_iter().zip(&self.bits).for_each(|(bit, &wire)| *bit = wire);
        state
    }

    pub fn route(&self, route: &route::Route) -> route::state::State<Wire> {
        let mut state = route::state::State::new(route);
        state.bits().into_iter().zip(&self.bits).for_each(|(bit, &wire)| *bit = wire);
        state
    }
}

impl Scope<'_> {
    /// Obeys the commands, and then evaluates the block, as the engine does.
    pub fn evaluate(&mut self, rig: &Scheme, block: Block) {
        let commands = std::mem::take(&mut self.commands);
        match block {
            Block::Relay(index) => rig.relays[index].follow(self),
            Block::Output(index) => {
                let output = &rig.outputs[index];
                self.shown.push((output.signal, !self.is_safe & self.holds(&output.when)));
            }
            Block::Signal(index) => rig.signal_blocks[index].follow(Needs::none(), self),
            Block::Hold(index) => rig.holds[index].follow(self),
            Block::TrackCircuit(index) => {
                let mut state = track_circuit::State { is_untouched: self.memory.bits[0] };
                rig.circuits[index].follow(&mut state, self.worked[index], Needs::none(), self);
                self.memory.bits[0] = state.is_untouched;
            }
            Block::StartLock(index) => {
                let mut is_locked = self.memory.bits[0];
                rig.start_locks[index].follow(&mut is_locked, self);
                self.memory.bits[0] = is_locked;
            }
            Block::Points(index) => {
                let (points, mut state) = (&rig.points[index], self.memory.points());
                commands
                    .iter()
                    .for_each(|&(_, is_given)| _ = state.acknowledge(points, is_given, self));
                state.refuse_throw(self.gives_way & state.is_ready_to_throw(), self);
                state.evaluate(points, self);
                self.memory.bits = state.bits().into_iter().map(|bit| *bit).collect();
            }
            Block::Route(index) => {
                let (route, mut state) =
                    (&rig.routes[index], self.memory.route(&rig.routes[index]));
                for (verb, is_given) in commands {
                    match *verb == REQUEST {
                        true => _ = state.request(route, is_given, self),
                        false => state.cancel(route, is_given, self),
                    }
                }
                state.evaluate(route, self);
                self.memory.bits = state.bits().into_iter().map(|bit| *bit).collect();
            }
            _ => unreachable!("only a block that has bits is evaluated"),
        }
    }
}

impl Gates<Wire> for Scope<'_> {
    fn flag(&self, signal: SignalId) -> Wire {
        self.values[signal.index()]
    }

    fn holds(&self, condition: &Condition) -> Wire {
        holds(condition, self.values)
    }

    fn accepts_keys(&self) -> Wire {
        !self.is_starting
    }

    fn is_in_the_safe_state(&self) -> Wire {
        self.is_safe
    }

    fn when_settled(&mut self, wants: Wire) -> Wire {
        self.waits |= wants & !self.is_settled;
        wants & self.is_settled
    }

    fn held_for(&mut self, timer: Timer, condition: Wire, span: Span) -> Wire {
        let clock = &mut self.memory.timers[timer.0];
        clock.has_elapsed = condition & (clock.has_elapsed | (span == Span::ZERO).into());
        (clock.is_running, clock.span) = (condition & !clock.has_elapsed, clock.span.max(span));
        clock.has_elapsed
    }

    fn start_if(&mut self, timer: Timer, when: Wire, span: Span) {
        let clock = &mut self.memory.timers[timer.0];
        clock.has_elapsed.set_if(when, (span == Span::ZERO).into());
        clock.is_running.set_if(when, (span > Span::ZERO).into());
        clock.span = clock.span.max(span);
    }

    fn stop_if(&mut self, timer: Timer, when: Wire) {
        let clock = &mut self.memory.timers[timer.0];
        (clock.is_running, clock.has_elapsed) =
            (clock.is_running & !when, clock.has_elapsed & !when);
        clock.was_stopped |= when;
    }

    fn show(&mut self, signal: SignalId, value: Wire, _: Reason) {
        self.shown.push((signal, value));
    }
}
