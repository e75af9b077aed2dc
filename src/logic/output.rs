//! An output: a relay on a wire, which the safe state holds off.

pub mod feedback;
mod oscillator;

pub use feedback::Feedback;
pub use oscillator::Oscillator;

use super::kit::*;
use super::relay::OPERATIONS;
use crate::wiring::OUTPUT;
pub use crate::wiring::Output;

impl Kind for Output {
    type State = ();

    const ABOUT: About = About {
        key: Some("outputs"),
        family: OUTPUT,
        nature: Nature::Output,
        commands: &[],
        reasons: &[],
        unlogged: &[],
        metrics: &[Metric { series: &[(Measure::Rises(""), "output")], ..OPERATIONS }],
        card: None,
    };
    const PROMISE: Option<Promise<Self>> = None;

    /// They are read with the rest of the wiring.
    fn read(_: &Table, rig: &Reading) -> Read<Vec<Self>> {
        Ok(rig.outputs.into())
    }

    fn ports(&mut self) -> Ports<'_> {
        Ports {
            name: &self.name,
            conditions: vec![port(&mut self.when)],
            values: vec![],
            contacts: vec![],
            shows: vec![&mut self.signal],
            timers: 0,
        }
    }

    fn warnings(&self) -> Vec<Mistake> {
        Vec::new()
    }

    fn start(&self, _: Start) {}

    #[inline]
    fn evaluate(&self, (): &mut (), cx: &mut impl Context) {
        cx.energise(self.signal, &self.when)
    }

    fn obey(&self, _: &mut Self::State, _: &Verb, _: &mut impl Context) -> Answer {
        Ok(())
    }

    fn describe(&self, _: &Signals) -> Value {
        json!({"line": self.endpoint.line()})
    }
}
