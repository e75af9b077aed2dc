//! The stream's frames for clients that ask again and again, and so hold no connection.
//! A browser has only six connections to a host, for all of its tabs and their commands.

use std::collections::VecDeque;
use std::sync::Arc;
use std::time::Duration;

use axum::extract::State;
use axum::http::Uri;
use axum::response::Response;
use serde_json::Value;
use tokio::time::Instant;

use super::api::{Refusal, reply};
use super::stream::Frame;
use super::{Site, state};
use crate::remote::Change;

/// A browser may wake a hidden tab only once a minute.
const KEPT_FOR: Duration = Duration::from_secs(90);
const MOST_CHANGES: usize = 8192;
const FIRST_FRAME_PATIENCE: Duration = Duration::from_secs(2);

/// What is kept of a frame.
struct Step {
    at: Instant,
    changes: Vec<Change>,
    logged: u64,
}

/// The latest frame, and an unbroken run of the steps that led to it.
#[derive(Default)]
pub struct Backlog {
    latest: Option<Arc<Frame>>,
    /// The number of the latest frame.
    count: u64,
    steps: VecDeque<Step>,
    last_asked: Option<Instant>,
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
    fn since(&self, number: u64) -> Option<(impl Iterator<Item = &Change>, u64)> {
        let behind = usize::try_from(self.count.checked_sub(number)?).ok()?;
        let seen = self.steps.len().checked_sub(behind)?.checked_sub(1)?;
        let changes = self.steps.range(seen + 1..).flat_map(|step| &step.changes);
        Some((changes, self.steps[seen].logged))
    }

    fn answer(&self, site: &Site, after: Option<u64>) -> Option<Value> {
        let (rig, frame) = (&site.rig, self.latest.as_ref()?);
        let (mut answer, logged) = match after.and_then(|number| self.since(number)) {
            Some((changes, logged)) => {
                let mut update = state::surroundings(rig, &frame.snapshot);
                update["changes"] = changes.map(|change| state::change(rig, change)).collect();
                (update, logged)
            }
            None => (state::whole(rig, &frame.snapshot), 0),
        };
        answer["log"] = site.history.lines(logged..frame.log.end).into();
        answer["run"] = site.run.as_str().into();
        answer["cursor"] = format!("{}-{}", site.run, self.count).into();
        answer["age"] = frame.asked.elapsed().as_secs_f64().into();
        Some(answer)
    }
}

/// Answers from what is kept, so that no number of clients adds work for the control thread.
pub async fn poll(site: State<Arc<Site>>, uri: Uri) -> Result<Response, Refusal> {
    let cursor = uri.query().unwrap_or_default().split('&').find_map(|p| p.strip_prefix("after="));
    let after =
        cursor.and_then(|cursor| cursor.strip_prefix(&site.run)?.strip_prefix('-')?.parse().ok());
    site.hub.backlog.send_if_modified(|backlog| {
        backlog.last_asked = Some(Instant::now());
        false
    });
    site.hub.joined.notify_one();
    let mut backlog = site.hub.backlog.subscribe();
    let filled = backlog.wait_for(|backlog| backlog.latest.is_some());
    let filled = tokio::time::timeout(FIRST_FRAME_PATIENCE, filled).await.ok().and_then(Result::ok);
    let answer = filled.and_then(|backlog| backlog.answer(&site, after));
    Ok(reply(&answer.ok_or_else(Refusal::no_answer)?))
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
            let change = |&value| Change { at: Time::ZERO, signal, value, reason: Reason::None };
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
