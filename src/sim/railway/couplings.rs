//! Parting and coupling, which work on the trains and on the two-wire line together.

use std::sync::Arc;

use super::{Railway, World};
use crate::action::Coupling;

impl Railway {
    pub(super) fn part(&mut self, coupling: &Coupling) -> Result<(), String> {
        let rig = Arc::clone(&self.rig);
        let mut part = |train, axles| {
            let (traffic, view, wires) = self.world.trains(&rig.layout);
            traffic.part(train, axles, view, wires)
        };
        match (coupling, &rig.layout.rake) {
            (&Coupling::Vehicle(vehicle), Some(rake)) => {
                if let Some((train, axles)) = rake
                    .train
                    .as_ref()
                    .and_then(|train| Some((train, rake.axles_ahead(train, vehicle)?)))
                {
                    part(train, axles);
                }
                self.world.line.set_coupling(vehicle, false);
                self.tell(format!("the train parts ahead of {}", rake.vehicles[vehicle].name));
            }
            (Coupling::Axle(train, axles), rake) if part(train, *axles) => {
                if let Some(vehicle) =
                    rake.as_ref().and_then(|rake| rake.vehicle_behind(train, *axles))
                {
                    self.world.line.set_coupling(vehicle, false);
                }
                self.tell(format!("train {} parts behind its axle {axles}", train.name));
            }
            _ => {
                return Err(
                    "no such train is running on the layout with axles behind that one".into()
                );
            }
        }
        Ok(())
    }

    pub(super) fn couple(&mut self, coupling: &Coupling) -> Result<(), String> {
        let rig = Arc::clone(&self.rig);
        let World { wires, traffic, line, .. } = &mut self.world;
        let train = match coupling {
            Coupling::Vehicle(_) => rig.layout.rake.as_ref().and_then(|rake| rake.train.as_ref()),
            Coupling::Axle(train, _) => Some(train),
        };
        let is_running = traffic.trains.iter().any(|running| Some(&running.kind) == train);
        match (coupling, train, &rig.layout.rake) {
            (_, Some(train), _) if traffic.set_back(train, wires.now) => {
                self.tell(format!("train {} sets back to couple", train.name))
            }
            (&Coupling::Vehicle(vehicle), _, Some(rake)) if !is_running => {
                line.set_coupling(vehicle, true);
                self.tell(format!("{} is coupled", rake.vehicles[vehicle].name));
            }
            _ => return Err("that train has no parted portion on the layout to set back to".into()),
        }
        Ok(())
    }

    pub(super) fn join_portions(&mut self) {
        loop {
            let (traffic, view, wires) = self.world.trains(&self.rig.layout);
            let Some((train, axles)) = traffic.join(view, wires) else { return };
            if let Some(vehicle) =
                self.rig.layout.rake.as_ref().and_then(|rake| rake.vehicle_behind(&train, axles))
            {
                self.world.line.set_coupling(vehicle, true);
            }
            self.world.lineside.has_changed = true;
            self.tell(format!("train {} is coupled up again", train.name));
        }
    }
}
