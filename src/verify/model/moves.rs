//! The moves that can be made in a state.

use super::{Model, Move, Pace, State};
use crate::engine::{BoardReport, Command};
use crate::logic::Block;
use crate::logic::section::Mechanism;
use crate::units::Span;
use crate::verify::wheels::Roll;

impl Model {
    pub fn moves(&self, state: &State, moves: &mut Vec<Move>) {
        let (rig, values) = (&*self.part.rig, state.engine.values());
        if let Some(head) = state.unseen_roll {
            let rolls = [true, false].map(|forward| Roll::Head { head, forward });
            state.world.rolls(rig, self.bounds.axles, |roll| {
                if rolls.contains(&roll) {
                    moves.extend([true, false].map(|is_slow| Move::Roll(roll, is_slow)));
                }
            });
            return moves.push(Move::Restart);
        }
        for &(signal, ref choices) in &self.free {
            let now = values[signal.index()];
            match self.circuits.iter().find(|input| input.signal() == signal && now == 0) {
                Some(&input) if state.touched.contains(&(input, true)) => {}
                Some(&input) if state.touched.contains(&(input, false)) => {
                    moves.push(Move::Accept(input))
                }
                Some(&input) => moves.push(Move::Touch(input)),
                None => {
                    let others = choices.iter().filter(|&&value| value != now);
                    moves.extend(others.map(|&value| Move::Poke(signal, value)));
                }
            }
        }
        moves.extend(state.engine.running_timers().map(Move::RunOut));
        let empty =
            || (0..rig.sections.len()).filter(|&section| state.world.wheels_in(rig, section) == 0);
        let may_use_a_key = empty().next().is_some() || !rig.crossings.is_empty();
        if self.pace == Pace::Together {
            // The last wheel may also leave in this instant, with no edge that would refuse the reset.
            let may_empty = self.bounds.faults > 0 || self.has_an_instant_pedal();
            let keys = self
                .keys
                .iter()
                .filter(|key| (may_use_a_key || may_empty) && values[key.index()] == 0);
            moves.extend(keys.map(|key| Move::Poke(key.signal(), 1)));
            self.reports(state, moves);
            self.beats(state, moves);
        }
        if state.is_gathering {
            return moves.push(Move::Settle);
        }
        // A pedal with no debounce can be slow only by these, so they are offered at either pace.
        let is_still = !state.world.has_a_changing_pedal(rig, values);
        // What comes within the debounce of a track circuit is left to the other pace.
        let is_single = self.pace == Pace::Singly && state.touched.is_empty();
        if is_single || self.pace == Pace::Together && is_still && self.has_an_instant_pedal() {
            state.world.rolls(rig, self.bounds.axles, |roll| {
                moves.extend([true, false].map(|is_slow| Move::Roll(roll, is_slow)))
            });
            state.world.possible_faults(rig, self.bounds, |pedal, fault| {
                moves.push(Move::Fail(pedal, fault))
            });
        }
        if is_single {
            moves.extend(self.keys.iter().filter(|_| may_use_a_key).map(|&key| Move::Press(key)));
            self.reports(state, moves);
        }
        let is_allowed = |block: &Block| match *block {
            Block::Section(section) => state.world.wheels_in(rig, section) == 0,
            _ => true,
        };
        for block in rig.blocks().filter(is_allowed) {
            let commands = block.about().commands.iter();
            moves.extend(commands.map(|verb| Move::Command(Command::Block(block, verb))));
        }
        // A restart reads the raw levels, so it comes to the same once they have been accepted.
        moves.extend((is_still && state.touched.is_empty()).then_some(Move::Restart));
    }

    fn has_an_instant_pedal(&self) -> bool {
        self.pedals.iter().any(|&pedal| self.part.rig.input(pedal).debounce == Span::ZERO)
    }

    /// What the board can say.
    fn reports(&self, state: &State, moves: &mut Vec<Move>) {
        let (rig, values) = (&*self.part.rig, state.engine.values());
        let Some(board) = rig.board_signals else { return };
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

        let may_slip = self.pace == Pace::Together && online && rig.commutator().is_some();
        moves.extend(may_slip.then_some(Move::Slip));
    }
}
