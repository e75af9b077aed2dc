//! The way to a running daemon's API.

use std::io::Read;
use std::path::{Path, PathBuf};
use std::time::Duration;

use serde_json::Value;
use ureq::http::Response;
use ureq::{Agent, Body};

use super::Failure;
use crate::text::source::{BadInput, Source, printable};

const SHORTEST_TOKEN: usize = 16;
const PATIENCE: Duration = Duration::from_secs(15);

#[derive(clap::Args)]
pub struct Address {
    /// The daemon
    #[arg(
        long,
        visible_alias = "url",
        global = true,
        value_name = "URL",
        env = "TREADLE_BENCH",
        default_value = "http://127.0.0.1:9714"
    )]
    bench: String,
    /// A file with the daemon's token, if it has one
    #[arg(long, global = true, value_name = "FILE", env = "TREADLE_TOKEN_FILE")]
    token_file: Option<PathBuf>,
}

impl Address {
    pub fn client(&self) -> Result<Client, BadInput> {
        Client::new(&self.bench, self.token_file.as_deref())
    }
}

pub fn read_token(path: &Path) -> Result<String, BadInput> {
    let token = Source::read(path)?.text.trim().to_owned();
    if token.len() >= SHORTEST_TOKEN && token.bytes().all(|byte| byte.is_ascii_graphic()) {
        return Ok(token);
    }
    let path = path.display();
    Err(BadInput::new(format!(
        "{path}: a token is one word of {SHORTEST_TOKEN} or more ASCII characters; make one with \
         `head -c 24 /dev/urandom | base64`"
    )))
}

pub struct Client {
    agent: Agent,
    url: String,
    token: Option<String>,
}

impl Client {
    pub fn new(url: &str, token_file: Option<&Path>) -> Result<Self, BadInput> {
        let url = format!("http://{}", url.trim_start_matches("http://").trim_end_matches('/'));
        if url.matches("://").count() > 1 || url.parse::<ureq::http::Uri>().is_err() {
            return Err(BadInput::new(
                "--bench: give a plain HTTP address, like http://127.0.0.1:9714",
            ));
        }
        // No proxy and no redirect, so that the token goes to the bench alone.
        let config =
            Agent::config_builder().proxy(None).max_redirects(0).http_status_as_error(false);
        let agent = config
            .timeout_connect(Some(PATIENCE))
            .timeout_recv_response(Some(PATIENCE))
            .build()
            .new_agent();
        Ok(Self { agent, url, token: token_file.map(read_token).transpose()? })
    }

    pub fn lost(&self, error: impl std::fmt::Display) -> Failure {
        Failure::Bench(format!(
            "no answer from {}: {error}. Is `treadle run` running there? Name another with --bench",
            self.url
        ))
    }

    pub fn json(&self, body: impl Read) -> Result<Value, Failure> {
        serde_json::from_reader(std::io::BufReader::new(body)).map_err(|error| self.lost(error))
    }

    fn body(
        &self,
        response: Result<Response<Body>, ureq::Error>,
    ) -> Result<impl Read + Send + use<>, Failure> {
        let (head, body) = response.map_err(|error| self.lost(error))?.into_parts();
        if head.status.is_success() {
            return Ok(body.into_reader());
        }
        let why = self.json(body.into_reader())?["error"]
            .as_str()
            .unwrap_or("it gives no reason")
            .to_owned();
        Err(match head.status.as_u16() {
            400 if why.starts_with("error: ") => BadInput(why).into(),
            401 => BadInput::new("the daemon wants its token; give --token-file").into(),
            409 => Failure::Failed(format!("refused: {}", printable(&why))),
            400..500 => BadInput::new(printable(&why)).into(),
            _ => Failure::Bench(printable(&why)),
        })
    }

    pub fn get(&self, route: &str) -> Result<Value, Failure> {
        let request = self.agent.get(format!("{}/api/v1/{route}", self.url));
        self.json(self.body(request.config().timeout_recv_body(Some(PATIENCE)).build().call())?)
    }

    pub fn post(&self, route: &str, body: &Value) -> Result<impl Read + Send + use<>, Failure> {
        let mut request = self
            .agent
            .post(format!("{}/api/v1/{route}", self.url))
            .content_type("application/json");
        if let Some(token) = &self.token {
            request = request.header("authorization", format!("Bearer {token}"));
        }
        self.body(request.send(body.to_string()))
    }
}
