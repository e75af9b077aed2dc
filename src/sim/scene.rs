//! What a person standing by the simulated railway would see.

use std::sync::Arc;

use super::gear::Gear;

use super::railway::Railway;
use super::train::{Crew, Train};
use crate::action::fault::Fault;
use crate::layout::train::TrainType;
use crate::layout::{Heading, Stretch};
use crate::logic::points::Lie;
use crate::rig::Rig;
use crate::units::Speed;

#[derive(Debug)]
pub struct Scene {
    pub trains: Vec<TrainSeen>,
    /// By the layout's points.
    pub lies: Vec<Option<Lie>>,
    pub coupled: Vec<bool>,
    pub faults: Vec<Fault>,
    pub gear: Option<Gear>,
}

#[derive(Debug)]
pub struct TrainSeen {
    pub kind: Arc<TrainType>,
    pub speed: Speed,
    /// Along the track of its first axle.
    pub heading: Heading,
    pub state: &'static str,
    /// Each one's track, and its position on that track. Beyond an open end, that is off the track.
    pub wheels: Vec<(usize, f64)>,
}

impl Railway {
    pub fn scene(&self) -> Scene {
        let seen = |train: &Train| {
            let motion = train.motion.at(self.now());
            TrainSeen {
                kind: Arc::clone(&train.kind),
                speed: Speed(motion.speed),
                heading: train.heading(),
                state: match train.crew {
                    Crew::Driving | Crew::Coupling => "driven",
                    Crew::None => "parted",
                    Crew::Wrecked => "wrecked",
                },
                wheels: train
                    .wheels
                    .iter()
                    .map(|wheel| (&train.path[wheel.leg], motion.position + wheel.offset))
                    .map(|(leg, place)| (leg.track, leg.on_track(place)))
                    .collect(),
            }
        };
        Scene {
            trains: self.world.traffic.trains.iter().map(seen).collect(),
            lies: self.world.lineside.blades.iter().map(|blades| blades.lie()).collect(),
            coupled: self.world.line.coupled.clone(),
            faults: self.faults(),
            gear: self.serial.as_ref().map(|serial| serial.board.gear()),
        }
    }
}

/// The track that each section covers, by section.
pub fn section_stretches(rig: &Rig) -> Vec<Vec<Stretch>> {
    let graph = &rig.layout.graph;
    (0..rig.sections.len()).map(|index| graph.stretches(&graph.counted(index).inside)).collect()
}
