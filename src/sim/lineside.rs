//! What the rig's outputs work: relays, point blades, signals, brakes and other circuits.
//!
//! A part is looked at only when a wire that it reads has changed, or when its own time is up.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::blades::Blades;
use super::wires::Wires;
use crate::action::fault::Fault;
use crate::condition::Condition;
use crate::engine::timers::Timers;
use crate::logic::points::Lie;
use crate::rig::Rig;
use crate::signal::{InputId, SignalId};
use crate::units::Time;

/// Each with its index. They are looked at in this order, so the relays come before what they feed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Part {
    Relay(usize),
    Points(usize),
    Circuit(usize),
    Road(usize),
}

/// What the layout has to do with one signal.
#[derive(Clone, Default)]
struct Wiring {
    output: Option<usize>,
    /// It is an output, or some condition of the layout names it.
    is_watched: bool,
    readers: Vec<Part>,
    /// The points and the circuit that work this input. Of several, the last one does.
    points: Option<usize>,
    circuit: Option<usize>,
}

#[derive(Clone)]
pub struct Lineside {
    /// By signal: the relays as they really are, and the inputs' wires. The rest stays zero.
    pub felt: Vec<i64>,
    /// As `felt`, but with every relay as the controller orders it.
    pub ordered: Vec<i64>,
    pub blades: Vec<Blades>,
    /// How many points have their blades not home.
    pub unhomed: usize,
    pub faults: Vec<Fault>,
    /// By circuit: its contact is made.
    made: Vec<bool>,
    /// By signal.
    wiring: Arc<[Wiring]>,
    stirred: BTreeSet<Part>,
    /// When points come home, and when the contact of a circuit moves.
    throws: Timers,
    contacts: Timers,
    /// The roads that may have opened or closed, until the judge takes them.
    pub stirred_roads: BTreeSet<usize>,
    /// Something has changed that a driver may care about.
    pub has_changed: bool,
}

impl Lineside {
    pub fn new(rig: &Rig) -> Self {
        let (layout, felt) = (&rig.layout, vec![0; rig.signals.len()]);
        let (mut wiring, mut stirred) = (vec![Wiring::default(); felt.len()], BTreeSet::new());
        let mut reads = |part, condition: &Condition| {
            stirred.insert(part);
            for signal in condition.signals() {
                wiring[signal.index()].readers.push(part);
                wiring[signal.index()].is_watched = true;
            }
        };
        for (index, points) in layout.points.iter().enumerate() {
            points.drives.iter().for_each(|drive| reads(Part::Points(index), drive));
        }
        for (index, circuit) in layout.circuits.iter().enumerate() {
            reads(Part::Circuit(index), &circuit.when);
        }
        for (index, road) in layout.roads.iter().enumerate() {
            reads(Part::Road(index), &road.open);
        }
        for signal in layout.obeyed().flat_map(Condition::signals) {
            wiring[signal.index()].is_watched = true;
        }
        for (index, output) in rig.outputs.iter().enumerate() {
            let wiring = &mut wiring[output.signal.index()];
            (wiring.output, wiring.is_watched) = (Some(index), true);
        }
        for (index, points) in layout.points.iter().enumerate() {
            points.detectors.iter().for_each(|input| wiring[input.index()].points = Some(index));
        }
        for (index, circuit) in layout.circuits.iter().enumerate() {
            wiring[circuit.input.index()].circuit = Some(index);
        }
        Self {
            ordered: felt.clone(),
            blades: layout.points.iter().map(Blades::new).collect(),
            unhomed: 0,
            faults: Vec::new(),
            made: layout.circuits.iter().map(|circuit| circuit.when.holds(&felt)).collect(),
            felt,
            wiring: wiring.into(),
            stirred,
            throws: Timers::new(layout.points.len()),
            contacts: Timers::new(layout.circuits.len()),
            stirred_roads: BTreeSet::new(),
            has_changed: false,
        }
    }

    /// The controller shows this value. Returns whether that is a new order to a relay.
    pub fn order(&mut self, signal: SignalId, value: i64) -> bool {
        let Some(output) = self.wiring[signal.index()].output else { return false };
        let is_new = std::mem::replace(&mut self.ordered[signal.index()], value) != value;
        self.stirred.extend(is_new.then_some(Part::Relay(output)));
        is_new
    }

    pub fn feel_input(&mut self, input: InputId, active: bool) {
        self.ordered[input.index()] = active.into();
        self.feel(input.index(), active);
    }

    fn feel(&mut self, signal: usize, active: bool) {
        if std::mem::replace(&mut self.felt[signal], active.into()) != i64::from(active) {
            self.has_changed |= self.wiring[signal].is_watched;
            self.stirred.extend(&self.wiring[signal].readers);
        }
    }

    pub fn tamper(&mut self, points: usize, now: Time) {
        self.move_blades(points, |blades| blades.force_half_way(now));
        self.stirred.insert(Part::Points(points));
        self.has_changed = true;
    }

    pub fn set_fault(&mut self, fault: Fault, present: bool) {
        self.faults.retain(|&other| other != fault);
        self.faults.extend(present.then_some(fault));
        self.stirred.extend(match fault {
            Fault::Welded(output) | Fault::DeadRelay(output) => Some(Part::Relay(output)),
            Fault::Jammed(points) => Some(Part::Points(points)),
            _ => None,
        });
    }

    pub fn next_event(&self) -> Option<Time> {
        self.throws.next_due().into_iter().chain(self.contacts.next_due()).min()
    }

    pub fn update(&mut self, rig: &Rig, wires: &mut Wires) {
        while let Some(points) = self.throws.pop_due(wires.now) {
            self.stirred.insert(Part::Points(points));
        }
        while let Some(circuit) = self.contacts.pop_due(wires.now) {
            self.made[circuit] ^= true;
            self.stirred.insert(Part::Circuit(circuit));
        }
        while let Some(part) = self.stirred.pop_first() {
            match part {
                Part::Relay(output) => self.work_relay(rig, output),
                Part::Points(points) => self.work_points(rig, points, wires),
                Part::Circuit(circuit) => self.work_circuit(rig, circuit, wires),
                Part::Road(road) => _ = self.stirred_roads.insert(road),
            }
        }
    }

    fn work_relay(&mut self, rig: &Rig, output: usize) {
        let [welded, dead] =
            [Fault::Welded, Fault::DeadRelay].map(|fault| self.faults.contains(&fault(output)));
        let signal = rig.outputs[output].signal.index();
        self.feel(signal, welded || (self.ordered[signal] != 0 && !dead));
    }

    fn work_points(&mut self, rig: &Rig, index: usize, wires: &mut Wires) {
        let points = &rig.layout.points[index];
        let drive = match points.drives.each_ref().map(|drive| drive.holds(&self.felt)) {
            _ if self.faults.contains(&Fault::Jammed(index)) => None,
            [true, false] => Some(Lie::Normal),
            [false, true] => Some(Lie::Reverse),
            _ => None,
        };
        self.move_blades(index, |blades| blades.drive(wires.now, drive));
        for (lie, input) in [Lie::Normal, Lie::Reverse].into_iter().zip(points.detectors) {
            if self.wiring[input.index()].points == Some(index) {
                wires.sense(input, self.blades[index].lie() == Some(lie));
            }
        }
    }

    fn move_blades(&mut self, points: usize, change: impl FnOnce(&mut Blades)) {
        let blades = &mut self.blades[points];
        let before = blades.lie();
        change(blades);
        self.has_changed |= blades.lie() != before;
        self.unhomed += usize::from(blades.lie().is_none());
        self.unhomed -= usize::from(before.is_none());
        match blades.home_at() {
            Some(due) => self.throws.start(points, due),
            None => self.throws.stop(points),
        }
    }

    fn work_circuit(&mut self, rig: &Rig, index: usize, wires: &mut Wires) {
        let (circuit, made) = (&rig.layout.circuits[index], self.made[index]);
        if circuit.when.holds(&self.felt) == made {
            self.contacts.stop(index);
        } else if self.contacts.due(index).is_none() {
            self.contacts.start(index, wires.now + if made { circuit.drop } else { circuit.pick });
        }
        let is_its_own = self.wiring[circuit.input.index()].circuit == Some(index);
        if is_its_own && wires.get(circuit.input).by_circuit != made {
            wires.work(circuit.input, |wire| wire.by_circuit = made);
        }
    }
}
