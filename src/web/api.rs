//! The routes under `/api/v1`.

use std::sync::Arc;

use axum::body::Bytes;
use axum::extract::{FromRequest, Request, State};
use axum::http::header::{AUTHORIZATION, CACHE_CONTROL, CONTENT_TYPE};
use axum::http::{HeaderMap, StatusCode};
use axum::response::{IntoResponse, Response};
use axum::routing::{get, post};
use axum::{Extension, Router};
use serde_json::{Value, json};

use super::connections::{Connection, PATIENCE};
use super::{Site, describe, state, stream, trials, updates};
use crate::action::Action;
use crate::remote;
use crate::rig::command::Command;
use crate::text::field::{Field, Read};
use crate::text::yaml;

const MOST_BODY_BYTES: usize = 16 << 10;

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

pub struct Refusal(pub StatusCode, pub String);

impl Refusal {
    pub fn no_answer() -> Self {
        Self(StatusCode::SERVICE_UNAVAILABLE, "the control thread does not answer".into())
    }
}

impl IntoResponse for Refusal {
    fn into_response(self) -> Response {
        (self.0, reply(&json!({"error": self.1}))).into_response()
    }
}

fn json_bytes(body: Bytes) -> Response {
    ([(CONTENT_TYPE, "application/json"), (CACHE_CONTROL, "no-store")], body).into_response()
}

pub fn reply(body: &Value) -> Response {
    json_bytes(format!("{body}\n").into())
}

/// The body of a request that has passed the access rules.
pub struct Order<const MOST_BYTES: usize = MOST_BODY_BYTES> {
    pub body: Value,
    pub connection: Connection,
}

impl<const MOST_BYTES: usize> FromRequest<Arc<Site>> for Order<MOST_BYTES> {
    type Rejection = Refusal;

    async fn from_request(request: Request, site: &Arc<Site>) -> Result<Self, Refusal> {
        let connection: Connection =
            request.extensions().get().cloned().ok_or_else(Refusal::no_answer)?;
        let (peer, route) = (connection.peer.ip(), request.uri().path().to_owned());
        let body = async {
            site.access.admit(request.headers(), connection.local.ip())?;
            let read = tokio::time::timeout(
                PATIENCE,
                axum::body::to_bytes(request.into_body(), MOST_BYTES),
            )
            .await;
            let read = read.map_err(|_| {
                Refusal(StatusCode::REQUEST_TIMEOUT, "the body did not come in time".into())
            })?;
            let body = read.map_err(|_| {
                Refusal(
                    StatusCode::PAYLOAD_TOO_LARGE,
                    format!("the body is over {MOST_BYTES} bytes"),
                )
            })?;
            serde_json::from_slice(&body).map_err(|error| {
                Refusal(StatusCode::BAD_REQUEST, format!("this is not JSON: {error}"))
            })
        };
        let body = body.await.inspect_err(|refusal| {
            (site.say)(format!("refused {route} from {peer}: {}", refusal.1))
        })?;
        Ok(Self { body, connection })
    }
}

impl Order {
    /// Logs it, and reads it as a rig file's parts are read: JSON is YAML too.
    fn read<T>(&self, site: &Site, read: impl FnOnce(&Field) -> Read<T>) -> Result<T, Refusal> {
        let text = self.body.to_string();
        (site.say)(format!("{} asks: {text:.300}", self.connection.peer.ip()));
        yaml::parse(&text)
            .and_then(|tree| read(&Field::root(&tree)))
            .map_err(|mistake| Refusal(StatusCode::BAD_REQUEST, mistake.brief()))
    }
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

pub fn done(answer: Option<Result<(), String>>) -> Result<Response, Refusal> {
    answer.ok_or_else(Refusal::no_answer)?.map_err(|why| Refusal(StatusCode::CONFLICT, why))?;
    Ok(reply(&json!({"done": true})))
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
