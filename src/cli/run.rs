use std::net::SocketAddr;
use std::path::PathBuf;
use std::sync::Arc;

use super::state_dir::StateDir;
use super::{Failure, tell};
use crate::advice;
use crate::daemon::{self, Options};
use crate::record::journal::Settings;
use crate::rig::Rig;
use crate::text::source::BadInput;
use crate::web::{Access, Origin};

/// Run the rig, on real pins or on its simulated layout
#[derive(clap::Args)]
pub struct Args {
    /// The rig file
    rig: PathBuf,
    /// Run trains on the rig's layout, and touch no hardware
    #[arg(long)]
    sim: bool,
    /// Give your word that the bench is empty, so that sections start clear
    #[arg(long)]
    assume_empty: bool,
    /// Where to serve HTTP
    #[arg(long, value_name = "ADDR", default_value = "127.0.0.1:9714", value_parser = address)]
    listen: SocketAddr,
    #[command(flatten)]
    state_dir: StateDir,
    /// The most that the journal may take, in KiB, MiB or GiB; 0 for no journal
    #[arg(long, value_name = "SIZE", default_value = "256MiB", value_parser = super::size)]
    journal_limit: u64,
    /// With --sim: run this many times as fast as real time
    #[arg(long, value_name = "N", default_value = "1", requires = "sim", conflicts_with = "board")]
    #[arg(value_parser = clap::value_parser!(u32).range(1..=100))]
    pace: u32,
    /// A file with the token that commands must bear [default: the systemd credential `token`]
    #[arg(long, value_name = "FILE")]
    token_file: Option<PathBuf>,
    /// Another name that this machine is reached by
    #[arg(long, value_name = "NAME")]
    allow_host: Vec<String>,
    /// The address at which a reverse proxy serves the panel, like `https://bench.example`
    #[arg(long, value_name = "ORIGIN")]
    allow_origin: Vec<Origin>,
    /// Use the real board on this serial port, also with --sim
    #[arg(long, value_name = "PORT")]
    board: Option<String>,
}

fn address(text: &str) -> Result<SocketAddr, &'static str> {
    text.replace("localhost", "127.0.0.1")
        .parse()
        .or(Err("give an address and a port, like 127.0.0.1:9714"))
}

pub fn run(args: &Args) -> Result<(), Failure> {
    let rig = Rig::load(&args.rig)?;
    if args.board.is_some() && rig.board.is_none() {
        return Err(BadInput::new(format!(
            "--board: {} has no `board` block; add one",
            rig.source.path
        ))
        .into());
    }
    if !args.sim && rig.board.is_none() && !rig.receivers.is_empty() {
        tell("note: this rig has no `board`, so its receivers hear nothing");
    }
    if !args.sim {
        require_lines(&rig)?;
        let soft: Vec<_> = rig
            .inputs
            .iter()
            .filter(|input| !input.endpoint.is_wired())
            .map(|input| &*input.name)
            .collect();
        if !soft.is_empty() {
            tell(format_args!(
                "note: these have no line, so they are soft keys: {}",
                soft.join(", ")
            ));
        }
    } else if rig.layout.tracks.is_empty() {
        tell("note: this rig has no `layout`, so no train can run");
    }
    for warning in advice::warnings(&rig) {
        super::warn(warning.brief());
    }
    let credential =
        std::env::var_os("CREDENTIALS_DIRECTORY").map(|folder| PathBuf::from(folder).join("token"));
    let credential = credential
        .filter(|path| std::fs::read(path).is_ok_and(|token| !token.trim_ascii().is_empty()));
    let token = args
        .token_file
        .clone()
        .or(credential)
        .map(|path| super::client::read_token(&path))
        .transpose()?;
    if token.is_none() && !args.allow_origin.is_empty() && args.listen.ip().is_loopback() {
        super::warn(
            "there is no token, so everyone who can reach the proxy can command this \
             bench. Add --token-file, or make the proxy ask for a password",
        );
    }
    let options = Options {
        journal: args
            .state_dir
            .journal(&rig.name)
            .filter(|_| args.journal_limit > 0)
            .map(|folder| Settings { folder, limit: args.journal_limit }),
        driven_note: args.state_dir.driven_note(&args.rig),
        pace: args.pace,
        access: Access::new(args.listen, token, &args.allow_host, &args.allow_origin),
        simulated: args.sim,
        assume_empty: args.assume_empty,
        listen: args.listen,
        board: args.board.clone(),
    };
    Ok(daemon::run(Arc::new(rig), &options)?)
}

pub fn require_lines(rig: &Rig) -> Result<(), BadInput> {
    // Any other input is a soft key. A pedal that nothing worked would show clear for ever.
    let feedback = rig.outputs.iter().filter_map(|output| Some(output.feedback?.input));
    let inputs = rig
        .pedals()
        .chain(feedback)
        .map(|pedal| (&rig.input(pedal).endpoint, &rig.input(pedal).origin));
    let mut wired =
        inputs.chain(rig.outputs.iter().map(|output| (&output.endpoint, &output.origin)));
    match wired.find(|(endpoint, _)| !endpoint.is_wired()) {
        None => Ok(()),
        Some((_, origin)) => {
            let unwired = origin.mistake("this has no `line`, so the rig cannot run on real pins");
            Err(rig.source.error(&unwired.cure("add `line: …`, or run with --sim")))
        }
    }
}
