//! A relay, with its pick and drop times. Its signal and its timer are all its state.

use super::kit::*;

const RELAY: Family = Family { noun: "relay", signals: &[("", Sense::Neutral)] };
pub const OPERATIONS: Metric = Metric {
    name: "relay_operations_total",
    help: "Times that a relay or output was energised.",
    labels: &["relay", "kind"],
    series: &[],
};
const TRAVEL: Timer = Timer(0);

#[derive(Clone, Debug)]
pub struct Relay {
    pub name: String,
    pub origin: Origin,
    pub signal: SignalId,
    pub when: Condition,
    pub pick: Span,
    pub drop: Span,
}

impl Relay {
    pub fn has_a_delay(&self) -> bool {
        self.pick + self.drop > Span::ZERO
    }
}

impl Kind for Relay {
    type State = ();

    const ABOUT: About = About {
        key: Some("relays"),
        family: RELAY,
        nature: Nature::Relay,
        commands: &[],
        reasons: &[],
        unlogged: &[],
        metrics: &[Metric { series: &[(Measure::Rises(""), "relay")], ..OPERATIONS }],
        card: None,
    };
    const PROMISE: Option<Promise<Self>> = None;

    fn read(file: &Table, rig: &Reading) -> Read<Vec<Self>> {
        file.each("relays", |field| {
            let table = field.table(&["when", "pick", "drop"])?;
            let [signal] = rig.signals.of(field.key, &RELAY);
            Ok(Self {
                name: field.key.into(),
                origin: field.origin.clone(),
                signal,
                when: rig.signals.condition(table.need("when")?)?,
                pick: table.or("pick", Span::ZERO, Field::quantity)?,
                drop: table.or("drop", Span::ZERO, Field::quantity)?,
            })
        })
    }

    fn ports(&mut self) -> Ports<'_> {
        Ports {
            timers: self.has_a_delay().into(),
            name: &self.name,
            conditions: vec![port(&mut self.when)],
            values: vec![],
            contacts: vec![],
            shows: vec![&mut self.signal],
        }
    }

    fn warnings(&self) -> Vec<Mistake> {
        Vec::new()
    }

    fn start(&self, _: Start) {}

    fn evaluate(&self, (): &mut (), cx: &mut impl Context) {
        let wanted = cx.holds(&self.when);
        let mut moves = wanted != cx.flag(self.signal);
        if self.has_a_delay() {
            moves = cx.held_for(TRAVEL, moves, if wanted { self.pick } else { self.drop });
            if moves {
                cx.stop(TRAVEL);
            }
        }
        if moves {
            cx.show(self.signal, wanted, Reason::NONE);
        }
    }

    fn obey(&self, _: &mut Self::State, _: &Verb, _: &mut impl Context) -> Answer {
        Ok(())
    }
}
