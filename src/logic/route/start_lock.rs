//! After a start, nobody knows what a driver last saw. So for a time nothing is granted or moved.

use super::notes::STARTING;
use crate::logic::kit::*;

pub const WAIT: Timer = Timer(0);

#[derive(Clone, Debug)]
pub struct StartLock {
    pub signal: SignalId,
    pub lasts: Span,
}

impl StartLock {
    pub fn follow<B: Bit>(&self, is_locked: &mut B, cx: &mut impl Gates<B>) {
        let is_over = cx.held_for(WAIT, *is_locked, self.lasts);
        cx.stop_if(WAIT, is_over);
        *is_locked &= !is_over;
        cx.show_if(self.signal, *is_locked, STARTING);
    }
}

impl Kind for StartLock {
    /// Whether it is on.
    type State = bool;

    const ABOUT: About = About {
        key: None,
        family: Family { noun: "start lock", signals: &[] },
        nature: Nature::Logic,
        commands: &[],
        reasons: &[],
        unlogged: &[],
        metrics: &[],
        card: None,
    };
    const PROMISE: Option<Promise<Self>> = None;

    /// `link` makes the one that a rig with routes has.
    fn read(_: &Table, _: &Reading) -> Read<Vec<Self>> {
        Ok(Vec::new())
    }

    fn ports(&mut self) -> Ports<'_> {
        Ports {
            name: "the wait after a start",
            conditions: vec![],
            values: vec![],
            contacts: vec![],
            shows: vec![&mut self.signal],
            timers: 1,
        }
    }

    fn warnings(&self) -> Vec<Mistake> {
        Vec::new()
    }

    fn start(&self, start: Start) -> bool {
        !start.assume_empty
    }

    fn evaluate(&self, is_locked: &mut bool, cx: &mut impl Context) {
        self.follow(is_locked, &mut Running(cx));
    }

    fn obey(&self, _: &mut bool, _: &Verb, _: &mut impl Context) -> Answer {
        Ok(())
    }
}
