//! The command line: one file for each command.

mod campaign;
mod check;
mod client;
mod ctl;
mod doctor;
mod init;
mod manual;
mod progress;
mod replay;
mod routes;
mod run;
mod safe;
mod state_dir;
mod status;
mod table;
mod trial;
mod verify;

use std::io;
use std::path::Path;
use std::process::ExitCode;

use clap::Parser;

use crate::backend::interface::WireError;
use crate::daemon::DaemonError;
use crate::daemon::level::{Level, is_stderr_the_journal};
use crate::text::source::BadInput;

/// A test-rig controller for railway signalling benches. Not certified for a live railway.
#[derive(Parser)]
#[command(name = "treadle", version, after_help = EXIT_STATUS)]
enum Command {
    Init(init::Args),
    Check(check::Args),
    Routes(routes::Args),
    Run(run::Args),
    Replay(replay::Args),
    Trial(trial::Args),
    Campaign(campaign::Args),
    Verify(verify::Args),
    Status(status::Args),
    Ctl(ctl::Args),
    Doctor(doctor::Args),
    Safe(safe::Args),
    Manual(manual::Args),
}

const EXIT_STATUS: &str = "Exit status: 0 good, 1 a trial, proof or test failed, 2 bad input or usage, 3 hardware trouble.";

#[derive(Debug, thiserror::Error)]
enum Failure {
    #[error(transparent)]
    Input(#[from] BadInput),
    #[error("error: {0}")]
    Daemon(#[from] DaemonError),
    /// A trial, a proof or a command did not succeed.
    #[error("{0}")]
    Failed(String),
    #[error("error: {0}")]
    Bench(String),
    #[error("error: cannot write the result: {0}")]
    Output(#[from] io::Error),
}

impl Failure {
    fn status(&self) -> u8 {
        match self {
            Self::Input(_) | Self::Output(_) => 2,
            Self::Daemon(DaemonError::Wire(WireError::Shared { .. })) => 2,
            Self::Daemon(_) | Self::Bench(_) => 3,
            Self::Failed(_) => 1,
        }
    }
}

/// Writes a line to standard error.
fn tell(message: impl std::fmt::Display) {
    Level::Info.write(&message.to_string());
}

fn warn(message: impl std::fmt::Display) {
    Level::Warning.write(&format!("warning: {message}"));
}

/// A user's name for something, made fit to name a file.
fn file_name(name: &str) -> String {
    let words = name
        .split(|c: char| !c.is_ascii_alphanumeric() && c != '_')
        .filter(|word| !word.is_empty());
    let name: String = words.collect::<Vec<_>>().join("-").chars().take(80).collect();
    if name.is_empty() { "unnamed".into() } else { name }
}

fn size(text: &str) -> Result<u64, &'static str> {
    let in_unit = |(unit, shift): (&str, u32)| {
        Some(u64::from(text.strip_suffix(unit)?.trim().parse::<u32>().ok()?) << shift)
    };
    let bytes = [("KiB", 10), ("MiB", 20), ("GiB", 30)]
        .into_iter()
        .find_map(in_unit)
        .filter(|&bytes| bytes >= 64 << 10);
    bytes
        .or((text == "0").then_some(0))
        .ok_or("give 64KiB or more, in whole KiB, MiB or GiB, like 100MiB")
}

/// Makes the folder too.
fn write_file(path: &Path, content: impl AsRef<[u8]>) -> Result<(), BadInput> {
    let written = path
        .parent()
        .map_or(Ok(()), std::fs::create_dir_all)
        .and_then(|()| std::fs::write(path, content));
    written.map_err(|error| {
        BadInput::new(format!(
            "cannot write {}: {error}; check the folder and its permissions",
            path.display()
        ))
    })
}

pub fn main() -> ExitCode {
    let command = match Command::try_parse() {
        Ok(command) => command,
        Err(mistake) if mistake.use_stderr() && is_stderr_the_journal() => {
            Level::Error.write(mistake.to_string().trim_end());
            return ExitCode::from(2);
        }
        Err(other) => other.exit(),
    };
    let outcome = match command {
        Command::Check(args) => check::run(&args),
        Command::Routes(args) => routes::run(&args),
        Command::Run(args) => run::run(&args),
        Command::Replay(args) => replay::run(&args),
        Command::Trial(args) => trial::run(&args),
        Command::Campaign(args) => campaign::run(&args),
        Command::Init(args) => init::run(&args),
        Command::Doctor(args) => doctor::run(&args),
        Command::Safe(args) => safe::run(&args),
        Command::Manual(args) => manual::run(&args),
        Command::Verify(args) => verify::run(&args),
        Command::Status(args) => status::run(&args),
        Command::Ctl(args) => ctl::run(&args),
    };
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        // The reader, such as `head`, has all it wants.
        Err(Failure::Output(error)) if error.kind() == io::ErrorKind::BrokenPipe => {
            ExitCode::SUCCESS
        }
        Err(failure) => {
            if !failure.to_string().is_empty() {
                Level::Error.write(&failure.to_string());
            }
            failure.status().into()
        }
    }
}
