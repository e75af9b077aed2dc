//! The forms of the API's answers.

use axum::body::{Body, Bytes};
use axum::http::header::{CACHE_CONTROL, CONNECTION, CONTENT_TYPE};
use axum::http::{HeaderName, StatusCode};
use axum::response::{IntoResponse, Response};
use serde_json::{Value, json};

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

pub fn json_bytes(body: Bytes) -> Response {
    ([(CONTENT_TYPE, "application/json"), (CACHE_CONTROL, "no-store")], body).into_response()
}

pub fn reply(body: &Value) -> Response {
    json_bytes(format!("{body}\n").into())
}

pub fn done(answer: Option<Result<(), String>>) -> Result<Response, Refusal> {
    answer.ok_or_else(Refusal::no_answer)?.map_err(|why| Refusal(StatusCode::CONFLICT, why))?;
    Ok(reply(&json!({"done": true})))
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
