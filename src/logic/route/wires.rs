//! The signals that join a route to its sections, its points, its signal and its rivals.

use crate::logic::kit::*;
use crate::logic::occupancy::Occupancy;

#[derive(Clone, Debug)]
pub struct Wires {
    pub sections: Vec<Occupancy>,
    pub overlap: Vec<Occupancy>,
    /// Each with its `held`.
    pub approach: Vec<(Occupancy, SignalId)>,
    pub points: Vec<PointsNeeded>,
    /// What other routes hold that this one needs.
    pub obstacles: Vec<(SignalId, Reason)>,
    /// The `asks` and the `waits` of its rivals.
    pub rivals_ask: Vec<SignalId>,
    pub rivals_wait: Vec<SignalId>,
    pub starting: SignalId,
    /// The `when` of its signal.
    pub allowed: Option<SignalId>,
    /// Its own `asks`, as it sees it a round later.
    pub has_asked: SignalId,

    /// It shows these: whether it holds each section, and last its overlap.
    pub holds: Vec<SignalId>,
    /// True for one round, so that rivals who ask at the same instant see each other.
    pub asks: SignalId,
    /// An automatic route has met such a rival, and still wants to be set.
    pub waits: Option<SignalId>,
    pub proceed: SignalId,
    pub on_sight: SignalId,
}

#[derive(Clone, Copy, Debug)]
pub struct PointsNeeded {
    pub lie_right: SignalId,
    pub movable: SignalId,
    pub held_otherwise: Option<SignalId>,
}

impl Wires {
    /// `link` puts them right. Until then they all name `any`.
    pub fn new(any: SignalId) -> Self {
        Self {
            sections: Vec::new(),
            overlap: Vec::new(),
            approach: Vec::new(),
            points: Vec::new(),
            obstacles: Vec::new(),
            rivals_ask: Vec::new(),
            rivals_wait: Vec::new(),
            starting: any,
            allowed: None,
            has_asked: any,
            holds: Vec::new(),
            asks: any,
            waits: None,
            proceed: any,
            on_sight: any,
        }
    }

    /// Those that the route reads, and those that it shows.
    pub fn signals(&mut self) -> (Vec<&mut SignalId>, Vec<&mut SignalId>) {
        let mut reads = vec![&mut self.starting, &mut self.has_asked];
        reads
            .extend(self.sections.iter_mut().chain(&mut self.overlap).flat_map(Occupancy::signals));
        for (section, held) in &mut self.approach {
            reads.extend(section.signals().into_iter().chain([held]));
        }
        for PointsNeeded { lie_right, movable, held_otherwise } in &mut self.points {
            reads.extend([lie_right, movable].into_iter().chain(held_otherwise));
        }
        reads.extend(self.obstacles.iter_mut().map(|obstacle| &mut obstacle.0));
        reads.extend(
            self.rivals_ask.iter_mut().chain(&mut self.rivals_wait).chain(&mut self.allowed),
        );
        let shows = [&mut self.asks, &mut self.proceed, &mut self.on_sight];
        (reads, shows.into_iter().chain(&mut self.holds).chain(&mut self.waits).collect())
    }
}
