//! Train integrity, in a vehicle: only the last one may send the tone.

use super::kit::*;

pub const TAIL: Family = Family {
    noun: "tail",
    signals: &[("holding", Sense::Neutral), ("sending", Sense::Permissive)],
};

reasons! {
    NOT_KEYED = "its key has not been pressed";
    KEY_DOWN = "its key is still down";
    VEHICLE_BEHIND = "current flowed on both sides, so it is not the last vehicle";
    UNCOUPLED = "its feed was lost, so it has been uncoupled";
}

#[derive(Clone, Debug)]
pub struct Tail {
    pub name: String,
    pub key: Condition,
    /// The current relays A and B.
    pub sense: [Condition; 2],
    pub holding: SignalId,
    pub sending: SignalId,
}

impl Kind for Tail {
    type State = State;

    const ABOUT: About = About {
        key: Some("tails"),
        family: TAIL,
        nature: Nature::Logic,
        commands: &[],
        reasons: &[REASONS],
        unlogged: &[],
        metrics: &[],
        card: Some(Card {
            title: "tail",
            states: &[("sending", "sending", Tone::Clear), ("holding", "holding", Tone::Active)],
            otherwise: Some(("silent", Tone::Idle)),
        }),
    };
    const PROMISE: Option<Promise<Self>> =
        Some(Promise { words: "sends only while fed from one side, with its key up", judge });

    fn read(file: &Table, rig: &Reading) -> Read<Vec<Self>> {
        file.each("tails", |field| Self::read_one(field, rig.signals))
    }

    fn ports(&mut self) -> Ports<'_> {
        let key = port(&mut self.key).role(Role::Key, "the key").if_true_could("press the key of");
        let [a, b] =
            self.sense.each_mut().map(|sense| port(sense).role(Role::Detector, "a current relay"));
        Ports {
            name: &self.name,
            conditions: vec![key, a, b],
            values: vec![],
            contacts: vec![],
            shows: vec![&mut self.holding, &mut self.sending],
            timers: 0,
        }
    }

    fn warnings(&self) -> Vec<Mistake> {
        Vec::new()
    }

    fn start(&self, _: Start) -> State {
        State::AT_START
    }

    fn evaluate(&self, state: &mut State, cx: &mut impl Context) {
        state.evaluate(self, cx)
    }

    fn obey(&self, _: &mut Self::State, _: &Verb, _: &mut impl Context) -> Answer {
        Ok(())
    }
}

fn judge(tail: &Tail, values: &[i64]) -> Option<Wrong> {
    let may_send =
        tail.sense[0].holds(values) != tail.sense[1].holds(values) && !tail.key.holds(values);
    let how = " though it is not fed from just one side, or its key is down";
    (values[tail.sending.index()] != 0 && !may_send).then_some(Wrong(tail.sending, how))
}

impl Tail {
    fn read_one(field: &Field, signals: &Signals) -> Read<Self> {
        let table = field.table(&["key", "sense"])?;
        let [a, b] = table.need("sense")?.pair("a, b")?;
        let sense = [signals.condition(&a)?, signals.condition(&b)?];
        if sense[0] == sense[1] {
            b.report(
                b.mistake("A and B are the same").cure("give each side its own current relay"),
            )?;
        }
        let [holding, sending] = signals.of(field.key, &TAIL);
        Ok(Self {
            name: field.key.into(),
            key: signals.condition(table.need("key")?)?,
            sense,
            holding,
            sending,
        })
    }
}

/// Relay C.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum State {
    Dropped(Reason),
    Keyed,
    /// With the currents in A and B that hold it.
    Held([bool; 2]),
}

impl State {
    const AT_START: Self = Self::Dropped(NOT_KEYED);

    fn evaluate(&mut self, spec: &Tail, cx: &mut impl Context) {
        let currents = spec.sense.each_ref().map(|sense| cx.holds(sense));
        *self = match (*self, currents) {
            _ if let Some(reason) = cx.input_in_doubt() => Self::Dropped(reason),
            _ if cx.has_a_failed_loop() && cx.holds(&spec.key) => Self::AT_START,
            _ if cx.holds(&spec.key) => Self::Keyed,
            (Self::Dropped(reason), _) => Self::Dropped(reason),
            (_, [true, true]) => Self::Dropped(VEHICLE_BEHIND),
            (_, [false, false]) => Self::Dropped(UNCOUPLED),
            // To be fed from the other side, it must have been uncoupled.
            (Self::Held(before), _) if before != currents => Self::Dropped(UNCOUPLED),
            _ => Self::Held(currents),
        };
        let dropped = if let Self::Dropped(reason) = *self { Some(reason) } else { None };
        cx.show_unless(spec.holding, dropped);
        cx.show_unless(spec.sending, dropped.or((*self == Self::Keyed).then_some(KEY_DOWN)));
    }
}
