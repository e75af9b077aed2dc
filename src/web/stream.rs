//! The stream of changes, as server-sent events. However many listen, each frame is made once.

use std::convert::Infallible;
use std::ops::Range;
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use axum::Extension;
use axum::body::{Body, Bytes};
use axum::extract::State;
use axum::http::header::{CACHE_CONTROL, CONNECTION, CONTENT_TYPE};
use axum::http::{HeaderName, StatusCode};
use axum::response::{IntoResponse, Response};
use serde_json::Value;
use tokio::sync::broadcast::error::RecvError;
use tokio::sync::{Notify, broadcast, watch};
use tokio::time::Instant;

use super::api::Refusal;
use super::connections::Connection;
use super::updates::Backlog;
use super::{Site, state};
use crate::remote::Snapshot;

const MOST_STREAMS: usize = 64;
const PERIOD: Duration = Duration::from_millis(100);
const FRAMES_KEPT: usize = 16;

pub struct Hub {
    frames: broadcast::Sender<Arc<Frame>>,
    pub joined: Notify,
    pub backlog: watch::Sender<Backlog>,
}

impl Default for Hub {
    fn default() -> Self {
        let (joined, backlog) = Default::default();
        Self { frames: broadcast::Sender::new(FRAMES_KEPT), joined, backlog }
    }
}

pub struct Frame {
    /// The snapshot is no older than this.
    pub asked: Instant,
    pub snapshot: Snapshot,
    /// The numbers of the log's new lines.
    pub log: Range<u64>,
    whole: OnceLock<Bytes>,
    update: OnceLock<Bytes>,
}

fn event(name: &str, mut data: Value, log: Vec<Value>) -> Bytes {
    data["log"] = log.into();
    format!("event: {name}\ndata: {data}\n\n").into()
}

impl Frame {
    pub fn new(asked: Instant, snapshot: Snapshot, log: Range<u64>) -> Self {
        Self { asked, snapshot, log, whole: OnceLock::new(), update: OnceLock::new() }
    }

    /// A client that has missed something is told the whole state again.
    fn for_client(&self, site: &Site, is_in_step: bool) -> Bytes {
        let rig = &site.rig;
        match self.snapshot.changes.as_ref().filter(|_| is_in_step) {
            Some(changes) => self.update.get_or_init(|| {
                let mut update = state::surroundings(rig, &self.snapshot);
                update["changes"] =
                    changes.iter().map(|change| state::change(rig, change)).collect();
                event("update", update, site.history.lines(self.log.clone()))
            }),
            None => self.whole.get_or_init(|| {
                event(
                    "state",
                    state::whole(rig, &self.snapshot),
                    site.history.lines(0..self.log.end),
                )
            }),
        }
        .clone()
    }
}

/// Each frame comes from the control thread, so a stream that goes on shows that control does.
pub async fn feed(site: Arc<Site>) {
    let (mut logged, mut has_missed) = (0, false);
    loop {
        while site.hub.frames.receiver_count() == 0 && !site.hub.backlog.borrow().is_wanted() {
            site.hub.backlog.send_modify(Backlog::clear);
            site.hub.joined.notified().await;
        }
        let (asked, answer) = (Instant::now(), site.remote.snapshot(true).await);
        // An answer that came too late has taken its changes with it.
        let follows_a_gap = std::mem::replace(&mut has_missed, answer.is_none());
        if let Some(mut snapshot) = answer {
            snapshot.changes.take_if(|_| follows_a_gap);
            let log = logged..site.history.added();
            logged = log.end;
            let frame = Arc::new(Frame::new(asked, snapshot, log));
            site.hub.backlog.send_modify(|backlog| backlog.add(Arc::clone(&frame)));
            let _ = site.hub.frames.send(frame);
        }
        tokio::time::sleep(PERIOD).await;
    }
}

pub async fn subscribe(
    State(site): State<Arc<Site>>,
    Extension(connection): Extension<Connection>,
) -> Result<Response, Refusal> {
    if site.hub.frames.receiver_count() >= MOST_STREAMS {
        return Err(Refusal(
            StatusCode::SERVICE_UNAVAILABLE,
            format!("{MOST_STREAMS} streams are open already; close one"),
        ));
    }
    let frames = site.hub.frames.subscribe();
    site.hub.joined.notify_one();
    let events = futures_util::stream::unfold(
        (site, connection, frames, false),
        async |(site, connection, mut frames, mut is_in_step)| {
            connection.beat();
            let frame = loop {
                match frames.recv().await {
                    Ok(frame) => break frame,
                    Err(RecvError::Lagged(_)) => is_in_step = false,
                    Err(RecvError::Closed) => return None,
                }
            };
            Some((
                Ok::<_, Infallible>(frame.for_client(&site, is_in_step)),
                (site, connection, frames, true),
            ))
        },
    );
    Ok(unbuffered("text/event-stream", Body::from_stream(events)))
}

/// An answer whose parts must each reach the client at once, also through nginx.
pub fn unbuffered(kind: &'static str, body: Body) -> Response {
    let headers = [
        (CONTENT_TYPE, kind),
        (CACHE_CONTROL, "no-store"),
        (CONNECTION, "close"),
        (HeaderName::from_static("x-accel-buffering"), "no"),
    ];
    (headers, body).into_response()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::Engine;
    use crate::metrics::Metrics;
    use crate::remote::{Remote, Request};
    use crate::web::Access;

    #[tokio::test]
    async fn after_an_unanswered_request_the_whole_state_is_told_again() {
        let (rig, (remote, mut inbox)) = (crate::rig::tests::rig(""), Remote::new().unwrap());
        let access = Access::new(([127, 0, 0, 1], 0).into(), None, &[], &[]);
        let (metrics, history) = (Metrics::new(&rig, false).into(), Arc::default());
        let site =
            Site::new(rig.clone(), false, remote.into(), metrics, history, access, Box::new(drop));
        let (mut frames, engine) = (site.hub.frames.subscribe(), Engine::new(rig, &[], false));
        tokio::spawn(feed(Arc::clone(&site)));

        drop(inbox.recv().await);
        for kind in ["event: state", "event: update"] {
            let Some(Request::Snapshot(_, reply)) = inbox.recv().await else { panic!() };
            assert!(reply.send(Snapshot::of(&engine, None, None, Some(Vec::new()))).is_ok());
            assert!(
                frames.recv().await.unwrap().for_client(&site, true).starts_with(kind.as_bytes())
            );
        }
    }
}
