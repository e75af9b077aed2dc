//! The two-wire line through the vehicles. The engine feeds it, and each vehicle has a shunt across it.

use super::wires::Wires;
use crate::layout::rake::Rake;

#[derive(Clone)]
pub struct Line {
    /// By vehicle: whether it is coupled to the one ahead.
    pub coupled: Vec<bool>,
    /// Vehicles have been lost, and the cab has not yet shown it.
    pub parted: bool,
}

impl Line {
    pub fn new(rake: Option<&Rake>) -> Self {
        let vehicles = rake.iter().flat_map(|rake| &rake.vehicles);
        Self { coupled: vehicles.map(|vehicle| vehicle.coupled).collect(), parted: false }
    }

    /// How many vehicles the engine's current reaches.
    pub fn fed(&self) -> usize {
        self.coupled.iter().take_while(|&&coupled| coupled).count()
    }

    pub fn set_coupling(&mut self, vehicle: usize, coupled: bool) {
        let before = self.fed();
        self.coupled[vehicle] = coupled;
        self.parted = self.fed() < before || (self.parted && self.fed() == before);
    }

    /// A vehicle's front relay carries its own shunt's current, and its rear one that of those behind.
    pub fn sense(&self, rake: &Rake, felt: &[i64], wires: &mut Wires) {
        let fed = self.fed();
        for (index, vehicle) in rake.vehicles.iter().enumerate() {
            let [front, rear] = &vehicle.sense;
            let unbridged = vehicle.holding.holds(felt);
            front.iter().for_each(|&relay| wires.sense(relay, unbridged && index < fed));
            rear.iter().for_each(|&relay| wires.sense(relay, unbridged && index + 1 < fed));
        }
    }

    /// The last vehicle whose oscillator the cab can hear.
    pub fn sounding(&self, rake: &Rake, felt: &[i64]) -> Option<usize> {
        rake.vehicles[..self.fed()].iter().rposition(|vehicle| vehicle.oscillator.holds(felt))
    }
}
