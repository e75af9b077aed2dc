//! Holds a relay's own contact against what its output orders.

use educe::Educe;

use crate::logic::kit::*;

const FAMILY: Family = Family { noun: "feedback", signals: &[] };
const TRAVEL: Timer = Timer(0);
const TRAVEL_BUCKETS: &[f64] = &[2e-3, 5e-3, 10e-3, 15e-3, 20e-3, 30e-3, 50e-3, 0.1, 0.5];

reasons! {
    WELDED = "the relay of {signal} is up without an order: is it welded?";
    DEAD_RELAY =
        "the relay of {signal} is down against its order: is it dead, or its feedback cut?";
    PICKED = "{block} picked in {detail}";
    DROPPED = "{block} dropped in {detail}";
}

#[derive(Clone, Debug)]
pub struct Feedback {
    name: String,
    output: SignalId,
    contact: InputId,
    within: Span,
}

#[derive(Clone, Debug, Default, Educe, Serialize, Deserialize)]
#[educe(Hash)]
pub struct State {
    ordered: bool,
    travelling: bool,
    #[educe(Hash(ignore))]
    ordered_at: Time,
}

impl Kind for Feedback {
    type State = State;

    const ABOUT: About = About {
        key: None,
        family: FAMILY,
        nature: Nature::Watcher,
        commands: &[],
        reasons: &[REASONS],
        unlogged: &[PICKED, DROPPED],
        metrics: &[Metric {
            name: "relay_travel_seconds",
            help: "From an output's order until its feedback contact moved.",
            labels: &["relay", "move"],
            series: &[
                (Measure::Times(DROPPED, TRAVEL_BUCKETS), "drop"),
                (Measure::Times(PICKED, TRAVEL_BUCKETS), "pick"),
            ],
        }],
        card: None,
    };
    const PROMISE: Option<Promise<Self>> = None;

    fn read(_: &Table, rig: &Reading) -> Read<Vec<Self>> {
        let watched = rig.outputs.iter().filter_map(|output| {
            let feedback = output.feedback?;
            Some(Self {
                name: output.name.clone(),
                output: output.signal,
                contact: feedback.input,
                within: feedback.within,
            })
        });
        Ok(watched.collect())
    }

    fn ports(&mut self) -> Ports<'_> {
        Ports {
            name: &self.name,
            conditions: vec![],
            values: vec![&mut self.output],
            contacts: vec![vec![port(&mut self.contact)]],
            shows: vec![],
            timers: 1,
        }
    }

    fn warnings(&self) -> Vec<Mistake> {
        Vec::new()
    }

    fn start(&self, _: Start) -> State {
        State::default()
    }

    fn evaluate(&self, state: &mut State, cx: &mut impl Context) {
        let (ordered, up) = (cx.flag(self.output), cx.flag(self.contact.signal()));
        while let Some(moment) = cx.next_moment(0) {
            let (arrived, note) =
                if state.ordered { (moment.pressed, PICKED) } else { (moment.released, DROPPED) };
            if arrived != 0 && std::mem::take(&mut state.travelling) {
                cx.note(note, Detail::Time(moment.timestamp - state.ordered_at));
            }
        }
        if state.ordered != ordered {
            *state = State { ordered, travelling: up != ordered, ordered_at: cx.now() };
        }
        if cx.held_for(TRAVEL, up != ordered, self.within) {
            cx.trip(if up { WELDED } else { DEAD_RELAY }.about(self.output));
        }
    }

    fn obey(&self, _: &mut Self::State, _: &Verb, _: &mut impl Context) -> Answer {
        Ok(())
    }
}
