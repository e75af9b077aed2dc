//! The panel's files, which are part of the binary.

use axum::Router;
use axum::http::header::{
    CACHE_CONTROL, CONTENT_SECURITY_POLICY, CONTENT_TYPE, X_CONTENT_TYPE_OPTIONS,
};
use axum::routing::get;

/// Nothing from elsewhere, no inline script, and no page may frame it to steal a click.
const POLICY: &str =
    "default-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

macro_rules! files {
    ($($name:literal),* $(,)?) => {
        &[$(($name, include_str!(concat!("../../panel/", $name)))),*]
    };
}

const FILES: &[(&str, &str)] = files![
    "bench.js",
    "cards.js",
    "chart.js",
    "commands.js",
    "desk.js",
    "diagram.css",
    "diagram.js",
    "dialogs.js",
    "dom.js",
    "draw-detectors.js",
    "draw-lineside.js",
    "draw-sections.js",
    "draw-spans.js",
    "draw-track.js",
    "draw-trains.js",
    "faults.js",
    "favicon.svg",
    "header.js",
    "index.html",
    "instruments.css",
    "instruments.js",
    "lamps.js",
    "link.js",
    "log.js",
    "main.js",
    "page.css",
    "parts.css",
    "plan/arrange.js",
    "plan/choices.js",
    "plan/columns.js",
    "plan/geometry.js",
    "plan/marks.js",
    "plan/network.js",
    "plan/plan.js",
    "plan/route-path.js",
    "plan/rows.js",
    "plan/sides.js",
    "plan/spacing.js",
    "plan/sweep.js",
    "plan/train-path.js",
    "plan/unfold.js",
    "readings.js",
    "sheet.js",
    "types.js",
];

pub fn routes<S: Clone + Send + Sync + 'static>() -> Router<S> {
    FILES.iter().fold(Router::new(), |routes, &(name, content)| {
        let kind = match name.rsplit('.').next() {
            Some("html") => "text/html; charset=utf-8",
            Some("css") => "text/css; charset=utf-8",
            Some("svg") => "image/svg+xml",
            _ => "text/javascript; charset=utf-8",
        };
        let headers = [
            (CONTENT_TYPE, kind),
            (CACHE_CONTROL, "no-cache"),
            (CONTENT_SECURITY_POLICY, POLICY),
            (X_CONTENT_TYPE_OPTIONS, "nosniff"),
        ];
        routes.route(
            &format!("/{}", name.trim_end_matches("index.html")),
            get(async move || (headers, content)),
        )
    })
}
