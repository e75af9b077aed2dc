//! The command line: one file for each command.

mod check;
mod client;
mod ctl;
mod replay;
mod run;
mod status;
mod table;

use std::io::{self, Write};
use std::process::ExitCode;

use clap::Parser;

use crate::daemon::DaemonError;
use crate::gpio::GpioError;
use crate::rig::BadInput;

/// A test-rig controller for railway signalling benches. Not certified for a live railway.
#[derive(Parser)]
#[command(name = "treadle", version, after_help = EXIT_STATUS)]
enum Command {
    Check(check::Args),
    Run(run::Args),
    Replay(replay::Args),
    Status(status::Args),
    Ctl(ctl::Args),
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
            Self::Daemon(
                DaemonError::Listen { .. } | DaemonError::Gpio(GpioError::Shared { .. }),
            ) => 2,
            Self::Daemon(_) | Self::Bench(_) => 3,
            Self::Failed(_) => 1,
        }
    }
}

/// Writes a line to standard error. Unlike `eprintln!`, it does not panic when that is closed.
fn tell(message: impl std::fmt::Display) {
    let _ = writeln!(io::stderr(), "{message}");
}

pub fn main() -> ExitCode {
    let outcome = match Command::parse() {
        Command::Check(args) => check::run(&args),
        Command::Run(args) => run::run(&args),
        Command::Replay(args) => replay::run(&args),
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
            tell(&failure);
            failure.status().into()
        }
    }
}
