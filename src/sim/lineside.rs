//! What the rig's outputs work: relays, point blades, signals, brakes and other circuits.

use super::wires::Wires;
use crate::action::fault::Fault;
use crate::condition::Condition;
use crate::layout::lineside::Turnout;
use crate::logic::points::Lie;
use crate::rig::Rig;
use crate::signal::InputId;
use crate::units::{Span, Time};

#[derive(Clone, Copy, Debug)]
pub struct Blades {
    /// Nanoseconds of travel from normal.
    travel: u64,
    full: u64,
    since: Time,
    moving_to: Option<Lie>,
}

impl Blades {
    pub fn lie(&self) -> Option<Lie> {
        match self.travel {
            _ if self.moving_to.is_some() => None,
            0 => Some(Lie::Normal),
            travel => (travel == self.full).then_some(Lie::Reverse),
        }
    }

    /// Where a wheel goes, even if the blades are not home.
    pub fn leads_to_branch(&self) -> bool {
        2 * self.travel > self.full
    }

    fn left_to_go(&self, to: Lie) -> Span {
        Span(if to == Lie::Normal { self.travel } else { self.full - self.travel })
    }

    fn update(&mut self, now: Time, drive: Option<Lie>) {
        if let Some(to) = self.moving_to {
            let Span(gone) = (now - self.since).min(self.left_to_go(to));
            self.travel = if to == Lie::Normal { self.travel - gone } else { self.travel + gone };
        }
        (self.since, self.moving_to) = (now, drive.filter(|&to| self.left_to_go(to) > Span::ZERO));
    }
}

#[derive(Clone, Copy, Debug, Default)]
struct Coil {
    up: bool,
    moves_at: Option<Time>,
}

#[derive(Clone)]
pub struct Lineside {
    /// By signal: the relays as they really are, and the inputs' wires. The rest stays zero.
    pub felt: Vec<i64>,
    pub blades: Vec<Blades>,
    pub faults: Vec<Fault>,
    /// As `felt`, but with every relay as the controller orders it.
    pub ordered: Vec<i64>,
    coils: Vec<Coil>,
    /// By signal: it is an output, or some condition of the layout names it.
    watched: Vec<bool>,
    /// Something has changed that a driver may care about.
    pub has_changed: bool,
}

impl Lineside {
    pub fn new(rig: &Rig) -> Self {
        let blades = |points: &Turnout| {
            let Span(full) = points.throw_time;
            Blades { travel: full * points.lies as u64, full, since: Time::ZERO, moving_to: None }
        };
        let felt = vec![0; rig.signals.len()];
        let mut watched = vec![false; rig.signals.len()];
        let circuits = rig.layout.circuits.iter().map(|circuit| &circuit.when);
        let named = rig.layout.obeyed().chain(circuits).flat_map(Condition::signals);
        let outputs = rig.outputs.iter().map(|output| output.signal);
        named.chain(outputs).for_each(|signal| watched[signal.index()] = true);
        Self {
            blades: rig.layout.points.iter().map(blades).collect(),
            faults: Vec::new(),
            ordered: felt.clone(),
            coils: rig
                .layout
                .circuits
                .iter()
                .map(|circuit| Coil { up: circuit.when.holds(&felt), moves_at: None })
                .collect(),
            felt,
            watched,
            has_changed: false,
        }
    }

    /// Returns whether any output has changed.
    pub fn ask(&mut self, rig: &Rig, shown: &[i64]) -> bool {
        rig.outputs.iter().fold(false, |changed, output| {
            let signal = output.signal.index();
            (std::mem::replace(&mut self.ordered[signal], shown[signal]) != shown[signal]) | changed
        })
    }

    pub fn feel_input(&mut self, input: InputId, active: bool) {
        self.ordered[input.index()] = active.into();
        self.feel(input.index(), active);
    }

    fn feel(&mut self, signal: usize, active: bool) {
        let before = std::mem::replace(&mut self.felt[signal], active.into());
        self.has_changed |= before != i64::from(active) && self.watched[signal];
    }

    pub fn tamper(&mut self, points: usize, now: Time) {
        let blades = &mut self.blades[points];
        *blades = Blades { travel: blades.full / 2, since: now, moving_to: None, ..*blades };
        self.has_changed = true;
    }

    pub fn next_event(&self) -> Option<Time> {
        let blades = self
            .blades
            .iter()
            .filter_map(|blades| Some(blades.since + blades.left_to_go(blades.moving_to?)));
        blades.chain(self.coils.iter().filter_map(|coil| coil.moves_at)).min()
    }

    pub fn update(&mut self, rig: &Rig, wires: &mut Wires) {
        let now = wires.now;
        for (index, output) in rig.outputs.iter().enumerate() {
            let (welded, dead) = (
                self.faults.contains(&Fault::Welded(index)),
                self.faults.contains(&Fault::DeadRelay(index)),
            );
            let signal = output.signal.index();
            self.feel(signal, welded || (self.ordered[signal] != 0 && !dead));
        }
        for (index, (points, blades)) in rig.layout.points.iter().zip(&mut self.blades).enumerate()
        {
            let drive = match points.drives.each_ref().map(|drive| drive.holds(&self.felt)) {
                _ if self.faults.contains(&Fault::Jammed(index)) => None,
                [true, false] => Some(Lie::Normal),
                [false, true] => Some(Lie::Reverse),
                _ => None,
            };
            let before = blades.lie();
            blades.update(now, drive);
            self.has_changed |= blades.lie() != before;
            for lie in [Lie::Normal, Lie::Reverse] {
                wires.sense(points.detectors[lie as usize], blades.lie() == Some(lie));
            }
        }
        for (circuit, coil) in rig.layout.circuits.iter().zip(&mut self.coils) {
            coil.up ^= coil.moves_at.take_if(|at| *at <= now).is_some();
            let delay = if coil.up { circuit.drop } else { circuit.pick };
            coil.moves_at = (circuit.when.holds(&self.felt) != coil.up)
                .then(|| coil.moves_at.unwrap_or(now + delay));
            if wires.get(circuit.input).by_circuit != coil.up {
                wires.work(circuit.input, |wire| wire.by_circuit = coil.up);
            }
        }
    }
}
