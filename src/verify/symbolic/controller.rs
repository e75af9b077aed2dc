//! The engine as a circuit.
//!
//! One step evaluates the stages in their order, as far as the first loop that has not settled, and
//! makes one round of that loop. A step that gets through all stages ends the instant. Only then can
//! the world change. A block is evaluated whether the engine would wake it or not, which makes no
//! difference, since a second evaluation with the same values changes nothing.

use std::collections::{BTreeMap, BTreeSet};

use super::scope::{Memory, Scope};
use crate::logic::Block;
use crate::logic::context::Timer;
use crate::logic::gates::Bit;
use crate::scheme::command::Command;
use crate::scheme::{Scheme, Stage};
use crate::signal::SignalId;
use crate::units::Span;
use crate::verify::sat::circuit::Wire;

/// What the world can do to the controller.
#[derive(Clone, Copy, Debug)]
pub enum Move {
    Restart,
    Command(Command),
    RunOut(Block, Timer, Span),
    /// A signal that no block of the circuit shows goes to this value.
    Change(SignalId, bool),
}

/// What comes after this step. At most one of the last three is true.
#[derive(Clone, Copy)]
pub struct Turn {
    /// This is the first step, which only leads to the start.
    pub is_first: Wire,
    pub assumes_empty: Wire,
    pub starts: Wire,
    pub commands: Wire,
    pub changes: Wire,
}

/// What the caller gives the controller to read.
pub struct Wiring {
    /// A latch for each signal. The caller drives those that `Controller::shows` denies.
    pub signals: Vec<Wire>,
    /// By track-circuit section.
    pub worked: Vec<Wire>,
    pub is_safe: Wire,
}

pub struct Controller<'a> {
    pub rig: &'a Scheme,
    pub wiring: Wiring,
    /// By signal: its value at the end of this step, if the step ends the instant.
    pub values: Vec<Wire>,
    pub ends_the_instant: Wire,
    /// Each block's latches, and what they come to in this step.
    pub memories: BTreeMap<Block, [Memory; 2]>,
    /// Each with the wire that is true when it is made.
    pub moves: Vec<(Wire, Move)>,
    /// For scripts: the inputs that make a timer run out, and those that give a command.
    pub timer_inputs: Vec<(Block, Wire)>,
    command_inputs: Vec<Wire>,
    /// The first is true in the step that obeys a command. The others are the number of that command.
    pub command_latches: Vec<Wire>,
    commands: Vec<Command>,
    has_begun: Wire,
    is_starting: Wire,
    next_signals: BTreeMap<SignalId, Wire>,
}

/// True if `wires` are a true one, followed by this number.
fn selects(wires: &[Wire], number: usize) -> Wire {
    Wire::all(wires.iter().zip(0..).map(|(wire, bit)| wire.being((2 * number + 1) >> bit & 1 == 1)))
}

impl<'a> Controller<'a> {
    /// Each loop must be wholly in `blocks`, or wholly out.
    pub fn new(rig: &'a Scheme, blocks: &BTreeSet<Block>, wiring: Wiring) -> Self {
        let latches = |&block| Some((block, Memory::of_latches(rig, block)?));
        let memories: BTreeMap<_, _> = blocks
            .iter()
            .filter_map(latches)
            .map(|(block, it)| (block, [it.clone(), it]))
            .collect();
        let verbs = |&block: &Block| {
            block.about().commands.iter().map(move |verb| Command::Block(block, verb))
        };
        let commands: Vec<_> = memories.keys().flat_map(verbs).collect();
        let width = 1 + commands.len().next_power_of_two().ilog2() as usize;
        let mut controller = Self {
            rig,
            values: wiring.signals.clone(),
            wiring,
            ends_the_instant: Wire::TRUE,
            memories,
            moves: Vec::new(),
            timer_inputs: Vec::new(),
            command_inputs: (0..width).map(|_| Wire::input(1)).collect(),
            command_latches: (0..width).map(|_| Wire::latch()).collect(),
            commands,
            has_begun: Wire::latch(),
            is_starting: Wire::latch(),
            next_signals: BTreeMap::new(),
        };
        for stage in rig.stages.iter().filter(|stage| blocks.contains(&stage.blocks[0])) {
            match stage.blocks[..] {
                _ if stage.is_loop => controller.make_a_round(stage),
                [block] if controller.memories.contains_key(&block) => {
                    let runs = controller.ends_the_instant;
                    let (shown, _) = controller.evaluate(block, runs, Wire::TRUE, Wire::FALSE);
                    controller.commit(&shown, runs);
                }
                _ => {}
            }
        }
        controller.ends_the_instant &= controller.has_begun;
        controller
    }

    /// The coils move first. The other blocks follow in the same step, unless a coil must move again.
    fn make_a_round(&mut self, stage: &Stage) {
        let (rig, is_reached) = (self.rig, self.ends_the_instant);
        let (coils, others): (Vec<Block>, Vec<Block>) =
            stage.blocks.iter().partition(|block| block.is_coil());
        let read_by_coils: BTreeSet<_> =
            coils.iter().flat_map(|&coil| rig.outline(coil).reads()).collect();
        let evaluate = |coil| self.evaluate(coil, is_reached, Wire::FALSE, Wire::FALSE).0;
        let shown: Vec<_> = coils.into_iter().flat_map(evaluate).collect();
        let stirring = shown.iter().filter(|(signal, _)| read_by_coils.contains(signal));
        let runs = is_reached
            & !Wire::any(stirring.map(|&(signal, new)| new ^ self.values[signal.index()]));
        self.commit(&shown, is_reached);

        let own: BTreeSet<_> = stage.blocks.iter().flat_map(|&it| &rig.outline(it).shows).collect();
        let (is_settled, mut waits, mut shown) = (Wire::latch(), Wire::FALSE, Vec::new());
        for block in others {
            // The engine decides this on a copy of itself. Here it may go either way.
            let is_looped =
                rig.conditions(block).flat_map(|it| it.signals()).any(|it| own.contains(&it));
            let gives_way = match block {
                Block::Points(_) if is_looped => is_settled & Wire::input_in_each_step(None),
                _ => Wire::FALSE,
            };
            let (own_shown, own_waits) = self.evaluate(block, runs, is_settled, gives_way);
            shown.extend(own_shown);
            waits |= own_waits;
        }
        let changes =
            Wire::any(shown.iter().map(|&(signal, new)| new ^ self.values[signal.index()]));
        self.commit(&shown, runs);
        is_settled.becomes(runs & !changes & waits & self.has_begun);
        self.ends_the_instant = runs & !changes & !waits;
    }

    /// Returns what the block shows, and whether it waits for its loop to settle.
    fn evaluate(
        &mut self,
        block: Block,
        runs: Wire,
        is_settled: Wire,
        gives_way: Wire,
    ) -> (Vec<(SignalId, Wire)>, Wire) {
        let Some([before, after]) = self.memories.get_mut(&block) else {
            // A block of the loop whose logic is not known here. It may show anything in any round.
            let any = |&signal: &SignalId| {
                (signal, self.values[signal.index()] ^ Wire::input_in_each_step(None))
            };
            return (self.rig.outline(block).shows.iter().map(any).collect(), Wire::FALSE);
        };
        let commands =
            self.commands.iter().enumerate().filter_map(|(number, command)| match *command {
                Command::Block(own, verb) if own == block => {
                    Some((verb, selects(&self.command_latches, number)))
                }
                _ => None,
            });
        let mut scope = Scope {
            values: &self.values,
            worked: &self.wiring.worked,
            is_starting: self.is_starting,
            is_safe: self.wiring.is_safe,
            is_settled,
            gives_way,
            commands: commands.collect(),
            memory: before.clone(),
            shown: Vec::new(),
            waits: Wire::FALSE,
        };
        scope.evaluate(self.rig, block);
        *after = scope.memory;
        after.wires().zip(before.wires()).for_each(|(new, old)| *new = runs.choose(*new, *old));
        after.timers.iter_mut().for_each(|clock| clock.was_stopped &= runs);
        for &signal in &self.rig.outline(block).shows {
            self.next_signals.insert(signal, self.wiring.signals[signal.index()]);
        }
        (scope.shown, scope.waits)
    }

    /// Later stages run only if this one did, so they may read the new values without a condition.
    fn commit(&mut self, shown: &[(SignalId, Wire)], runs: Wire) {
        for &(signal, new) in shown {
            self.next_signals.insert(signal, runs.choose(new, self.wiring.signals[signal.index()]));
            self.values[signal.index()] = new;
        }
    }

    pub fn shows(&self, signal: SignalId) -> bool {
        self.next_signals.contains_key(&signal)
    }

    pub fn takes_an_event(&self) -> Wire {
        self.ends_the_instant | !self.has_begun
    }

    /// A command has an instant to itself, and comes only if `may_command` is true.
    pub fn turn(&mut self, may_command: Wire) -> Turn {
        let (is_first, ends) = (!self.has_begun, self.ends_the_instant);
        let (restarts, commands) = (Wire::input(6), self.command_inputs[0]);
        self.moves.push((ends & restarts, Move::Restart));
        Turn {
            is_first,
            assumes_empty: is_first & !Wire::input(3),
            starts: is_first | ends & restarts,
            commands: ends & !restarts & commands & may_command,
            changes: ends & !restarts & !commands,
        }
    }

    /// Drives a signal that it does not show. `first` is the value at the start.
    pub fn leave_free(&mut self, signal: SignalId, first: Wire, changes: Wire, turn: Turn) {
        let latch = self.wiring.signals[signal.index()];
        let old = turn.is_first.choose(first, latch);
        latch.becomes(old ^ changes);
        self.moves
            .extend([true, false].map(|to| (changes & old.being(!to), Move::Change(signal, to))));
    }

    /// Gives its latches their next values. A timer runs out only while `may_run_out` is true.
    pub fn close(&mut self, turn: Turn, may_run_out: impl Fn(Block, Timer) -> Wire) {
        self.has_begun.becomes(Wire::TRUE);
        self.is_starting.becomes(turn.starts | self.is_starting & !self.ends_the_instant);
        for (&signal, &next) in &self.next_signals {
            self.wiring.signals[signal.index()].becomes(next & !turn.starts);
        }
        for (&latch, &input) in self.command_latches.iter().zip(&self.command_inputs) {
            latch.becomes(turn.commands & input);
        }
        for (number, &command) in self.commands.iter().enumerate() {
            self.moves.push((
                turn.commands & selects(&self.command_inputs, number),
                Move::Command(command),
            ));
        }
        for (&block, [before, after]) in &mut self.memories {
            let mut next = after.clone();
            for (own, clock) in
                next.timers.iter_mut().enumerate().filter(|it| it.1.span > Span::ZERO)
            {
                // The timer of points ends in a fault, which a random run should seldom meet.
                let input = Wire::input(if matches!(block, Block::Points(_)) { 5 } else { 1 });
                let runs_out =
                    turn.changes & clock.is_running & input & may_run_out(block, Timer(own));
                (clock.is_running, clock.has_elapsed) =
                    (clock.is_running & !runs_out, clock.has_elapsed | runs_out);
                self.moves.push((runs_out, Move::RunOut(block, Timer(own), clock.span)));
                self.timer_inputs.push((block, input));
            }
            let first = Memory::at_the_start(block, turn.assumes_empty);
            for (place, (latch, next)) in before.wires().zip(next.wires()).enumerate() {
                latch.becomes(
                    turn.starts.choose(first.get(place).copied().unwrap_or(Wire::FALSE), *next),
                );
            }
        }
    }

    /// The inputs of the event that gives this command.
    pub fn inputs_for(&self, command: Command) -> Vec<Wire> {
        let number =
            self.commands.iter().position(|&own| own == command).map_or(0, |it| 2 * it + 1);
        let inputs = self.command_inputs.iter().zip(0..).filter(|(_, bit)| number >> bit & 1 == 1);
        inputs.map(|(&input, _)| input).collect()
    }
}
