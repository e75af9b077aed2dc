//! The engine on the simulated railway, as fast as it will go.

use std::sync::Arc;

use super::railway::Railway;
use crate::engine::{Engine, Event, Report};
use crate::rig::Rig;
use crate::units::Time;

#[derive(Clone)]
pub struct VirtualRun {
    pub engine: Engine,
    pub railway: Railway,
    events: Vec<Event>,
    reports: Vec<(Time, Report)>,
}

impl VirtualRun {
    pub fn new(rig: Arc<Rig>, seed: u64, assume_empty: bool) -> Self {
        let mut railway = Railway::new(Arc::clone(&rig), seed);
        let engine = Engine::new(rig, &railway.levels(), assume_empty);
        railway.follow(&engine, &[]);
        Self { engine, railway, events: Vec::new(), reports: Vec::new() }
    }

    pub fn next_event(&self) -> Option<Time> {
        self.engine.next_deadline().into_iter().chain(self.railway.next_event()).min()
    }

    /// Runs the next instant, or else moves on to `limit`. Returns whether `limit` is still ahead.
    pub fn step(&mut self, limit: Time, report: &mut impl FnMut(Time, Report)) -> bool {
        let at = self.next_event().map_or(limit, |next| next.min(limit));
        self.instant(at, None, report);
        at < limit
    }

    /// `at` is no later than `next_event`.
    pub fn instant(
        &mut self,
        at: Time,
        extra: Option<Event>,
        report: &mut impl FnMut(Time, Report),
    ) {
        self.events.clear();
        self.railway.advance(at, &mut self.events);
        self.events.extend(extra);
        self.engine.step(at, &self.events, &mut |at, made| self.reports.push((at, made)));
        self.railway.follow(&self.engine, &self.reports);
        self.reports.drain(..).for_each(|(at, made)| report(at, made));
    }
}
