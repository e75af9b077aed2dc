//! The true state of the simulated bench, whatever the controller shows.

use std::sync::Arc;

use super::lineside::Lineside;
use super::rake::Line;
use super::traffic::Traffic;
use super::view::View;
use super::wires::Wires;
use super::zones::Zones;
use crate::layout::Layout;
use crate::rig::Rig;

#[derive(Clone)]
pub struct World {
    pub wires: Wires,
    pub traffic: Traffic,
    pub lineside: Lineside,
    pub line: Line,
    /// By cell.
    zones: Arc<[Zones]>,
}

impl World {
    pub fn new(rig: &Rig, seed: u64) -> Self {
        Self {
            wires: Wires::new(rig, seed),
            traffic: Traffic::default(),
            lineside: Lineside::new(rig),
            line: Line::new(rig.layout.rake.as_ref()),
            zones: Zones::of_cells(rig).into(),
        }
    }

    pub fn view<'a>(&'a self, layout: &'a Layout) -> View<'a> {
        View { layout, zones: &self.zones, lineside: &self.lineside, now: self.wires.now }
    }

    /// The trains, with what they see and the wires that they work.
    pub fn trains<'a>(
        &'a mut self,
        layout: &'a Layout,
    ) -> (&'a mut Traffic, View<'a>, &'a mut Wires) {
        let view =
            View { layout, zones: &self.zones, lineside: &self.lineside, now: self.wires.now };
        (&mut self.traffic, view, &mut self.wires)
    }
}
