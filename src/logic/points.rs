//! Points, with their lever, buttons or routes, their lock and their detection.

mod spec;
pub mod state;

pub use spec::{Lie, POINTS, Points, Wires};
use state::State;

use super::kit::*;
use super::occupancy::Occupancy;

pub const ACKNOWLEDGE: Verb = Verb {
    word: "acknowledge",
    label: "Acknowledge",
    help: "Acknowledge a fault of points",
    confirm: None,
};
const THROW_BUCKETS: &[f64] = &[0.1, 0.5, 1.0, 2.0, 3.0, 4.0, 6.0, 10.0, 20.0];

impl Kind for Points {
    type State = State;

    const ABOUT: About = About {
        key: Some("points"),
        family: POINTS,
        nature: Nature::Logic,
        commands: &[ACKNOWLEDGE],
        reasons: &[state::REASONS],
        unlogged: &[],
        metrics: &[
            Metric {
                name: "points_throw_seconds",
                help: "From the start of a drive to detection.",
                labels: &["points"],
                series: &[(Measure::Times(state::THROWN, THROW_BUCKETS), "")],
            },
            Metric {
                name: "points_faults_total",
                help: "Faults of points.",
                labels: &["points"],
                series: &[(Measure::Rises("fault"), "")],
            },
        ],
        card: Some(Card {
            title: "points",
            states: &[
                ("fault", "fault", Tone::Fault),
                ("drive_normal", "to normal", Tone::Caution),
                ("drive_reverse", "to reverse", Tone::Caution),
                ("normal", "normal", Tone::Clear),
                ("reverse", "reverse", Tone::Clear),
            ],
            otherwise: Some(("undetected", Tone::Danger)),
        }),
    };
    /// Its judge must remember where the points last lay, so the verifier has it.
    const PROMISE: Option<Promise<Self>> = None;

    fn read(file: &Table, rig: &Reading) -> Read<Vec<Self>> {
        file.each("points", |field| Self::read_one(field, rig.signals))
    }

    fn ports(&mut self) -> Ports<'_> {
        let ([to_normal, to_reverse], [normal, reverse]) = (&mut self.requests, &mut self.detected);
        // One contact may stand for both: `normal: d, reverse: not d`.
        let has_two_contacts = normal.signals() != reverse.signals();
        let [normal, reverse] =
            [normal, reverse].map(|detected| port(detected).if_true_could("detect the points"));
        let Wires { section, starting, held, wanted, movable } = &mut self.wires;
        let of_routes = held.iter_mut().chain(wanted).chain([starting]).flatten();
        let shows = self.lies.iter_mut().chain(&mut self.drives).chain([&mut self.fault]);
        Ports {
            name: &self.name,
            conditions: vec![
                port(to_normal),
                port(to_reverse),
                port(self.acknowledge.as_mut())
                    .role(Role::Key, "the key")
                    .if_true_could("acknowledge a fault of"),
                normal.role(Role::Detector, "a detection"),
                if has_two_contacts {
                    reverse.role(Role::Detector, "a detection")
                } else {
                    reverse
                },
                port(self.lock.as_mut()).if_false_could("unlock the points"),
            ],
            values: section.iter_mut().flat_map(Occupancy::signals).chain(of_routes).collect(),
            contacts: vec![],
            shows: shows.chain(movable).collect(),
            timers: state::TIMERS,
        }
    }

    fn warnings(&self) -> Vec<Mistake> {
        let free =
            self.origin.mistake("nothing locks these points, so they can be thrown under a train");
        (self.lock.is_none() && self.section.is_none())
            .then(|| free.cure("add `lock: not SECTION.clear`"))
            .into_iter()
            .collect()
    }

    fn start(&self, _: Start) -> State {
        State::new()
    }

    fn evaluate(&self, state: &mut State, cx: &mut impl Context) {
        state.evaluate(self, &mut Running(cx))
    }

    fn obey(&self, state: &mut State, _: &Verb, cx: &mut impl Context) -> Answer {
        state.acknowledge(self, true, &Running(cx)).answer()
    }
}
