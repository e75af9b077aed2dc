//! The client's side of a trial that a daemon runs.

use std::io::{self, BufRead, BufReader};
use std::path::Path;
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use serde_json::{Value, json};

use crate::cli::client::Client;
use crate::cli::progress::Progress;
use crate::cli::{Failure, tell};
use crate::rig::Rig;
use crate::text::source::{BadInput, Source, printable};
use crate::trial::{Outcome, Trial};

/// The daemon sends something four times a second.
const SILENCE: Duration = Duration::from_secs(15);

pub struct Bench {
    client: Client,
    rig: Arc<Rig>,
    /// Standard input is read only once a prompt needs it.
    keyboard: std::cell::OnceCell<Receiver<io::Result<String>>>,
}

/// On a thread of their own, so that waiting for one can have a limit.
fn lines_of(from: impl io::Read + Send + 'static) -> Receiver<io::Result<String>> {
    let (sender, lines) = mpsc::sync_channel(0);
    std::thread::spawn(move || BufReader::new(from).lines().try_for_each(|line| sender.send(line)));
    lines
}

impl Bench {
    pub fn reach(url: &str, token_file: Option<&Path>) -> Result<Self, Failure> {
        let client = Client::new(url, token_file)?;
        let source = Source::new(
            "the daemon's rig",
            client.get("rig")?["source"].as_str().unwrap_or_default(),
        );
        Ok(Self { client, rig: Arc::new(Rig::parse(&source)?), keyboard: Default::default() })
    }

    pub fn load(&self, path: &Path) -> Result<Trial, BadInput> {
        let source = Source::read(path)?;
        let named = Trial::rig_path(&source).and_then(|path| Source::read(&path).ok());
        if named.is_none_or(|named| named.text != self.rig.source.text) {
            tell(format_args!(
                "note: {} names another rig than the daemon's, and runs on the daemon's: {}",
                source.path,
                printable(&self.rig.name)
            ));
        }
        Trial::parse(source, Arc::clone(&self.rig))
    }

    pub fn run(
        &self,
        trial: &Trial,
        case: usize,
        trace: bool,
        place: &str,
        progress: &mut Progress,
    ) -> Result<Outcome, Failure> {
        let order = json!({"trial": trial.source.text, "path": trial.source.path, "case": case, "trace": trace});
        let (lines, mut latest) = (lines_of(self.client.post("trials", &order)?), Value::Null);
        loop {
            let line = lines
                .recv_timeout(SILENCE)
                .map_err(io::Error::other)
                .flatten()
                .map_err(|error| self.client.lost(error))?;
            let mut news: Value = serde_json::from_str(&line).unwrap_or_default();
            if let Some(outcome) = news.get_mut("outcome") {
                return serde_json::from_value(outcome.take())
                    .map_err(|error| self.client.lost(error));
            }
            if let Some(new) = news.get_mut("progress") {
                latest = new.take();
                progress.clear();
                let ending = if latest["confirm"] == true { ", then press Enter" } else { "" };
                latest["prompt"]
                    .as_str()
                    .into_iter()
                    .for_each(|prompt| tell(format_args!(">>> {}{ending}", printable(prompt))));
            }
            if latest["confirm"] == true
                && self.keyboard.get_or_init(|| lines_of(io::stdin())).try_recv().is_ok()
            {
                // Someone at the panel may have been quicker.
                let _ = self.client.post("trials/continue", &json!({}));
                latest["confirm"] = false.into();
            }
            if latest["prompt"].is_null() && !latest.is_null() {
                progress
                    .show(|| format!("{place}: step {} of {}", latest["step"], latest["steps"]));
            }
        }
    }
}
