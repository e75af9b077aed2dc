//! The station collision guard, with a cable for each track and each approach.

mod spec;
mod state;

pub use spec::{Cable, STATION, Station};
use state::State;

use super::kit::*;

impl Kind for Station {
    type State = State;

    const ABOUT: About = About {
        key: Some("stations"),
        family: STATION,
        nature: Nature::Logic,
        commands: &[],
        reasons: &[state::REASONS],
        unlogged: &[],
        metrics: &[Metric {
            name: "station_brakes_total",
            help: "Brake orders on a track or approach.",
            labels: &["cable"],
            series: &[(Measure::Rises("brake"), "")],
        }],
        card: Some(Card {
            title: "station",
            states: &[("brake", "braking", Tone::Danger)],
            otherwise: Some(("no brake", Tone::Idle)),
        }),
    };
    const PROMISE: Option<Promise<Self>> =
        Some(Promise { words: "trains on joined cables always brake", judge });

    fn declare(file: &Table, signals: &mut Signals) -> Read<()> {
        file.named("stations")?.iter().try_for_each(|field| {
            signals.declare(field, &STATION)?;
            spec::declare_cables(field, signals)
        })
    }

    fn read(file: &Table, rig: &Reading) -> Read<Vec<Self>> {
        file.each("stations", |field| Self::read_one(field, rig.signals))
    }

    fn ports(&mut self) -> Ports<'_> {
        let (timers, mut conditions, mut shows) = (self.cables.len(), Vec::new(), Vec::new());
        for cable in &mut self.cables {
            let own = [
                port(&mut cable.presence)
                    .role(Role::Detector, "the presence")
                    .if_false_could("hide a train on"),
                port(cable.crowded.as_mut())
                    .role(Role::Detector, "`crowded`")
                    .if_false_could("hide a second train on"),
            ];
            let leads = cable
                .leads_to
                .iter_mut()
                .map(|(_, when)| port(when).if_true_could("show a route set from"));
            conditions
                .extend(own.into_iter().chain(leads).map(|port| port.belongs_to(&cable.name)));
            shows.push(&mut cable.brake);
        }
        Ports { name: &self.name, conditions, values: vec![], contacts: vec![], shows, timers }
    }

    fn warnings(&self) -> Vec<Mistake> {
        Vec::new()
    }

    fn start(&self, _: Start) -> State {
        State::new(self)
    }

    fn evaluate(&self, state: &mut State, cx: &mut impl Context) {
        state.evaluate(self, cx)
    }

    fn obey(&self, _: &mut Self::State, _: &Verb, _: &mut impl Context) -> Answer {
        Ok(())
    }

    fn describe(&self, _: &Signals) -> Value {
        json!({"cables": self.cables.iter().map(|cable| &*cable.name).collect::<Value>()})
    }
}

fn judge(Station { cables, .. }: &Station, values: &[i64]) -> Option<Wrong> {
    let leads = |cable: &Cable, to: usize| {
        cable.leads_to.iter().any(|lead| lead.0 == to && lead.1.holds(values))
    };
    let reaches = |cable: usize, track: usize| cable == track || leads(&cables[cable], track);
    let is_joined = |a: usize, b: usize| {
        a != b && (0..cables.len()).any(|track| reaches(a, track) && reaches(b, track))
    };
    let occupied = || (0..cables.len()).filter(|&cable| cables[cable].presence.holds(values));
    let unbraked = occupied()
        .find(|&a| values[cables[a].brake.index()] == 0 && occupied().any(|b| is_joined(a, b)))?;
    Some(Wrong(cables[unbraked].brake, ", though its train is joined to another"))
}
