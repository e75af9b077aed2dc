//! What the trains stand on, and the contacts that this works.

use std::collections::BTreeMap;

use super::path::Leg;
use super::train::Train;
use super::view::View;
use super::wires::Wires;
use crate::signal::InputId;

/// How many there are of each. Only what is there now is kept, so the size of the rig costs nothing.
#[derive(Clone)]
pub struct Counts<K>(BTreeMap<K, u32>);

#[derive(Clone, Default)]
pub struct Occupancy {
    /// Wheels on each pedal, and on each pedal's head.
    pub on_pedal: Counts<InputId>,
    on_head: Counts<InputId>,
    /// Wheels between the heads of each counted section.
    pub inside: Counts<usize>,
    /// The same, with those on its heads.
    pub at_section: Counts<usize>,
    /// Legs on each track circuit, and on each road.
    pub on_circuit: Counts<InputId>,
    pub on_road: Counts<usize>,
}

impl<K> Default for Counts<K> {
    fn default() -> Self {
        Self(BTreeMap::new())
    }
}

impl<K: Ord + Copy> Counts<K> {
    pub fn has(&self, key: K) -> bool {
        self.0.contains_key(&key)
    }

    pub fn keys(&self) -> impl Iterator<Item = K> {
        self.0.keys().copied()
    }

    /// Returns whether any is there afterwards.
    fn add(&mut self, key: K, change: i32) -> bool {
        let count = self.0.entry(key).or_default();
        *count = count.saturating_add_signed(change);
        *count > 0 || self.0.remove(&key).is_none()
    }
}

/// Count what arrives before what leaves, so that a zone that holds both never seems empty.
impl Occupancy {
    pub fn count_train(&mut self, train: &Train, change: i32, view: View, wires: &mut Wires) {
        train
            .wheels
            .iter()
            .for_each(|it| self.count_wheel(&train.path[it.leg], change, view, wires));
        train.path.legs.iter().for_each(|leg| self.count_leg(leg, change, view, wires));
    }

    pub fn count_wheel(&mut self, leg: &Leg, change: i32, view: View, wires: &mut Wires) {
        let Some(cell) = leg.cell() else { return };
        let (zones, cell) = (&view.zones[cell], &view.layout.graph.cells[cell]);
        for &pedal in &zones.pedals {
            wires.sense(pedal, self.on_pedal.add(pedal, change));
        }
        for &pedal in &zones.heads {
            let any = self.on_head.add(pedal, change);
            wires.work(pedal, |wire| wire.wheel_on_head = any);
        }
        for &section in &cell.inside {
            self.inside.add(section, change);
        }
        for &section in cell.inside.iter().chain(&cell.bounds) {
            self.at_section.add(section, change);
        }
    }

    /// A track circuit or a road has the whole train on it, and not only its wheels.
    pub fn count_leg(&mut self, leg: &Leg, change: i32, view: View, wires: &mut Wires) {
        let Some(cell) = leg.cell() else { return };
        for &input in &view.layout.graph.cells[cell].track_circuits {
            wires.shunt(input, self.on_circuit.add(input, change));
        }
        for &road in &view.zones[cell].roads {
            self.on_road.add(road, change);
        }
    }
}
