//! Has the daemon run a trial, and tells the client how it goes, a line of JSON at a time.

use std::convert::Infallible;
use std::sync::Arc;
use std::time::Duration;

use axum::body::Body;
use axum::extract::State;
use axum::http::StatusCode;
use axum::response::Response;
use serde::Deserialize;
use tokio::sync::mpsc;

use super::order::Order;
use super::reply::{Refusal, done, unbuffered};
use super::site::Site;
use crate::remote::{Request, TrialNews, TrialOrder};
use crate::text::source::Source;
use crate::trial::Trial;

const MOST_BYTES: usize = 1 << 20;
/// An empty line is sent this often, since only writing shows that a client has gone.
const PULSE: Duration = Duration::from_millis(250);

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Begin {
    /// The text of the file.
    trial: String,
    #[serde(default)]
    path: String,
    #[serde(default)]
    case: usize,
    #[serde(default)]
    trace: bool,
}

/// Ends the trial when it is dropped.
struct Listener {
    news: mpsc::Receiver<TrialNews>,
    site: Arc<Site>,
}

impl Drop for Listener {
    fn drop(&mut self) {
        self.news.close();
        self.site.remote.nudge();
    }
}

pub async fn begin(
    State(site): State<Arc<Site>>,
    order: Order<MOST_BYTES>,
) -> Result<Response, Refusal> {
    let wrong = |why: String| Refusal(StatusCode::BAD_REQUEST, why);
    let asked: Begin =
        serde_json::from_value(order.body).map_err(|error| wrong(error.to_string()))?;
    (site.say)(format!("{} asks for the trial {:.300}", order.connection.peer.ip(), asked.path));
    let rig = Arc::clone(&site.rig);
    // A large file must not hold up the board's link, which shares this thread.
    let read = tokio::task::spawn_blocking(move || {
        let trial =
            Trial::parse(Source::new(&asked.path, &asked.trial), rig).map_err(|error| error.0)?;
        if asked.case >= trial.cases() {
            return Err(format!("the trial has {} cases, numbered from 0", trial.cases()));
        }
        trial.case(asked.case).map_err(|error| error.0)
    });
    let case = Arc::new(read.await.map_err(|_| Refusal::no_answer())?.map_err(wrong)?);

    let (client, news) = mpsc::channel(64);
    let listener = Listener { news, site: Arc::clone(&site) };
    done(
        site.remote
            .ask(|reply| {
                Request::Trial(TrialOrder::Begin { case, with_trace: asked.trace, client }, reply)
            })
            .await,
    )?;
    let lines = futures_util::stream::unfold(
        (listener, order.connection),
        async |(mut listener, connection)| {
            connection.beat();
            let line = match tokio::time::timeout(PULSE, listener.news.recv()).await {
                Ok(news) => serde_json::to_string(&news?).ok()?,
                Err(_) => String::new(),
            };
            Some((Ok::<_, Infallible>(line + "\n"), (listener, connection)))
        },
    );
    Ok(unbuffered("application/x-ndjson", Body::from_stream(lines)))
}

pub async fn go_on(site: State<Arc<Site>>, order: Order) -> Result<Response, Refusal> {
    (site.say)(format!("{} says that the prompt is done", order.connection.peer.ip()));
    done(site.remote.ask(|reply| Request::Trial(TrialOrder::Continue, reply)).await)
}

pub async fn abort(site: State<Arc<Site>>, order: Order) -> Result<Response, Refusal> {
    (site.say)(format!("{} asks to abort the trial", order.connection.peer.ip()));
    done(site.remote.ask(|reply| Request::Trial(TrialOrder::Abort, reply)).await)
}
