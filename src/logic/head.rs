//! A counting head: one or two pedals, and perhaps a heavy one, that count wheels for sections.

mod spec;
mod state;

pub use spec::{HEAD, Head};
pub use state::State;

use super::kit::*;

impl Kind for Head {
    type State = State;

    const ABOUT: About = About {
        key: Some("heads"),
        family: HEAD,
        nature: Nature::Logic,
        commands: &[],
        reasons: &[state::REASONS],
        unlogged: &[],
        metrics: &[],
        card: None,
    };
    const PROMISE: Option<Promise<Self>> = None;

    fn declare(file: &Table, signals: &mut Signals) -> Read<()> {
        file.named("heads")?.iter().try_for_each(|field| signals.declare(field, &HEAD))?;
        spec::implied(file, signals)?.iter().for_each(|(name, _)| signals.add(name, &HEAD));
        Ok(())
    }

    fn read(file: &Table, rig: &Reading) -> Read<Vec<Self>> {
        let mut heads = file.each("heads", |field| Self::read_one(field, rig.signals))?;
        for (name, item) in spec::implied(file, rig.signals)? {
            heads.push(Self::one_pedal(name, &item.origin, rig.signals.input(&item)?, rig.signals));
        }
        for head in &mut heads {
            head.longest_bounce = rig.longest_bounce(head.pedals());
        }
        Ok(heads)
    }

    fn ports(&mut self) -> Ports<'_> {
        let pedals = [Some(&mut self.first), self.second.as_mut(), self.heavy.as_mut()];
        Ports {
            name: &self.name,
            conditions: vec![],
            values: vec![],
            contacts: vec![pedals.map(|pedal| port(pedal).role(Role::Pedal, "a pedal")).into()],
            shows: vec![&mut self.forward, &mut self.backward],
            timers: state::TIMERS,
        }
    }

    fn warnings(&self) -> Vec<Mistake> {
        let blind =
            "a one-pedal head cannot tell a dead heavy pedal from a boot, and would miss a train";
        let cure = "use a pair of pedals, or test the heavy pedal often";
        let is_blind = self.second.is_none() && self.heavy.is_some();
        is_blind.then(|| self.origin.mistake(blind).cure(cure)).into_iter().collect()
    }

    fn start(&self, start: Start) -> State {
        State::new(self, start.contacts[0])
    }

    #[inline]
    fn evaluate(&self, state: &mut State, cx: &mut impl Context) {
        state.evaluate(self, cx)
    }

    fn obey(&self, _: &mut Self::State, _: &Verb, _: &mut impl Context) -> Answer {
        Ok(())
    }

    fn describe(&self, signals: &Signals) -> Value {
        json!({"pedals": self.pedals().map(|pedal| &*signals[pedal.signal()].name).collect::<Value>()})
    }
}
