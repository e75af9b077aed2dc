//! Train integrity, in the cab: it listens for the tone of the last vehicle.

use super::kit::*;
use crate::units::{Frequency, Share};
use crate::wiring::board::BOARD;

pub const RECEIVER: Family = Family {
    noun: "receiver",
    signals: &[("intact", Sense::Permissive), ("alarm", Sense::Restrictive)],
};

reasons! {
    NO_TONE = "the tone went missing";
    WRONG_TONE = "the tone was out of tolerance";
    TONE_TOO_NEW = "the tone has not yet lasted for timeout";
    NOT_INTACT = "the train is not intact";
}

pub const ACKNOWLEDGE: Verb = Verb {
    word: "acknowledge",
    label: "Acknowledge",
    help: "Acknowledge a receiver's alarm",
    confirm: None,
};
const TIMEOUT: Timer = Timer(0);

#[derive(Clone, Debug)]
pub struct Receiver {
    pub name: String,
    pub origin: Origin,
    pub measured: SignalId,
    /// The board's signal, which is always true in a rig without a board.
    online: SignalId,
    pub tone: Frequency,
    pub tolerance: Share,
    pub timeout: Span,
    pub acknowledge: Option<Condition>,
    pub intact: SignalId,
    pub alarm: SignalId,
}

impl Kind for Receiver {
    type State = State;

    const ABOUT: About = About {
        key: Some("receivers"),
        family: RECEIVER,
        nature: Nature::Logic,
        commands: &[ACKNOWLEDGE],
        reasons: &[REASONS],
        unlogged: &[],
        metrics: &[Metric {
            name: "integrity_alarms_total",
            help: "Alarms of a receiver.",
            labels: &["receiver"],
            series: &[(Measure::Rises("alarm"), "")],
        }],
        card: Some(Card {
            title: "receiver",
            states: &[("alarm", "alarm", Tone::Fault), ("intact", "intact", Tone::Clear)],
            otherwise: Some(("not proved", Tone::Danger)),
        }),
    };
    const PROMISE: Option<Promise<Self>> = None;

    fn read(file: &Table, rig: &Reading) -> Read<Vec<Self>> {
        file.each("receivers", |field| Self::read_one(field, rig.signals))
    }

    fn ports(&mut self) -> Ports<'_> {
        let key = port(self.acknowledge.as_mut()).role(Role::Key, "the key");
        Ports {
            name: &self.name,
            conditions: vec![key.if_true_could("acknowledge the alarm of")],
            values: vec![&mut self.online, &mut self.measured],
            contacts: vec![],
            shows: vec![&mut self.intact, &mut self.alarm],
            timers: 1,
        }
    }

    fn warnings(&self) -> Vec<Mistake> {
        Vec::new()
    }

    fn start(&self, start: Start) -> State {
        State {
            intact: false,
            alarm: (!start.assume_empty).then_some(reason::STARTED),
            key: Key::default(),
        }
    }

    fn evaluate(&self, state: &mut State, cx: &mut impl Context) {
        state.evaluate(self, cx)
    }

    fn obey(&self, state: &mut State, _: &Verb, _: &mut impl Context) -> Answer {
        state.acknowledge()
    }

    fn describe(&self, _: &Signals) -> Value {
        json!({"tone": self.tone.0, "tolerance": self.tolerance.0})
    }
}

impl Receiver {
    fn read_one(field: &Field, signals: &Signals) -> Read<Self> {
        let table = field.table(&["measured", "tone", "tolerance", "timeout", "acknowledge"])?;
        let [online, _, _] = signals.of("board", &BOARD);
        let [intact, alarm] = signals.of(field.key, &RECEIVER);
        Ok(Self {
            name: field.key.into(),
            origin: field.origin.clone(),
            measured: signals.number(table.need("measured")?)?,
            online,
            tone: table.need("tone")?.between(Frequency(1.0), Frequency(1e6))?,
            // At 100% silence would pass for the tone.
            tolerance: table
                .or("tolerance", Share(0.05), |share| share.between(Share(0.0), Share(0.5)))?,
            timeout: table.or("timeout", Span::millis(300), Field::positive)?,
            acknowledge: signals.optional(&table, "acknowledge")?,
            intact,
            alarm,
        })
    }

    /// The lowest and the highest tone that it accepts.
    pub fn band(&self) -> [Frequency; 2] {
        [-1.0, 1.0].map(|side| Frequency(self.tone.0 * (1.0 + side * self.tolerance.0)))
    }

    pub fn accepts(&self, hertz: i64) -> bool {
        (hertz as f64 - self.tone.0).abs() <= self.tone.0 * self.tolerance.0 + 1e-9
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct State {
    intact: bool,
    alarm: Option<Reason>,
    key: Key,
}

impl State {
    fn evaluate(&mut self, spec: &Receiver, cx: &mut impl Context) {
        let offline = !cx.flag(spec.online);
        let wrong = match cx.value(spec.measured) {
            _ if offline => Some(reason::BOARD_OFFLINE),
            0 => Some(NO_TONE),
            hertz => (!spec.accepts(hertz)).then_some(WRONG_TONE),
        };
        // A lost link has been waited for already.
        if cx.held_for(TIMEOUT, wrong.is_none() != self.intact, spec.timeout)
            || (offline && self.intact)
        {
            cx.stop(TIMEOUT);
            self.intact = wrong.is_none();
            self.alarm = wrong.or(self.alarm);
        }
        let doubt = (!self.intact).then_some(wrong.unwrap_or(TONE_TOO_NEW));
        if self.key.pressed(spec.acknowledge.as_ref(), cx) {
            // A refusal leaves the alarm showing.
            let _ = self.acknowledge();
        }
        cx.show_unless(spec.intact, doubt);
        cx.show_if(spec.alarm, self.alarm);
    }

    fn acknowledge(&mut self) -> Answer {
        self.alarm = self.alarm.filter(|_| !self.intact);
        self.alarm.map_or(Ok(()), |_| Err(NOT_INTACT))
    }
}
