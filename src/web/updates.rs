//! The stream's frames for clients that ask again and again, and so hold no connection.
//! A browser has only six connections to a host, for all of its tabs and their commands.

use std::sync::Arc;
use std::time::Duration;

use axum::extract::State;
use axum::http::Uri;
use axum::response::Response;
use serde_json::Value;
use tokio::time::Instant;

use super::backlog::Backlog;
use super::reply::{Refusal, reply};
use super::site::Site;
use super::state;

const FIRST_FRAME_PATIENCE: Duration = Duration::from_secs(2);

fn answer(backlog: &Backlog, site: &Site, after: Option<u64>) -> Option<Value> {
    let (rig, frame) = (&site.rig, backlog.latest.as_ref()?);
    let (mut answer, logged) = match after.and_then(|number| backlog.since(number)) {
        Some((changes, logged)) => {
            let mut update = state::surroundings(rig, &frame.snapshot);
            update["changes"] = changes.map(|change| state::change(rig, change)).collect();
            (update, logged)
        }
        None => (state::whole(rig, &frame.snapshot), 0),
    };
    answer["log"] = site.history.lines(logged..frame.log.end).into();
    answer["run"] = site.run.as_str().into();
    answer["cursor"] = format!("{}-{}", site.run, backlog.count).into();
    answer["age"] = frame.asked.elapsed().as_secs_f64().into();
    Some(answer)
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
    let answer = filled.and_then(|backlog| answer(&backlog, &site, after));
    Ok(reply(&answer.ok_or_else(Refusal::no_answer)?))
}
