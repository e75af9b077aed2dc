//! The bench at one instant, copied out so that it is put into words off the control thread.

use crate::engine::{Count, Engine};
use crate::logic::Reason;
use crate::signal::SignalId;
use crate::sim::Scene;
use crate::trial::Progress;
use crate::units::Time;

#[derive(Clone, Copy, Debug)]
pub struct Change {
    pub at: Time,
    pub signal: SignalId,
    pub value: i64,
    pub reason: Reason,
}

#[derive(Debug)]
pub struct Snapshot {
    pub now: Time,
    pub values: Vec<i64>,
    pub reasons: Vec<Reason>,
    pub safe_state: Option<Reason>,
    /// Says that the emergency stop is not stored. It is added off the control thread.
    pub stop_warning: Option<String>,
    /// By crossing.
    pub next_warnings: Vec<Option<Time>>,
    pub count: Count,
    pub scene: Option<Scene>,
    pub trial: Option<Progress>,
    /// `None` if they were not asked for, or were too many to keep.
    pub changes: Option<Vec<Change>>,
}

impl Snapshot {
    pub fn of(
        engine: &Engine,
        scene: Option<Scene>,
        trial: Option<Progress>,
        changes: Option<Vec<Change>>,
    ) -> Self {
        let rig = engine.rig();
        Self {
            now: engine.now(),
            values: engine.values().into(),
            reasons: rig.signals.iter().map(|(signal, _)| engine.reason(signal)).collect(),
            safe_state: engine.safe_state(),
            stop_warning: None,
            next_warnings: (0..rig.crossings.len())
                .map(|crossing| engine.next_warning(crossing))
                .collect(),
            count: engine.orders().count,
            scene,
            trial,
            changes,
        }
    }
}
