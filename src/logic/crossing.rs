//! The level-crossing warning, with its approaches.

mod announcer;
mod approach;
mod arrival;
pub mod notes;
mod spec;
mod state;
mod timers;

pub use spec::{Approach, CROSSING, Crossing};
use state::State;

use super::kit::*;

pub const RELEASE: Verb = Verb {
    word: "release",
    label: "Release",
    help: "Work a crossing's sealed release key",
    confirm: None,
};
pub const CANCEL: Verb = Verb {
    word: "cancel",
    label: "Cancel",
    help: "Take off a crossing's oldest announcement",
    confirm: None,
};
const LEAD_BUCKETS: &[f64] = &[5.0, 10.0, 15.0, 20.0, 25.0, 30.0, 35.0, 45.0, 60.0, 120.0];

impl Kind for Crossing {
    type State = State;

    const ABOUT: About = About {
        key: Some("crossings"),
        family: CROSSING,
        nature: Nature::Logic,
        commands: &[RELEASE, CANCEL],
        reasons: &[notes::REASONS],
        unlogged: &[],
        metrics: &[
            Metric {
                name: "crossing_lead_seconds",
                help: "From the start of a warning to a train's first wheel at the exit contact.",
                labels: &["crossing"],
                series: &[(Measure::Times(notes::LEAD, LEAD_BUCKETS), "")],
            },
            Metric {
                name: "crossing_releases_total",
                help: "Uses of the sealed release key.",
                labels: &["crossing"],
                series: &[(Measure::Count(notes::RELEASED), "")],
            },
            Metric {
                name: "crossing_warnings_total",
                help: "Main warnings.",
                labels: &["crossing"],
                series: &[(Measure::Rises("warning"), "")],
            },
            Metric {
                name: "crossing_contact_faults_total",
                help: "Faults of rail contacts.",
                labels: &["crossing"],
                series: &[(Measure::Rises("contact_fault"), "")],
            },
            Metric {
                name: "crossing_drive_faults_total",
                help: "Faults of the timing drive.",
                labels: &["crossing"],
                series: &[(Measure::Rises("drive_fault"), "")],
            },
        ],
        card: Some(Card {
            title: "crossing",
            states: &[
                ("contact_fault", "contact fault", Tone::Fault),
                ("drive_fault", "drive fault", Tone::Fault),
                ("warning", "warning", Tone::Danger),
                ("timing", "timing", Tone::Caution),
            ],
            otherwise: Some(("no warning", Tone::Idle)),
        }),
    };
    /// Its judge must know where the wheels are, so the verifier has it.
    const PROMISE: Option<Promise<Self>> = None;

    fn declare(file: &Table, signals: &mut Signals) -> Read<()> {
        file.named("crossings")?.iter().try_for_each(|field| {
            signals.declare(field, &CROSSING)?;
            spec::declare_approaches(field, signals)
        })
    }

    fn read(file: &Table, rig: &Reading) -> Read<Vec<Self>> {
        file.each("crossings", |field| Self::read_one(field, rig))
    }

    fn ports(&mut self) -> Ports<'_> {
        let Self { warning, timing, bell, contact_fault, drive_fault, .. } = self;
        let mut ports = Ports {
            name: &self.name,
            conditions: vec![
                port(self.barrier.as_mut()).if_true_could("show the barrier down at"),
                port(self.drive_ok.as_mut()).if_true_could("hide a drive failure at"),
                port(self.clutch_ok.as_mut()).if_true_could("hide a clutch failure at"),
                port(self.also_closed_by.as_mut()).if_true_could("hide a stuck barrier at"),
                port(self.line_ok.as_mut()).if_true_could("prove a dead line to"),
                port(self.release.as_mut())
                    .role(Role::Key, "the release key")
                    .if_true_could("press the release key of"),
                port(self.cancel.as_mut()).if_true_could("press the cancel key of"),
            ],
            values: vec![],
            contacts: vec![],
            shows: vec![warning, timing, bell, contact_fault, drive_fault],
            timers: timers::count(self.approaches.len()),
        };
        for own in &mut self.approaches {
            let conditions = [
                port(own.announce.as_mut()).if_true_could("press the announcing key of"),
                port(own.when.as_mut()).if_false_could("hide the trains of"),
                port(own.starting_signal.as_mut()),
            ];
            let contacts = [
                port(&mut own.first).role(Role::TimingPedal, "`first`"),
                port(&mut own.second).role(Role::TimingPedal, "`second`"),
                port(&mut own.exit).role(Role::Pedal, "the exit"),
            ];
            ports.conditions.extend(conditions.map(|port| port.belongs_to(&own.name)));
            ports.contacts.push(contacts.map(|port| port.belongs_to(&own.name)).into());
            ports.shows.extend([&mut own.announced, &mut own.line_proved, &mut own.pending]);
        }
        ports
    }

    fn warnings(&self) -> Vec<Mistake> {
        let early = "`max_acceleration` is not given, so a train that gains speed after it is timed \
                     gets too little warning";
        let cure = "give the most that a train here can do, such as `max_acceleration: 1m/s2`, or \
                    write `0m/s2` if no train gains speed";
        (!self.acceleration_is_stated)
            .then(|| self.origin.mistake(early).cure(cure))
            .into_iter()
            .collect()
    }

    fn start(&self, start: Start) -> State {
        State::new(start.contacts, start.assume_empty)
    }

    fn evaluate(&self, state: &mut State, cx: &mut impl Context) {
        state.evaluate(self, cx)
    }

    fn obey(&self, state: &mut State, verb: &Verb, cx: &mut impl Context) -> Answer {
        if *verb == RELEASE { state.release(cx) } else { state.announcer.cancel() }
    }

    fn describe(&self, signals: &Signals) -> Value {
        let approaches = self.approaches.iter().map(|approach| {
            let contacts = approach.contacts().map(|contact| &signals[contact.signal()].name);
            json!({"name": approach.name, "contacts": contacts})
        });
        json!({"warning_time": self.warning_time.as_secs(), "approaches": approaches.collect::<Value>()})
    }
}
