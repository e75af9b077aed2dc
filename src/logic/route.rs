//! A route: it is granted or refused, holds its sections and points, and is released by its train.

pub mod hold;
mod link;
pub mod notes;
mod row;
pub mod start_lock;
pub mod state;
mod wires;

pub use hold::Hold;
pub use link::link;
use notes::*;
pub use row::{Row, conflicts};
pub use start_lock::StartLock;
use state::State;
pub use wires::Wires;

use super::kit::*;

pub const ROUTE: Family = Family {
    noun: "route",
    signals: &[("set", Sense::Permissive), ("holding", Sense::Restrictive)],
};

pub const REQUEST: Verb =
    Verb { word: "route", label: "Set", help: "Ask for a route", confirm: None };
pub const CANCEL: Verb = Verb {
    word: "cancel",
    label: "Cancel",
    help: "Put a route's signal to stop, and free the route when that is safe",
    confirm: None,
};

#[derive(Clone, Debug)]
pub struct Route {
    pub row: Row,
    pub origin: Origin,
    /// Where its `to` is written.
    pub end: Origin,
    pub request: Option<Condition>,
    pub cancel: Option<Condition>,
    pub set: SignalId,
    pub holding: SignalId,
    /// These two are its signal's.
    pub approach_time: Span,
    pub is_automatic: bool,
    pub wires: Wires,
}

impl Kind for Route {
    type State = State;

    const ABOUT: About = About {
        key: Some("routes"),
        family: ROUTE,
        nature: Nature::Logic,
        commands: &[REQUEST, CANCEL],
        reasons: &[REASONS],
        unlogged: &[GRANTED, COMMAND_REFUSED],
        metrics: &[
            Metric {
                name: "route_requests_total",
                help: "Requests for a route, by their result.",
                labels: &["route", "result"],
                series: &[
                    (Measure::Count(GRANTED), "granted"),
                    (Measure::Count(REFUSED), "refused"),
                    (Measure::Count(COMMAND_REFUSED), "refused"),
                ],
            },
            Metric {
                name: "route_state",
                help: "1 while a route is set, and 1 while it holds anything.",
                labels: &["route", "state"],
                series: &[(Measure::Value("set"), "set"), (Measure::Value("holding"), "holding")],
            },
        ],
        card: Some(Card {
            title: "route",
            states: &[("set", "set", Tone::Active), ("holding", "holding", Tone::Caution)],
            otherwise: Some(("free", Tone::Idle)),
        }),
    };
    /// Its judge must know the layout, so the verifier has it.
    const PROMISE: Option<Promise<Self>> = None;

    fn read(file: &Table, rig: &Reading) -> Read<Vec<Self>> {
        file.each("routes", |field| {
            let table = field.table(&[Row::KEYS, &["request", "cancel"]].concat())?;
            let [set, holding] = rig.signals.of(field.key, &ROUTE);
            Ok(Self {
                row: Row::read(&table, rig.signals)?,
                origin: field.origin.clone(),
                end: table.need("to")?.origin.clone(),
                request: rig.signals.optional(&table, "request")?,
                cancel: rig.signals.optional(&table, "cancel")?,
                set,
                holding,
                approach_time: Span::ZERO,
                is_automatic: false,
                wires: Wires::new(set),
            })
        })
    }

    fn ports(&mut self) -> Ports<'_> {
        let request = port(self.request.as_mut()).role(Role::Key, "the request key");
        let cancel = port(self.cancel.as_mut()).role(Role::Key, "the cancel key");
        let (values, shows) = self.wires.signals();
        Ports {
            name: &self.row.name,
            conditions: vec![request.if_true_could("ask for the route"), cancel],
            values,
            contacts: vec![],
            shows: [&mut self.set, &mut self.holding].into_iter().chain(shows).collect(),
            timers: state::TIMERS,
        }
    }

    fn warnings(&self) -> Vec<Mistake> {
        let hasty = "this route has one section and no `approach`, so one false pulse of that \
                     section frees it in front of its train";
        let cure = "add `approach`, with the section in which its signal stands";
        let is_hasty = self.row.sections.len() == 1 && self.row.approach.is_empty();
        is_hasty.then(|| self.origin.mistake(hasty).cure(cure)).into_iter().collect()
    }

    fn start(&self, _: Start) -> State {
        State::new(self)
    }

    fn evaluate(&self, state: &mut State, cx: &mut impl Context) {
        state.evaluate(self, &mut Running(cx));
    }

    fn obey(&self, state: &mut State, verb: &Verb, cx: &mut impl Context) -> Answer {
        let cx = &mut Running(cx);
        if *verb == CANCEL {
            state.cancel(self, true, cx);
            return Ok(());
        }
        state.request(self, true, cx).answer()
    }

    /// Only a request depends on these, and an automatic route makes its own.
    fn only_looks_up(&self) -> Vec<SignalId> {
        let Wires { points, obstacles, rivals_ask, .. } = &self.wires;
        let points = points.iter().flat_map(|it| it.held_otherwise.into_iter().chain([it.movable]));
        let all = points.chain(obstacles.iter().map(|it| it.0)).chain(rivals_ask.iter().copied());
        all.filter(|_| !self.is_automatic).collect()
    }

    fn describe(&self, _: &Signals) -> Value {
        self.row.describe()
    }
}
