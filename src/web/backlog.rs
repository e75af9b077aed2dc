//! The latest changes, kept for clients that ask again and again.

use std::collections::VecDeque;
use std::sync::Arc;
use std::time::Duration;

use tokio::time::Instant;

use super::frame::Frame;
use crate::remote::Change;

/// A browser may wake a hidden tab only once a minute.
const KEPT_FOR: Duration = Duration::from_secs(90);
const MOST_CHANGES: usize = 8192;

/// What is kept of a frame.
struct Step {
    at: Instant,
    changes: Vec<Change>,
    logged: u64,
}

/// The latest frame, and an unbroken run of the steps that led to it.
#[derive(Default)]
pub struct Backlog {
    pub latest: Option<Arc<Frame>>,
    /// The number of the latest frame.
    pub count: u64,
    steps: VecDeque<Step>,
    pub last_asked: Option<Instant>,
}

impl Backlog {
    pub fn is_wanted(&self) -> bool {
        self.last_asked.is_some_and(|asked| asked.elapsed() < KEPT_FOR)
    }

    pub fn clear(&mut self) {
        self.latest = None;
        self.steps.clear();
    }

    pub fn add(&mut self, frame: Arc<Frame>) {
        if frame.snapshot.changes.is_none() {
            self.clear();
        }
        let changes = frame.snapshot.changes.clone().unwrap_or_default();
        self.steps.push_back(Step { at: frame.asked, changes, logged: frame.log.end });
        let mut kept: usize = self.steps.iter().map(|step| step.changes.len()).sum();
        while let Some(oldest) = self.steps.front()
            && (kept > MOST_CHANGES || frame.asked - oldest.at > KEPT_FOR)
        {
            kept -= oldest.changes.len();
            self.steps.pop_front();
        }
        self.count += 1;
        self.latest = Some(frame);
    }

    /// The changes after this frame, and the number of the first new line of the log.
    pub fn since(&self, number: u64) -> Option<(impl Iterator<Item = &Change>, u64)> {
        let behind = usize::try_from(self.count.checked_sub(number)?).ok()?;
        let seen = self.steps.len().checked_sub(behind)?.checked_sub(1)?;
        let changes = self.steps.range(seen + 1..).flat_map(|step| &step.changes);
        Some((changes, self.steps[seen].logged))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::Engine;
    use crate::logic::Reason;
    use crate::remote::Snapshot;
    use crate::units::Time;

    #[test]
    fn a_cursor_gives_every_later_change_or_is_not_known() {
        let rig = crate::rig::tests::rig("inputs: {key: {}}");
        let signal = rig.signals.iter().next().unwrap().0;
        let (engine, mut backlog) = (Engine::new(rig, &[], false), Backlog::default());
        let add = |backlog: &mut Backlog, values: Option<&[i64]>| {
            let change = |&value| Change { at: Time::ZERO, signal, value, reason: Reason::NONE };
            let changes = values.map(|values| values.iter().map(change).collect());
            let snapshot = Snapshot::of(&engine, None, None, changes);
            backlog.add(Arc::new(Frame::new(Instant::now(), snapshot, 0..0)));
        };
        let since = |backlog: &Backlog, number| {
            backlog.since(number).map(|(all, _)| all.map(|c| c.value).collect::<Vec<_>>())
        };
        [&[1][..], &[2, 3], &[4]].into_iter().for_each(|values| add(&mut backlog, Some(values)));
        assert_eq!(
            [0, 1, 2, 3, 4].map(|number| since(&backlog, number)),
            [None, Some(vec![2, 3, 4]), Some(vec![4]), Some(vec![]), None]
        );

        add(&mut backlog, None);
        assert_eq!([3, 4].map(|number| since(&backlog, number)), [None, Some(vec![])]);
        (0..9).for_each(|_| add(&mut backlog, Some(&[0; 1000])));
        assert_eq!(since(&backlog, 4), None, "too many to keep");
        assert_eq!(since(&backlog, 12).unwrap().len(), 1000);
    }
}
