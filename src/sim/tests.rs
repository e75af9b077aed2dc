//! The logic on the simulated railway, judged by where the wheels are.

mod braking;
mod commutator;
mod counting;
mod crossing;
mod hazards;
mod integrity;
mod interlocking;
mod network;
mod noise;
mod shipped;
mod shunting;
mod station;
mod wrong_side;

use std::sync::Arc;

use super::hazard::Hazard;
use super::{Happening, VirtualRun};
use crate::action::Action;
use crate::condition;
use crate::engine::Report;
use crate::rig::Rig;
use crate::text::field::Field;
use crate::text::yaml;
use crate::units::{Span, Time};

pub struct Site {
    pub run: VirtualRun,
    pub hazards: Vec<Hazard>,
    pub told: Vec<String>,
    pub reports: Vec<(Time, Report)>,
}

impl Site {
    pub fn new(rig: &Arc<Rig>, seed: u64) -> Self {
        Self::of(VirtualRun::new(Arc::clone(rig), seed, true))
    }

    pub fn of(run: VirtualRun) -> Self {
        Self { run, hazards: Vec::new(), told: Vec::new(), reports: Vec::new() }
    }

    /// Takes an action as a timetable writes it.
    pub fn act(&mut self, text: &str) -> &mut Self {
        self.try_to(text).unwrap();
        self
    }

    pub fn try_to(&mut self, text: &str) -> Result<(), String> {
        let (rig, tree) = (Arc::clone(self.run.engine.rig()), yaml::parse(text).unwrap());
        let field = &Field::root(&tree).entries().unwrap()[0];
        let action =
            Action::read(field, &rig, &rig.layout).unwrap_or_else(|e| panic!("{}", e.brief()));
        self.run.railway.act(&action)
    }

    fn step(&mut self, limit: Time) -> bool {
        let going = self.run.step(limit, &mut |at, report| self.reports.push((at, report)));
        for (_, happening) in self.run.railway.happenings() {
            match happening {
                Happening::Hazard(hazard) => self.hazards.push(hazard),
                Happening::Told(text) => self.told.push(text),
                Happening::Link(_) => {}
            }
        }
        going
    }

    pub fn wait(&mut self, secs: f64) -> &mut Self {
        let limit = self.run.engine.now() + Span::from_secs(secs);
        while self.step(limit) {}
        self
    }

    /// Until nothing more is to happen.
    pub fn finish(&mut self) -> &mut Self {
        while let Some(next) = self.run.next_event() {
            self.step(next);
        }
        self
    }

    pub fn holds(&self, that: &str) -> bool {
        condition::parse(that, &self.run.engine.rig().signals)
            .unwrap()
            .holds(self.run.engine.values())
    }

    #[track_caller]
    pub fn expect(&mut self, that: &str) -> &mut Self {
        assert!(self.holds(that), "not `{that}` at {} s", self.run.engine.now());
        assert_eq!(self.hazards, []);
        self
    }

    #[track_caller]
    pub fn expect_hazard(&self, kind: super::HazardKind, words: &str) {
        let is_it = |hazard: &Hazard| hazard.kind == kind && hazard.text.contains(words);
        assert!(self.hazards.iter().any(is_it), "{:?}", self.hazards);
    }

    /// When a signal came true, in seconds.
    pub fn rises(&self, name: &str) -> Vec<f64> {
        let wanted = self.run.engine.rig().signals.find(name).unwrap();
        let rises = self.reports.iter().filter(|(_, report)| {
            matches!(*report, Report::Change { signal, value: 1, .. } if signal == wanted)
        });
        rises.map(|(at, _)| (*at - Time::ZERO).as_secs()).collect()
    }
}

/// A shipped rig, with each `(old, new)` replaced.
fn shipped(name: &str, edits: &[(&str, &str)]) -> Arc<Rig> {
    let text = crate::rig::tests::shipped_text(name, edits);
    Arc::new(
        Rig::parse(&crate::text::source::Source::new(name, &text))
            .unwrap_or_else(|error| panic!("{error}")),
    )
}

/// Section `s` between pairs at 100 m and 200 m; `ends` says which way they count.
fn paired(ends: &str) -> Arc<Rig> {
    crate::rig::tests::rig(&format!(
        "inputs:
  wx: &pedal {{debounce: 300us}}
  wy: *pedal
  ex: *pedal
  ey: *pedal
heads: {{west: {{pedals: [wx, wy]}}, east: {{pedals: [ex, ey]}}}}
sections: {{s: {{{ends}}}}}
layout:
  tracks: {{main: {{from: 0m, to: 300m}}}}
  pedals:
    wx: {{at: 100m, bounce: 900us}}
    wy: {{at: 100.1m, bounce: 900us}}
    ex: {{at: 200m, bounce: 900us}}
    ey: {{at: 200.1m, bounce: 900us}}
  trains:
    trolley: {{axles: [0m, 2m]}}
    railcar: {{axles: [0m, 2.5m, 14m, 16.5m]}}
"
    ))
}
