mod block_order;

use block_order::BlockOrder;
use clap::builder::PossibleValuesParser;
use serde_json::{Map, Value, json};

use super::client::Address;
use super::{Failure, tell};
use crate::action::fault;
use crate::text::source::{BadInput, printable};

/// Command a running daemon
#[derive(clap::Args)]
pub struct Args {
    #[command(subcommand)]
    order: Order,
    #[command(flatten)]
    address: Address,
}

#[derive(clap::Subcommand)]
enum Order {
    #[command(flatten)]
    OfABlock(BlockOrder),
    /// Acknowledge a fault of points or a receiver's alarm; with no name, the safe state
    Acknowledge { name: Option<String> },
    /// Emergency stop: every output off
    Stop,
    /// Release the emergency stop
    Resume,
    /// Abort the trial that is running
    Abort,
    /// Say that what a trial has asked for is done
    Continue,
    /// Press a soft key, or any input of a simulated bench
    Press {
        input: String,
        /// How long
        #[arg(long = "for", value_name = "TIME", default_value = "200ms")]
        held: String,
    },
    /// Set a soft key, or any input of a simulated bench, on or off
    Set { input: String, to: String },
    /// Simulated: send a train, as in `run hslm-a1 80km/h heading=west`
    Run {
        train: String,
        speed: String,
        #[arg(value_name = "KEY=VALUE")]
        more: Vec<String>,
    },
    /// Simulated: part the train ahead of a vehicle
    Part { vehicle: String },
    /// Simulated: couple a vehicle
    Couple { vehicle: String },
    /// Simulated: lift a train off the layout
    Remove { train: String },
    /// Simulated: force points half way over
    Tamper { points: String },
    /// Simulated: inject a fault, as in `fault broken wx`
    Fault(Fault),
    /// Simulated: mend a fault
    Mend(Fault),
}

#[derive(clap::Args)]
struct Fault {
    /// What goes wrong
    #[arg(value_parser = PossibleValuesParser::new(fault::kinds()))]
    kind: String,
    /// An input, an output or points; `tone` or `board` if lost; `in` or `out` if slipped
    part: String,
}

fn command(verb: &str, target: Option<&String>) -> (&'static str, Value) {
    (
        "commands",
        target
            .map_or(json!({"command": verb}), |target| json!({"command": verb, "target": target})),
    )
}

fn journey(train: &str, speed: &str, more: &[String]) -> Result<Map<String, Value>, BadInput> {
    let more = more.iter().map(|pair| {
        pair.split_once('=')
            .ok_or_else(|| BadInput::new(format!("write `{pair}` as KEY=VALUE, like heading=west")))
    });
    let pairs = [Ok(("train", train)), Ok(("speed", speed))].into_iter().chain(more);
    pairs.map(|pair| pair.map(|(key, value)| (key.into(), value.into()))).collect()
}

pub fn run(args: &Args) -> Result<(), Failure> {
    let action = |action| ("actions", action);
    let (route, body) = match &args.order {
        Order::OfABlock(BlockOrder { verb, name }) => command(verb, Some(name)),
        Order::Acknowledge { name } => command("acknowledge", name.as_ref()),
        Order::Stop => command("stop", None),
        Order::Resume => command("resume", None),
        Order::Abort => ("trials/abort", json!({})),
        Order::Continue => ("trials/continue", json!({})),
        Order::Press { input, held } => action(json!({"press": {"input": input, "for": held}})),
        Order::Set { input, to } => action(json!({"set": {"input": input, "to": to}})),
        Order::Run { train, speed, more } => action(json!({"run": journey(train, speed, more)?})),
        Order::Part { vehicle } => action(json!({"part": vehicle})),
        Order::Couple { vehicle } => action(json!({"couple": vehicle})),
        Order::Remove { train } => action(json!({"remove": train})),
        Order::Tamper { points } => action(json!({"tamper": points})),
        Order::Fault(Fault { kind, part }) => action(json!({"fault": {kind: part}})),
        Order::Mend(Fault { kind, part }) => action(json!({"mend": {kind: part}})),
    };
    let client = args.address.client()?;
    if let Some(warning) = client.json(client.post(route, &body)?)?["warning"].as_str() {
        tell(format_args!("warning: {}", printable(warning)));
    }
    Ok(())
}
