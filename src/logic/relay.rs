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

    pub fn follow<B: Bit>(&self, cx: &mut impl Gates<B>) {
        let (wanted, is_up) = (cx.holds(&self.when), cx.flag(self.signal));
        let mut moves = wanted & !is_up | is_up & !wanted;
        if self.has_a_delay() {
            let [is_slow_to_pick, is_slow_to_drop] =
                [self.pick, self.drop].map(|delay| B::from(delay > Span::ZERO));
            let is_slow = wanted & is_slow_to_pick | !wanted & is_slow_to_drop;
            let delay =
                if wanted.is(false) || self.pick == Span::ZERO { self.drop } else { self.pick };
            let is_due = cx.held_for(TRAVEL, moves & is_slow, delay);
            cx.stop_if(TRAVEL, is_due);
            moves &= is_due | !is_slow;
        }
        if !moves.is(false) {
            cx.show(self.signal, moves & wanted | !moves & is_up, Reason::NONE);
        }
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
        self.follow(&mut Running(cx));
    }

    fn obey(&self, _: &mut Self::State, _: &Verb, _: &mut impl Context) -> Answer {
        Ok(())
    }
}
