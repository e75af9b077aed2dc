//! Admits a request that changes something, and reads its body.

use std::sync::Arc;

use axum::extract::{FromRequest, Request};
use axum::http::StatusCode;
use serde_json::Value;

use super::connections::{Connection, PATIENCE};
use super::reply::Refusal;
use super::site::Site;
use crate::text::field::{Field, Read};
use crate::text::yaml;

pub const MOST_BODY_BYTES: usize = 16 << 10;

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
    pub fn read<T>(&self, site: &Site, read: impl FnOnce(&Field) -> Read<T>) -> Result<T, Refusal> {
        let text = self.body.to_string();
        (site.say)(format!("{} asks: {text:.300}", self.connection.peer.ip()));
        yaml::parse(&text)
            .and_then(|tree| read(&Field::root(&tree)))
            .map_err(|mistake| Refusal(StatusCode::BAD_REQUEST, mistake.brief()))
    }
}
