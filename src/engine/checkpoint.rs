//! Starting again: afresh, or from a state that was saved.

use std::sync::Arc;

use serde_json::{Value, json};

use super::Note;
use super::{BoardReport, Engine, Report};
use crate::logic::section::Mechanism;
use crate::rig::Rig;
use crate::units::Time;

impl Engine {
    /// The board and the emergency stop are outside the logic, and stay as they are.
    pub(super) fn restart(&mut self, assume_empty: bool, report: &mut impl FnMut(Time, Report)) {
        self.bus.notes.push(Note::Restarted);
        self.bus.publish(report);
        let outside: Vec<_> =
            self.rig.outside.iter().map(|signal| self.values()[signal.index()]).collect();
        let mut fresh = Self::assemble(
            self.now(),
            Arc::clone(&self.rig),
            &self.levels(),
            &outside,
            assume_empty,
        );
        fresh.bus.stopped = self.bus.stopped;
        let old = std::mem::replace(self, fresh.started(assume_empty));
        self.bus.signals.tell_changes_from(&old.bus.signals);
        self.bus.count.homing = old.bus.count.homing.wrapping_add(1);
        if let Some(board) = self.rig.board_signals {
            let online = old.values()[board.online.index()] != 0;
            if online
                || old.blocks.sections.iter().any(|section| section.mechanism == Mechanism::Offline)
            {
                self.hear(BoardReport::Online(online));
            }
            self.hear(BoardReport::Tone(old.values()[board.tone.index()] as u32));
        }
        self.bus.awake.add_all();
        self.settle();
    }

    /// The whole state, in a form that only this version of treadle can read, for this very rig.
    pub fn save(&self) -> Value {
        json!([self.bus, self.blocks])
    }

    pub fn restore(rig: Arc<Rig>, saved: Value) -> Option<Self> {
        let fresh = Self::new(Arc::clone(&rig), &rig.resting_levels(), false);
        let (bus, blocks) = serde_json::from_value(saved).ok()?;
        Some(Self { bus, blocks, ..fresh })
    }
}
