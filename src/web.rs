//! What the daemon serves over HTTP: metrics, the API and the panel.

mod access;
mod api;
mod connections;
mod describe;
mod origin;
mod panel;
mod state;
mod stream;
mod trials;
mod updates;

use std::hash::{BuildHasher, RandomState};
use std::sync::Arc;

use crate::history::History;
use crate::metrics::Metrics;
pub use access::Access;
use axum::Router;
use axum::extract::State;
use axum::http::header::CONTENT_TYPE;
use axum::response::IntoResponse;
use axum::routing::get;
pub use origin::Origin;

use crate::remote::Remote;
use crate::rig::Rig;

/// What the routes share.
pub struct Site {
    rig: Arc<Rig>,
    simulated: bool,
    /// Differs at each start, so that a client can tell that it has missed a restart.
    run: String,
    remote: Arc<Remote>,
    metrics: Arc<Metrics>,
    history: Arc<History>,
    access: Access,
    /// Writes to the log.
    say: Box<dyn Fn(String) + Send + Sync>,
    description: std::sync::OnceLock<axum::body::Bytes>,
    latest: state::Latest,
    hub: stream::Hub,
}

impl Site {
    pub fn new(
        rig: Arc<Rig>,
        simulated: bool,
        remote: Arc<Remote>,
        metrics: Arc<Metrics>,
        history: Arc<History>,
        access: Access,
        say: Box<dyn Fn(String) + Send + Sync>,
    ) -> Arc<Self> {
        let (description, latest, hub) = Default::default();
        Arc::new(Self {
            rig,
            simulated,
            run: format!("{:016x}", RandomState::new().hash_one(())),
            remote,
            metrics,
            history,
            access,
            say,
            description,
            latest,
            hub,
        })
    }
}

async fn scrape(site: State<Arc<Site>>) -> impl IntoResponse {
    ([(CONTENT_TYPE, "text/plain; version=0.0.4; charset=utf-8")], site.metrics.render())
}

pub async fn serve(listener: tokio::net::TcpListener, site: Arc<Site>) {
    tokio::spawn(stream::feed(Arc::clone(&site)));
    let routes = Router::new()
        .route("/metrics", get(scrape))
        .nest("/api/v1", api::routes())
        .merge(panel::routes());
    connections::accept(listener, routes.with_state(site)).await;
}
