//! Puts the routes together, and serves them.

use std::sync::Arc;

use axum::Router;
use axum::extract::State;
use axum::http::header::CONTENT_TYPE;
use axum::response::IntoResponse;
use axum::routing::get;

use super::site::Site;
use super::{api, connections, panel, stream};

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
