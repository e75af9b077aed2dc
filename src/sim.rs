//! A simulated railway in place of the pins.
//!
//! It works out every contact from where the wheels are, and is moved only by the rig's outputs.
//! Its judge compares what the controller shows with what is so.

mod braking;
mod collision;
pub mod gear;
mod geometry;
mod judge;
mod lineside;
mod motion;
mod railway;
mod rake;
mod scene;
pub mod serial_line;
#[cfg(test)]
mod tests;
mod traffic;
mod train;
pub mod virtual_board;
mod virtual_run;
mod wire;
mod wires;
mod world;
mod wrong_side;

pub use judge::HazardKind;
pub use railway::{Happening, Railway};
pub use scene::{Scene, section_stretches};
pub use virtual_run::VirtualRun;
