//! A section of track, which its heads count wheels into and out of.

pub mod notes;
mod spec;
mod state;

use notes::*;
pub use spec::{End, SECTION, Section};
pub use state::{Mechanism, State};

use super::head::HEAD;
use super::kit::*;
use super::occupancy::{self, has_a_circuit};

pub const RESET: Verb = Verb {
    word: "reset",
    label: "Reset",
    help: "Zero a section's count. It goes to caution, and a train must sweep it",
    confirm: None,
};
pub const DECLARE_EMPTY: Verb = Verb {
    word: "declare-empty",
    label: "Declare empty",
    help: "Give your word that a section is empty. It goes straight to clear",
    confirm: Some(
        "It will show clear on your word alone, with no train to sweep it, and signals may clear \
         into it. Look along the whole section first.",
    ),
};

pub const STATE_METRIC: Metric = Metric {
    name: "section_state",
    help: "1 for the state that a section is in.",
    labels: &["section", "state"],
    series: &[
        (Measure::Value("clear"), "clear"),
        (Measure::Value("occupied"), "occupied"),
        (Measure::Value("caution"), "caution"),
        (Measure::Value("disturbed"), "disturbed"),
    ],
};
pub const STATE_CARD: Card = Card {
    title: "section",
    states: &[
        ("disturbed", "disturbed", Tone::Fault),
        ("occupied", "occupied", Tone::Danger),
        ("caution", "caution", Tone::Caution),
        ("clear", "clear", Tone::Clear),
    ],
    otherwise: None,
};

impl Kind for Section {
    type State = State;

    const ABOUT: About = About {
        key: Some("sections"),
        family: SECTION,
        nature: Nature::Logic,
        commands: &[RESET, DECLARE_EMPTY],
        reasons: &[REASONS],
        unlogged: &[PEDAL_DOWN, AXLES_INSIDE, GEAR_BEHIND, AXLE_IN, AXLE_OUT],
        metrics: &[
            STATE_METRIC,
            Metric {
                name: "section_axles_total",
                help: "Axles counted into or out of a section.",
                labels: &["section", "direction"],
                series: &[(Measure::Count(AXLE_IN), "in"), (Measure::Count(AXLE_OUT), "out")],
            },
            Metric {
                name: "section_resets_total",
                help: "Resets of a section, by their cause.",
                labels: &["section", "by"],
                series: &[
                    (Measure::Count(RESET_BY_KEY), "key"),
                    (Measure::Count(RESET_BY_TIMER), "timer"),
                    (Measure::Count(RESET_BY_COMMAND), "command"),
                    (Measure::Count(RESET_AS_EMPTY), "declare_empty"),
                ],
            },
        ],
        card: Some(STATE_CARD),
    };
    /// Its judge must know where the wheels are, so the verifier has it.
    const PROMISE: Option<Promise<Self>> = None;

    fn declare(file: &Table, signals: &mut Signals) -> Read<()> {
        occupancy::declare(file, signals, &SECTION)
    }

    fn read(file: &Table, rig: &Reading) -> Read<Vec<Self>> {
        let read = |field: &Field| Self::read_one(field, rig.signals, &rig.outlines[HEAD.noun]);
        file.each_that("sections", |field| !has_a_circuit(field), read)
    }

    fn ports(&mut self) -> Ports<'_> {
        let Self { clear, occupied, caution, disturbed, axles, vacant, .. } = self;
        let key = port(self.key.as_mut()).role(Role::Key, "the reset key");
        Ports {
            name: &self.name,
            conditions: vec![key.if_true_could("press the reset key of")],
            values: self.ends.iter_mut().map(|end| &mut end.signal).collect(),
            contacts: vec![],
            shows: [clear, occupied, caution, disturbed, axles].into_iter().chain(vacant).collect(),
            timers: state::TIMERS,
        }
    }

    fn warnings(&self) -> Vec<Mistake> {
        let mut warnings = Vec::new();
        if self.reset_after.is_some() {
            let trusting = "the automatic reset trusts that the section is empty, and a train may \
                            be standing in it";
            warnings.push(self.origin.mistake(trusting).cure("remove `after`, and reset by key"));
        }
        if self.min_axles < 2 {
            let unguarded =
                "with `min_axles` below 2, one false pulse at each end can clear the section";
            warnings.push(self.origin.mistake(unguarded).cure("leave `min_axles` at 2 or more"));
        }
        warnings
    }

    fn start(&self, _: Start) -> State {
        State::new(self)
    }

    #[inline]
    fn evaluate(&self, state: &mut State, cx: &mut impl Context) {
        state.evaluate(self, cx)
    }

    fn obey(&self, state: &mut State, verb: &Verb, cx: &mut impl Context) -> Answer {
        state.reset(self, if *verb == RESET { RESET_BY_COMMAND } else { RESET_AS_EMPTY }, cx)
    }

    fn describe(&self, signals: &Signals) -> Value {
        let heads: Value = self.ends.iter().map(|end| signals.owner(end.signal)).collect();
        json!({"heads": heads, "commutator": self.commutator})
    }
}
