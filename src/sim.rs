//! A simulated railway in place of the pins.
//!
//! It works out every contact from where the wheels are, and is moved only by the rig's outputs.
//! Its judge compares what the controller shows with what is so.

mod blades;
mod braking;
mod collision;
mod driver;
pub mod gear;

mod hazard;
mod judge;
mod lineside;
mod motion;
mod occupancy;
mod path;
mod railway;
mod rake;
mod scene;
pub mod serial_line;
#[cfg(test)]
mod tests;
mod traffic;
mod train;
mod view;
pub mod virtual_board;
mod virtual_run;
mod wire;
mod wires;
mod world;
mod wrong_side;
mod zones;

pub use hazard::HazardKind;
pub use railway::{Happening, Railway};
pub use scene::{Scene, section_stretches};
pub use virtual_run::VirtualRun;
