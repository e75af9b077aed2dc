//! What a faulty relay does to the things that it feeds.

use super::lineside::Lineside;
use crate::condition::Condition;
use crate::layout::Layout;
use crate::layout::circuit::Circuit;
use crate::rig::Rig;
use crate::signal::SignalId;

/// Something that permits a movement while its condition holds.
pub struct Permit<'a> {
    pub noun: &'static str,
    pub name: &'a str,
    /// What it does while it permits.
    pub aspect: &'static str,
    when: &'a Condition,
}

impl Permit<'_> {
    pub fn is_against_the_order(&self, lineside: &Lineside) -> bool {
        self.when.holds(&lineside.felt) && !self.when.holds(&lineside.ordered)
    }
}

pub fn permits(rig: &Rig) -> impl Iterator<Item = Permit<'_>> {
    let Layout { signals, roads, cables, loads, .. } = &rig.layout;
    let permit = |noun, name, aspect, when| Permit { noun, name, aspect, when };
    let signals =
        signals.iter().map(move |it| permit("signal", &it.name, "shows proceed", &it.proceed));
    let roads = roads.iter().map(move |it| permit("road at", &it.name, "is open", &it.open));
    let cables = cables
        .iter()
        .map(move |it| permit("cable", &rig.input(it.presence).name, "lets trains run", &it.run));
    let loads =
        loads.iter().map(move |it| permit("load", &it.name, "is permissive", &it.permissive));
    signals.chain(roads).chain(cables).chain(loads)
}

/// How the layout uses one output.
#[derive(Clone)]
pub struct Uses {
    /// Nothing in the layout names it, so its relay's contact stands for whatever it feeds.
    is_the_load: bool,
    circuits: Vec<usize>,
}

impl Uses {
    pub fn of(rig: &Rig, output: SignalId) -> Self {
        let layout = &rig.layout;
        let names_it = |condition: &Condition| condition.signals().contains(&output);
        let is_feedback = |circuit: &Circuit| {
            rig.outputs.iter().filter_map(|it| it.feedback).any(|it| it.input == circuit.input)
        };
        let circuits: Vec<usize> = (layout.circuits.iter().enumerate())
            .filter(|(_, circuit)| names_it(&circuit.when) && !is_feedback(circuit))
            .map(|(index, _)| index)
            .collect();
        Self { is_the_load: circuits.is_empty() && !layout.obeyed().any(names_it), circuits }
    }

    /// With the relay up against its order: whether that reaches something of which the simulator
    /// cannot tell what harm it does.
    pub fn feeds_a_load(&self, layout: &Layout, lineside: &Lineside) -> bool {
        let mut circuits = self.circuits.iter().map(|&circuit| &layout.circuits[circuit].when);
        self.is_the_load
            || circuits.any(|when| when.holds(&lineside.felt) != when.holds(&lineside.ordered))
    }
}
