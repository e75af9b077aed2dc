//! Trials: scripted runs that go the same way in virtual time and on a bench.

pub mod campaign;
mod comparison;
mod file;
pub mod html;
pub mod junit;
mod outcome;
mod prompt;
mod runner;
mod step;
#[cfg(test)]
mod tests;
mod timing_diagram;
mod virtual_time;

pub use file::{Case, Trial};
pub use outcome::{Measurement, Outcome};
pub use runner::{Next, Progress, Runner, Stage};
pub use virtual_time::run_virtually;
