//! A condition that must not hold once the logic has settled.

use super::kit::*;

const FAMILY: Family = Family { noun: "never condition", signals: &[] };

reasons! {
    NEVER = "the never condition {never} came true";
}

#[derive(Clone, Debug)]
pub struct Never {
    pub name: String,
    pub when: Condition,
}

impl Kind for Never {
    type State = ();

    const ABOUT: About = About {
        key: Some("never"),
        family: FAMILY,
        nature: Nature::Watcher,
        commands: &[],
        reasons: &[REASONS],
        unlogged: &[],
        metrics: &[],
        card: None,
    };
    /// It is judged by the safe state, so the verifier has it.
    const PROMISE: Option<Promise<Self>> = None;

    fn read(file: &Table, rig: &Reading) -> Read<Vec<Self>> {
        file.each("never", |field| {
            let when = rig.signals.condition(field)?;
            Ok(Self { name: field.key.into(), when })
        })
    }

    fn ports(&mut self) -> Ports<'_> {
        Ports {
            name: &self.name,
            conditions: vec![port(&mut self.when)],
            values: vec![],
            contacts: vec![],
            shows: vec![],
            timers: 0,
        }
    }

    fn warnings(&self) -> Vec<Mistake> {
        Vec::new()
    }

    fn start(&self, _: Start) {}

    fn evaluate(&self, (): &mut (), cx: &mut impl Context) {
        if cx.holds(&self.when) {
            cx.trip(NEVER.numbered(cx.index() as u32));
        }
    }

    fn obey(&self, _: &mut Self::State, _: &Verb, _: &mut impl Context) -> Answer {
        Ok(())
    }
}
