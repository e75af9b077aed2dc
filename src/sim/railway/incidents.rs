//! What is said of a train that leaves, passes a signal at stop, or comes to a buffer.

use super::Happening;
use crate::logic::signal::SIGNAL;
use crate::rig::Rig;
use crate::sim::hazard::{self, Hazard, HazardKind};
use crate::sim::traffic::Incident;

pub fn happening(rig: &Rig, train: &str, incident: Incident) -> Happening {
    let (layout, hazard) = (&rig.layout, |kind, text| Happening::Hazard(Hazard { kind, text }));
    match incident {
        Incident::Left => Happening::Told(format!("train {train} has left")),
        Incident::PassedAtStop(signal) => {
            let name = &layout.signals[signal].name;
            let text = format!("train {train} has passed signal {name} at stop");
            match rig.signals.is(name, &SIGNAL) {
                true => hazard(HazardKind::SignalPassed, text),
                false => Happening::Told(text),
            }
        }
        Incident::RanThrough(points) => {
            hazard(HazardKind::PointsUnderTrain, hazard::of_points(&layout.points[points]))
        }
        Incident::TouchedBuffer(end) => {
            let end = end.name(&layout.tracks);
            Happening::Told(format!("train {train} has touched the buffer at {end}"))
        }
        Incident::HitBuffer(end, speed) => {
            let end = end.name(&layout.tracks);
            hazard(
                HazardKind::BufferHit,
                format!("train {train} has hit the buffer at {end} at {speed}"),
            )
        }
    }
}
