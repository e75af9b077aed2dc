//! treadle: a hardware-in-the-loop test-rig controller for railway signalling benches.
//!
//! Its stable interfaces are its commands, files, routes and metrics. The library exports only
//! the program itself, so that the inside is free to change. `docs/architecture.md` is the map.

mod board;
mod cli;
mod daemon;
mod engine;
#[cfg(test)]
mod fuzz;
mod gpio;
mod logic;
mod record;
mod remote;
mod rig;
mod sim;
mod termination;
mod trial;
mod units;
mod verify;
mod web;

/// Runs the `treadle` command with this process's arguments.
pub fn main() -> std::process::ExitCode {
    cli::main()
}
