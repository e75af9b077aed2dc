//! The direction of travel: the first post's voltage to arrive locks out the other.

use super::kit::*;

pub const DIRECTION: Family = Family {
    noun: "direction",
    signals: &[
        ("normal", Sense::Neutral),
        ("reverse", Sense::Neutral),
        ("conflict", Sense::Restrictive),
    ],
};

reasons! {
    SETTLING = "a direction has just ended";
    BOTH_SIDES_AT_ONCE = "voltage arrived on both sides at once";
    NOISY_SIDE = "noise hid which side had voltage first";
    FAR_SIDE_LIVE =
        "the far side stayed live after the direction ended: is a feed relay welded?";
    LIVE_AT_START = "a side was live at the start, and may be its own feed";
}

const SETTLE: Timer = Timer(0);
const A: u8 = 1;
const B: u8 = 2;

#[derive(Clone, Debug)]
pub struct Direction {
    pub name: String,
    /// A and B.
    pub sides: [InputId; 2],
    pub settle: Span,
    /// A longer burst on either side is noise.
    pub longest_bounce: Span,
    pub normal: SignalId,
    pub reverse: SignalId,
    pub conflict: SignalId,
}

impl Kind for Direction {
    type State = State;

    const ABOUT: About = About {
        key: Some("directions"),
        family: DIRECTION,
        nature: Nature::Logic,
        commands: &[],
        reasons: &[REASONS],
        unlogged: &[],
        metrics: &[Metric {
            name: "direction_conflicts_total",
            help: "Conflicts of direction.",
            labels: &["direction"],
            series: &[(Measure::Rises("conflict"), "")],
        }],
        card: Some(Card {
            title: "direction",
            states: &[
                ("conflict", "conflict", Tone::Fault),
                ("normal", "normal", Tone::Active),
                ("reverse", "reverse", Tone::Active),
            ],
            otherwise: Some(("not set", Tone::Idle)),
        }),
    };
    const PROMISE: Option<Promise<Self>> =
        Some(Promise { words: "never both directions, nor one without its voltage", judge });

    fn read(file: &Table, rig: &Reading) -> Read<Vec<Self>> {
        file.each("directions", |field| {
            let table = field.table(&["a", "b", "settle"])?;
            let sides = rig.signals.distinct_inputs(&table, ["a", "b"])?;
            let [normal, reverse, conflict] = rig.signals.of(field.key, &DIRECTION);
            Ok(Self {
                name: field.key.into(),
                sides,
                settle: table.or("settle", Span::millis(200), Field::quantity)?,
                longest_bounce: rig.longest_bounce(sides),
                normal,
                reverse,
                conflict,
            })
        })
    }

    fn ports(&mut self) -> Ports<'_> {
        let side =
            |side| port(side).role(Role::Detector, "a side").if_true_could("set the direction of");
        Ports {
            name: &self.name,
            conditions: vec![],
            values: vec![],
            contacts: vec![self.sides.iter_mut().map(side).collect()],
            shows: vec![&mut self.normal, &mut self.reverse, &mut self.conflict],
            timers: 1,
        }
    }

    fn warnings(&self) -> Vec<Mistake> {
        Vec::new()
    }

    fn start(&self, start: Start) -> State {
        State::new(start.contacts[0], start.assume_empty)
    }

    fn evaluate(&self, state: &mut State, cx: &mut impl Context) {
        state.evaluate(self, cx)
    }

    fn obey(&self, _: &mut Self::State, _: &Verb, _: &mut impl Context) -> Answer {
        Ok(())
    }
}

fn judge(spec: &Direction, values: &[i64]) -> Option<Wrong> {
    let on = |signal: SignalId| values[signal.index()] != 0;
    let ways =
        [(spec.normal, spec.reverse, spec.sides[0]), (spec.reverse, spec.normal, spec.sides[1])];
    let wrong = ways
        .into_iter()
        .find(|&(own, other, side)| on(own) && (on(other) || !on(side.signal())))?;
    Some(Wrong(wrong.0, " with the other direction, or without its voltage"))
}

/// A `u8` is the side that the voltage came from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
enum Mode {
    Free,
    Set(u8),
    /// The device's own feed may still be on the far side.
    Settling(u8),
    Conflict(Reason),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct State {
    live: u8,
    mode: Mode,
}

impl State {
    /// A voltage that is there from the start may be the device's own, through a welded feed relay.
    fn new(live: u8, assume_empty: bool) -> Self {
        let mode = if assume_empty { Mode::Free } else { Mode::Conflict(LIVE_AT_START) };
        Self { live, mode }
    }

    fn evaluate(&mut self, spec: &Direction, cx: &mut impl Context) {
        self.advance(spec, cx);
        while let Some(moment) = cx.next_moment(0) {
            self.live = (self.live | moment.pressed) & !moment.released;
            if self.mode == Mode::Free
                && moment.pressed != 0
                && moment.overlapping != 0
                && moment.length() > spec.longest_bounce
            {
                self.mode = Mode::Conflict(NOISY_SIDE);
            }
            self.advance(spec, cx);
        }
        // Its end need not wait for its turn behind a burst on the other side.
        if let Mode::Set(side) = self.mode
            && !cx.flag(spec.sides[usize::from(side == B)].signal())
        {
            self.live &= !side;
            self.advance(spec, cx);
        }
        if let Some(reason) =
            cx.contact_status(0).fault(|| [Some(spec.sides[0]), Some(spec.sides[1]), None])
        {
            self.mode = Mode::Conflict(reason);
            cx.stop(SETTLE);
        }
        let (conflict, unset) = match self.mode {
            Mode::Conflict(reason) => (Some(reason), reason),
            Mode::Settling(_) => (None, SETTLING),
            Mode::Free | Mode::Set(_) => (None, Reason::NONE),
        };
        cx.show(spec.normal, self.mode == Mode::Set(A), unset);
        cx.show(spec.reverse, self.mode == Mode::Set(B), unset);
        cx.show_if(spec.conflict, conflict);
    }

    fn advance(&mut self, spec: &Direction, cx: &mut impl Context) {
        if let Mode::Set(side) = self.mode
            && self.live & side == 0
        {
            self.mode = Mode::Settling(side);
            cx.start(SETTLE, cx.now() + spec.settle);
        }
        if let Mode::Settling(side) = self.mode
            && cx.phase(SETTLE) == Phase::Elapsed
        {
            cx.stop(SETTLE);
            self.mode =
                if self.live & !side == 0 { Mode::Free } else { Mode::Conflict(FAR_SIDE_LIVE) };
        }
        self.mode = match (self.mode, self.live) {
            (Mode::Conflict(_) | Mode::Free, 0) => Mode::Free,
            (Mode::Free, A | B) => Mode::Set(self.live),
            (Mode::Free, _) => Mode::Conflict(BOTH_SIDES_AT_ONCE),
            (mode, _) => mode,
        };
    }
}
