use std::io::{self, IsTerminal, Write};
use std::sync::mpsc;
use std::time::Duration;

use serde_json::Value;

use super::client::Address;
use super::{Failure, table};
use crate::text::source::printable;

/// Show what a running daemon is doing, and why
#[derive(clap::Args)]
pub struct Args {
    /// Show it again whenever it changes
    #[arg(long)]
    watch: bool,
    /// Print every signal as JSON; with --watch, a line for each change of state
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    address: Address,
}

const WATCH_PERIOD: Duration = Duration::from_millis(250);
const STALE_AFTER: Duration = Duration::from_secs(2);
const CLEAR_SCREEN: &str = "\x1b[H\x1b[2J";

pub fn run(args: &Args) -> Result<(), Failure> {
    let (client, out) = (args.address.client()?, &mut io::stdout().lock());
    let redraws = args.watch && !args.json && out.is_terminal();
    let (rig, mut shown) = (client.get("rig")?, Value::Null);
    loop {
        let state = std::thread::scope(|scope| {
            let (answer, answers) = mpsc::channel();
            let client = &client;
            scope.spawn(move || answer.send(client.get("signals")));
            answers.recv_timeout(STALE_AFTER).or_else(|_| {
                if args.watch {
                    shown = Value::Null;
                    let _ = say_stale(out, args.json, redraws);
                }
                answers.recv().unwrap_or_else(|error| Err(client.lost(error))).map(Ok)
            })?
        });
        // What is on the screen must not outlive the link.
        if redraws && state.is_err() {
            write!(out, "{CLEAR_SCREEN}")?;
            out.flush()?;
        }
        let state = state?;
        let telling =
            Value::from(["signals", "safe_state", "stop_warning"].map(|key| state[key].clone()));
        if telling != shown {
            write!(out, "{}", if redraws { CLEAR_SCREEN } else { "" })?;
            if args.json {
                writeln!(out, "{state}")?
            } else {
                write(out, &rig, &state)?
            }
            shown = telling;
        }
        if !args.watch {
            return Ok(());
        }
        std::thread::sleep(WATCH_PERIOD);
    }
}

fn say_stale(out: &mut impl Write, as_json: bool, redraws: bool) -> io::Result<()> {
    let words = "the daemon does not answer, so nothing is known";
    if as_json {
        writeln!(out, "{}", serde_json::json!({"error": words}))
    } else {
        writeln!(out, "{}{words}", if redraws { CLEAR_SCREEN } else { "" })
    }
}

fn text(value: &Value) -> &str {
    value.as_str().unwrap_or_default()
}

fn write(out: &mut impl Write, rig: &Value, state: &Value) -> io::Result<()> {
    let bench = if rig["simulated"] == true { "a simulated bench" } else { "real pins" };
    writeln!(
        out,
        "{} on {bench}, {:.1} s after its start",
        printable(text(&rig["name"])),
        state["time"].as_f64().unwrap_or_default()
    )?;
    if let Some(reason) = state["safe_state"].as_str() {
        writeln!(out, "SAFE STATE, every output off: {}", printable(reason))?;
    }
    if let Some(warning) = state["stop_warning"].as_str() {
        writeln!(out, "WARNING: {}", printable(warning))?;
    }
    let signals: Vec<_> = rig["signals"].as_array().into_iter().flatten().collect();
    let owner =
        |signal: &Value| text(&signal["name"]).split('.').next().unwrap_or_default().to_owned();
    let blocks = signals.chunk_by(|a, b| owner(a) == owner(b) && text(&b["name"]).contains('.'));
    let (mut rows, mut on) =
        (Vec::new(), [("input", Vec::new()), ("relay", Vec::new()), ("output", Vec::new())]);
    for block in blocks {
        let (name, kind) = (text(&block[0]["name"]), text(&block[0]["of"]));
        match on.iter_mut().find(|plain| plain.0 == kind) {
            Some((_, names)) => names.extend(
                (state["signals"][name]["value"] == 1 && block[0]["sense"] != "number")
                    .then_some(name),
            ),
            None => rows.push(row(owner(block[0]), kind, block, state)),
        }
    }
    table::write(out, ["name", "kind", "state", "reason"], &rows)?;
    writeln!(out)?;
    on.iter().try_for_each(|(kind, names)| {
        writeln!(
            out,
            "{kind}s on: {}",
            if names.is_empty() { "none".into() } else { printable(&names.join(" ")) }
        )
    })
}

fn row(name: String, kind: &str, signals: &[&Value], state: &Value) -> [String; 4] {
    let (mut words, mut reasons) = (Vec::new(), Vec::new());
    for signal in signals {
        let now = &state["signals"][text(&signal["name"])];
        let suffix = text(&signal["name"]).rsplit('.').next().unwrap_or_default();
        if signal["sense"] == "number" {
            words.push(format!("{suffix} {}", now["value"]));
        } else if now["value"] == 1 {
            words.push(suffix.into());
        }
        reasons.extend(now["reason"].as_str().filter(|reason| !reasons.contains(reason)));
    }
    [
        name,
        kind.into(),
        if words.is_empty() { "-".into() } else { words.join(", ") },
        reasons.join("; "),
    ]
}
