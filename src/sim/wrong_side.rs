//! What a faulty relay does to the things that it feeds.

use std::collections::HashSet;

use super::lineside::Lineside;
use crate::condition::Condition;
use crate::layout::Layout;

use crate::rig::Rig;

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

/// The signals, roads, cables and loads of the layout, numbered in that order.
pub fn permit(rig: &Rig, number: usize) -> Option<Permit<'_>> {
    let Layout { signals, roads, cables, loads, .. } = &rig.layout;
    let permit = |noun, name, aspect, when| Some(Permit { noun, name, aspect, when });
    if let Some(it) = signals.get(number) {
        return permit("signal", &it.name, "shows proceed", &it.proceed);
    }
    let number = number - signals.len();
    if let Some(it) = roads.get(number) {
        return permit("road at", &it.name, "is open", &it.open);
    }
    let number = number - roads.len();
    if let Some(it) = cables.get(number) {
        return permit("cable", &rig.input(it.presence).name, "lets trains run", &it.run);
    }
    let it = loads.get(number - cables.len())?;
    permit("load", &it.name, "is permissive", &it.permissive)
}

/// How the layout uses one output.
#[derive(Clone)]
pub struct Uses {
    /// Nothing in the layout names it, so its relay's contact stands for whatever it feeds.
    is_the_load: bool,
    circuits: Vec<usize>,
    pub permits: Vec<usize>,
}

impl Uses {
    /// By output.
    pub fn of_outputs(rig: &Rig) -> Vec<Self> {
        let unused = Self { is_the_load: true, circuits: Vec::new(), permits: Vec::new() };
        let mut uses = vec![unused; rig.signals.len()];
        for signal in rig.layout.obeyed().flat_map(Condition::signals) {
            uses[signal.index()].is_the_load = false;
        }
        let feedbacks: HashSet<_> =
            rig.outputs.iter().filter_map(|it| Some(it.feedback?.input)).collect();
        let circuits = rig.layout.circuits.iter().enumerate();
        for (index, circuit) in circuits.filter(|(_, it)| !feedbacks.contains(&it.input)) {
            for signal in circuit.when.signals() {
                uses[signal.index()].is_the_load = false;
                uses[signal.index()].circuits.push(index);
            }
        }
        for (number, permit) in (0..).map_while(|number| permit(rig, number)).enumerate() {
            permit
                .when
                .signals()
                .iter()
                .for_each(|signal| uses[signal.index()].permits.push(number));
        }
        rig.outputs.iter().map(|output| uses[output.signal.index()].clone()).collect()
    }

    /// With the relay up against its order: whether that reaches something of which the simulator
    /// cannot tell what harm it does.
    pub fn feeds_a_load(&self, layout: &Layout, lineside: &Lineside) -> bool {
        let mut circuits = self.circuits.iter().map(|&circuit| &layout.circuits[circuit].when);
        self.is_the_load
            || circuits.any(|when| when.holds(&lineside.felt) != when.holds(&lineside.ordered))
    }
}
