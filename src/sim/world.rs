//! The true state of the simulated bench, whatever the controller shows.

use super::lineside::Lineside;
use super::rake::Line;
use super::traffic::Traffic;
use super::wires::Wires;

#[derive(Clone)]
pub struct World {
    pub wires: Wires,
    pub traffic: Traffic,
    pub lineside: Lineside,
    pub line: Line,
}
