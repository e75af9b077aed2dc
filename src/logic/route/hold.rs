//! Whether any route holds a section, or points in one position.
//!
//! It is a coil, so in a loop it follows the routes before any other block looks at it.

use super::notes::{HELD_BY, STARTING};
use crate::logic::kit::*;

#[derive(Clone, Debug)]
pub struct Hold {
    pub name: String,
    pub signal: SignalId,
    /// Signals of routes, and for a section the wait after a start.
    pub claims: Vec<SignalId>,
}

impl Hold {
    pub fn follow<B: Bit>(&self, cx: &mut impl Gates<B>) {
        let mut is_held = B::from(false);
        for &claim in &self.claims {
            is_held |= cx.flag(claim);
            if is_held.is(true) {
                let why =
                    if cx.reason(claim) == STARTING { STARTING } else { HELD_BY.about(claim) };
                return cx.show(self.signal, is_held, why);
            }
        }
        cx.show(self.signal, is_held, Reason::NONE);
    }
}

impl Kind for Hold {
    type State = ();

    const ABOUT: About = About {
        key: None,
        family: Family { noun: "hold", signals: &[] },
        nature: Nature::Relay,
        commands: &[],
        reasons: &[],
        unlogged: &[],
        metrics: &[],
        card: None,
    };
    const PROMISE: Option<Promise<Self>> = None;

    /// `link` makes them.
    fn read(_: &Table, _: &Reading) -> Read<Vec<Self>> {
        Ok(Vec::new())
    }

    fn ports(&mut self) -> Ports<'_> {
        Ports {
            name: &self.name,
            conditions: vec![],
            values: self.claims.iter_mut().collect(),
            contacts: vec![],
            shows: vec![&mut self.signal],
            timers: 0,
        }
    }

    fn warnings(&self) -> Vec<Mistake> {
        Vec::new()
    }

    fn start(&self, _: Start) {}

    fn evaluate(&self, (): &mut (), cx: &mut impl Context) {
        self.follow(&mut Running(cx));
    }

    fn obey(&self, (): &mut (), _: &Verb, _: &mut impl Context) -> Answer {
        Ok(())
    }
}
