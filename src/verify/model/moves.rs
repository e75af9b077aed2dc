//! The moves that can be made in a state.

use super::{Model, Move, State};
use crate::engine::{BoardReport, Command};
use crate::logic::section::Mechanism;

impl Model {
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
}
