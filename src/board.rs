//! The serial link to the commutator and oscillator board. `docs/board.md` has the protocol.

mod gear_check;
pub mod lines;
mod link;
pub mod protocol;
pub mod serial;
#[cfg(test)]
mod tests;

pub use link::{Link, Notice};
