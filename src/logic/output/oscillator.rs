//! The board's oscillator, which the safe state ends as it does an output.

use crate::logic::kit::*;
use crate::wiring::board::BOARD;

#[derive(Clone, Debug)]
pub struct Oscillator {
    when: Condition,
    sending: SignalId,
}

impl Kind for Oscillator {
    type State = ();

    const ABOUT: About = About {
        key: None,
        family: BOARD,
        nature: Nature::Output,
        commands: &[],
        reasons: &[],
        unlogged: &[],
        metrics: &[],
        card: None,
    };
    const PROMISE: Option<Promise<Self>> = None;

    /// A receiver hears `board.tone` even in a rig without a board.
    fn declare(file: &Table, signals: &mut Signals) -> Read<()> {
        let user = file.get("board").or(file.get("receivers"));
        user.map_or(Ok(()), |user| signals.declare_as("board", &user.origin, &BOARD))
    }

    fn read(_: &Table, rig: &Reading) -> Read<Vec<Self>> {
        let oscillator = rig.board.map(|board| {
            let [_, _, sending] = rig.signals.of("board", &BOARD);
            Self { when: board.sends_when.clone(), sending }
        });
        Ok(oscillator.into_iter().collect())
    }

    fn ports(&mut self) -> Ports<'_> {
        Ports {
            name: "board",
            conditions: vec![port(&mut self.when)],
            values: vec![],
            contacts: vec![],
            shows: vec![&mut self.sending],
            timers: 0,
        }
    }

    fn warnings(&self) -> Vec<Mistake> {
        Vec::new()
    }

    fn start(&self, _: Start) {}

    fn evaluate(&self, (): &mut (), cx: &mut impl Context) {
        cx.energise(self.sending, &self.when)
    }

    fn obey(&self, _: &mut Self::State, _: &Verb, _: &mut impl Context) -> Answer {
        Ok(())
    }
}
