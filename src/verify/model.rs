//! A part of a rig as the search sees it: its states, and what is free to change.

mod beats;
mod counts;
mod identity;
mod moves;
mod step;

use std::collections::BTreeSet;
use std::sync::Arc;

pub use beats::Beat;
use counts::Counts;
pub use counts::{fewest_axles, reads_a_bounded_tally};
pub use identity::{Identity, Scratch};

use super::Bounds;
use super::part::Part;
use super::promise::Breach;
use super::wheels::{Roll, World};
use crate::action::fault::WireFault;
use crate::condition::Condition;
use crate::engine::{BoardReport, Command, Engine};
use crate::logic::Block;
use crate::rig::Rig;
use crate::signal::{InputId, Sense, SignalId};
use crate::units::{Span, Time};

/// What may happen at one instant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pace {
    /// A wheel's edge, a key and a report of the board each have an instant to themselves, and an
    /// edge is accepted before anything else happens. This is quick, and finds the plainest breach.
    Singly,
    /// Anything may coincide with anything else, or come between an edge and its acceptance.
    Together,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Move {
    /// With `true`, the wheel has taken its time: long enough to turn back, or to be a slow train.
    Roll(Roll, bool),
    Fail(InputId, WireFault),
    /// Pokes and timers gather until `Settle`, and then happen at one instant.
    Poke(SignalId, i64),
    RunOut(usize),
    /// A track circuit's input has its first raw edge. This and its acceptance gather too.
    Touch(InputId),
    Accept(InputId),
    Settle,
    /// Like `Settle`, with these changes of pedals at that instant.
    Beats(Box<[Beat]>),
    /// One of the model's `keys` is pressed and let go, with nothing else at that instant.
    Press(InputId),
    Board(BoardReport),
    /// The commutator catches up.
    Agree,
    /// The commutator is found in the wrong place.
    Slip,
    Command(Command),
    Restart,
}

#[derive(Clone)]
pub struct State {
    pub engine: Engine,
    pub world: World,
    /// Something has been poked, and the blocks have not seen it yet.
    pub is_gathering: bool,
    /// The wheel on this head has moved, and no section has heard of it. See `defers_unseen_rolls`.
    pub unseen_roll: Option<usize>,
    /// The track circuits between a `Touch` and its `Accept`, in order. With `true` in the instant of the touch.
    pub touched: Vec<(InputId, bool)>,
}

impl State {
    /// A generous estimate of the memory that it takes.
    pub fn bytes(&self) -> usize {
        size_of::<Self>() + 256 + self.engine.heap_bytes()
    }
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
    pub pace: Pace,
    pedals: Vec<InputId>,
    /// The pedals, in sets of which only one pedal changes at a time.
    units: Vec<Vec<InputId>>,
    /// Each free signal, with the values to try.
    free: Vec<(SignalId, Vec<i64>)>,
    /// Reset and release keys that nothing else reads. Only the press can matter, so they are let go at once.
    pub keys: Vec<InputId>,
    tones: Vec<i64>,
    reads_the_link: bool,
    /// No condition reads a pedal, and no two sections share a head.
    forgets_reversals: bool,
    /// The inputs of track circuits that have a debounce. The section is occupied from the raw edge, while
    /// conditions still see the input at rest. The raw edge back to rest shows nowhere, so that is one move.
    circuits: Vec<InputId>,
    /// Most moves of a wheel within a head change only that head, which tells its section nothing. If
    /// nothing else reads the pedals, such a roll commutes with every move elsewhere. So it can wait until
    /// just before that head's next roll, and the search lets only that head move after it.
    ///
    /// A restart does read the pedals. It is allowed there too, and it forgets all else, so one restart
    /// for each head reaches what a single restart with all these wheels in their places would.
    pub defers_unseen_rolls: bool,
    pub counts: Counts,
    pub longest_debounce: Span,
    pub identity: Identity,
    /// A planted bug, which alters the values that the judge is shown.
    #[cfg(test)]
    pub bug: Option<Bug>,
}

#[cfg(test)]
type Bug = Box<dyn Fn(&mut [i64]) + Sync>;

impl Model {
    pub fn new(part: Part, bounds: Bounds, pace: Pace) -> Self {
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
                .filter(|condition| condition.signals().contains(&input.signal()));
            *key == Some(Condition::Flag(input.signal())) && naming.count() == 1
        };
        let named_by = |block| rig.conditions(block).flat_map(Condition::signals);
        let contacts = rig.contact_groups().concat();
        let (keys, others): (Vec<_>, Vec<_>) =
            rig.input_ids().filter(|input| !pedals.contains(input)).partition(|&input| {
                let is_up = !rig.input(input).level(part.levels[input.index()]);
                is_up
                    && !contacts.contains(&input)
                    && rig.blocks().all(|block| {
                        is_a_key(block, input) || named_by(block).all(|read| read != input.signal())
                    })
            });
        let free = others.into_iter().map(InputId::signal).chain(rig.outside.iter().copied());
        let named: BTreeSet<_> = rig.blocks().flat_map(named_by).chain(values_read(&rig)).collect();
        let counts = Counts::new(&rig, &named, bounds.axles.into());
        let (numbers, is_number) =
            (&counts.values_to_try, |signal: SignalId| rig.signals[signal].sense == Sense::Number);
        let identity = Identity::new(&rig, &named, &counts.ceilings);
        let circuits = rig.circuits.iter().map(|section| section.input);
        Self {
            bounds,
            pace,
            circuits: circuits.filter(|&input| rig.input(input).debounce > Span::ZERO).collect(),
            defers_unseen_rolls: pace == Pace::Singly
                && identity.heads_are_alike
                && rig.stages.iter().all(|stage| !stage.is_loop),
            units: beats::units(&rig),
            #[cfg(test)]
            bug: None,
            free: free
                .map(|signal| {
                    (signal, if is_number(signal) { numbers.clone() } else { vec![0, 1] })
                })
                .collect(),
            keys,
            forgets_reversals: !pedals.iter().any(|pedal| named.contains(&pedal.signal()))
                && rig.sections.iter().map(|section| section.ends.len()).sum::<usize>()
                    <= rig.heads.len(),
            reads_the_link: !rig.receivers.is_empty()
                || rig.board_signals.is_some_and(|board| named.contains(&board.online)),
            tones: numbers
                .iter()
                .copied()
                .filter(|&hertz| {
                    hertz >= 0 && rig.board_signals.is_some_and(|board| named.contains(&board.tone))
                })
                .collect(),
            longest_debounce: rig
                .inputs
                .iter()
                .map(|input| input.debounce)
                .max()
                .unwrap_or_default(),
            identity,
            counts,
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
        State {
            engine,
            world: World::new(rig),
            is_gathering: false,
            unseen_roll: None,
            touched: Vec::new(),
        }
    }

    pub fn start(&self, assume_empty: bool) -> Step {
        let mut state = self.fresh(assume_empty);
        self.instant(&mut state, Time::ZERO, &[]).unwrap_or_else(|| Step::To(Box::new(state)))
    }
}

/// What blocks read outside their conditions. A section's heads and the board's link are modelled apart.
fn values_read(rig: &Rig) -> impl Iterator<Item = SignalId> {
    let blocks = rig.blocks().filter(|block| !matches!(block, Block::Section(_)));
    let values = blocks.flat_map(|block| &rig.outline(block).values).copied();
    values.filter(|&signal| rig.board_signals.is_none_or(|board| signal != board.online))
}
