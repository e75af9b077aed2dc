//! treadle: a hardware-in-the-loop test-rig controller for railway signalling benches.
//!
//! Its stable interfaces are its commands, files, routes and metrics. The library exports only
//! the program itself, so that the inside is free to change. `docs/architecture.md` is the map.

mod action;
mod advice;
mod backend;
mod benchmark;
mod board;
mod cli;
mod condition;
mod daemon;
mod engine;
#[cfg(test)]
mod fuzz;
mod history;
mod layout;
mod logic;
mod metrics;
mod record;
mod remote;
mod rig;
mod scheme;
mod signal;
mod sim;
mod table;
mod termination;
mod text;
mod trial;
mod units;
mod verify;
mod web;
mod wiring;

#[doc(hidden)]
pub use benchmark::{Shape, edge_loop, route_loop, station};

/// Runs the `treadle` command with this process's arguments.
pub fn main() -> std::process::ExitCode {
    cli::main()
}
