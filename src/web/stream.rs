//! The stream of changes, as server-sent events.

use std::convert::Infallible;
use std::sync::Arc;
use std::time::Duration;

use axum::Extension;
use axum::body::Body;
use axum::extract::State;
use axum::http::StatusCode;
use axum::response::Response;
use tokio::sync::broadcast::error::RecvError;
use tokio::time::Instant;

use super::backlog::Backlog;
use super::connections::Connection;
use super::frame::Frame;
use super::reply::{Refusal, unbuffered};
use super::site::Site;

const MOST_STREAMS: usize = 64;
const PERIOD: Duration = Duration::from_millis(100);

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
                Ok::<_, Infallible>(frame.for_client(&site.rig, &site.history, is_in_step)),
                (site, connection, frames, true),
            ))
        },
    );
    Ok(unbuffered("text/event-stream", Body::from_stream(events)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::Engine;
    use crate::metrics::Metrics;
    use crate::remote::{Remote, Request, Snapshot};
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
                frames
                    .recv()
                    .await
                    .unwrap()
                    .for_client(&site.rig, &site.history, true)
                    .starts_with(kind.as_bytes())
            );
        }
    }
}
