//! The routes under `/api/v1`.

use std::sync::Arc;

use axum::extract::State;
use axum::http::header::AUTHORIZATION;
use axum::http::{HeaderMap, StatusCode};
use axum::response::Response;
use axum::routing::{get, post};
use axum::{Extension, Router};
use serde_json::json;

use super::connections::{Connection, PATIENCE};
use super::order::{MOST_BODY_BYTES, Order};
use super::reply::{Refusal, done, json_bytes, reply};
use super::site::Site;
use super::{describe, state, stream, trials, updates};
use crate::action::Action;
use crate::remote;
use crate::scheme::command::Command;
use crate::text::field::Field;

pub fn routes() -> Router<Arc<Site>> {
    let unknown =
        async || Refusal(StatusCode::NOT_FOUND, "no such route; docs/api.md lists them".into());
    Router::new()
        .route("/rig", get(rig))
        .route("/signals", get(signals))
        .route("/health", get(health))
        .route("/stream", get(stream::subscribe))
        .route("/updates", get(updates::poll))
        .route("/access", post(access))
        .route("/commands", post(command))
        .route("/actions", post(action))
        .route("/trials", post(trials::begin))
        .route("/trials/continue", post(trials::go_on))
        .route("/trials/abort", post(trials::abort))
        .fallback(unknown)
}

async fn rig(site: State<Arc<Site>>) -> Response {
    json_bytes(site.description.get_or_init(|| describe::rig(&site).to_string().into()).clone())
}

async fn signals(site: State<Arc<Site>>) -> Result<Response, Refusal> {
    Ok(reply(&state::whole(&site.rig, &*site.latest.get(&site.remote).await?)))
}

async fn health(site: State<Arc<Site>>) -> Result<Response, Refusal> {
    let snapshot = site.latest.get(&site.remote).await?;
    let online = site
        .rig
        .board
        .as_ref()
        .and(site.rig.board_signals)
        .map(|board| snapshot.values[board.online.index()] != 0);
    Ok(reply(&json!({
        "status": if snapshot.safe_state.is_some() { "safe-state" } else { "running" },
        "safe_state": snapshot.safe_state.map(|reason| reason.describe(&site.rig)),
        "stop_warning": snapshot.stop_warning,
        "board_online": online,
        "time": snapshot.now.as_secs(),
        "version": env!("CARGO_PKG_VERSION"),
    })))
}

/// Judges a request as it would a command, and does nothing. The body is read only so that the
/// connection is not reset under the answer.
async fn access(
    site: State<Arc<Site>>,
    connection: Extension<Connection>,
    headers: HeaderMap,
    body: axum::body::Body,
) -> Response {
    let _ = tokio::time::timeout(PATIENCE, axum::body::to_bytes(body, MOST_BODY_BYTES)).await;
    let Err(Refusal(status, why)) = site.access.admit(&headers, connection.local.ip()) else {
        return reply(&json!({"allowed": true}));
    };
    // Or tokens could be guessed here unseen.
    if headers.contains_key(AUTHORIZATION) {
        (site.say)(format!("refused /access from {}: {why}", connection.peer.ip()));
    }
    reply(&json!({"allowed": false, "status": status.as_u16(), "reason": why}))
}

async fn command(site: State<Arc<Site>>, order: Order) -> Result<Response, Refusal> {
    let command = order.read(&site, |root| {
        let table = root.table(&["command", "target"])?;
        let (verb, target) = (table.need("command")?.text()?, table.maybe("target", Field::text)?);
        Command::parse(&site.rig, verb, target).map_err(|why| root.mistake(why))
    })?;
    let answer = site.remote.ask(|reply| remote::Request::Command(command, reply)).await;
    let response = done(answer.map(|answer| answer.map_err(|reason| reason.describe(&site.rig))))?;
    // The outputs have been driven by now. Only the answer waits for the disk.
    if matches!(command, Command::Stop | Command::Resume)
        && let Some(warning) = site.remote.stop_storage.outcome().await
    {
        return Ok(reply(&json!({"done": true, "stored": false, "warning": warning})));
    }
    Ok(response)
}

async fn action(site: State<Arc<Site>>, order: Order) -> Result<Response, Refusal> {
    let action = order.read(&site, |root| {
        Action::read(root.table(Action::KEYS)?.one_of(Action::KEYS)?, &site.rig, &site.rig.layout)
    })?;
    done(site.remote.ask(|reply| remote::Request::Act(action, reply)).await)
}
