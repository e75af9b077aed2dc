//! The stream of changes, as server-sent events. However many listen, each frame is made once.

use std::convert::Infallible;
use std::ops::Range;
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use axum::Extension;
use axum::body::{Body, Bytes};
use axum::extract::State;
use axum::http::StatusCode;
use axum::http::header::{CACHE_CONTROL, CONNECTION, CONTENT_TYPE};
use axum::response::{IntoResponse, Response};
use serde_json::Value;
use tokio::sync::broadcast::error::RecvError;
use tokio::sync::{Notify, broadcast};

use super::api::Refusal;
use super::connections::Connection;
use super::{Site, state};
use crate::remote::{Request, Snapshot};

const MOST_STREAMS: usize = 64;
const PERIOD: Duration = Duration::from_millis(100);
const FRAMES_KEPT: usize = 16;

pub struct Hub {
    frames: broadcast::Sender<Arc<Frame>>,
    joined: Notify,
}

impl Default for Hub {
    fn default() -> Self {
        Self { frames: broadcast::Sender::new(FRAMES_KEPT), joined: Notify::new() }
    }
}

struct Frame {
    snapshot: Snapshot,
    /// The numbers of the log's new lines.
    log: Range<u64>,
    whole: OnceLock<Bytes>,
    update: OnceLock<Bytes>,
}

fn event(name: &str, mut data: Value, log: Vec<Value>) -> Bytes {
    data["log"] = log.into();
    format!("event: {name}\ndata: {data}\n\n").into()
}

impl Frame {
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
    let mut logged = 0;
    loop {
        while site.hub.frames.receiver_count() == 0 {
            site.hub.joined.notified().await;
        }
        if let Some(snapshot) = site.remote.ask(|reply| Request::Snapshot(true, reply)).await {
            let log = logged..site.history.added();
            logged = log.end;
            let _ = site.hub.frames.send(Arc::new(Frame {
                snapshot,
                log,
                whole: OnceLock::new(),
                update: OnceLock::new(),
            }));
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
    let headers =
        [(CONTENT_TYPE, "text/event-stream"), (CACHE_CONTROL, "no-store"), (CONNECTION, "close")];
    Ok((headers, Body::from_stream(events)).into_response())
}
