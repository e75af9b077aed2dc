//! The station guard: trains whose cables the points have joined are all braked.

use educe::Educe;
use serde::{Deserialize, Serialize};

use super::{Context, Reason, Timer};
use crate::rig::station::{Cable, Station as Spec};

pub fn timers(spec: &Spec) -> usize {
    spec.cables.len()
}

#[derive(Educe, Debug, Serialize, Deserialize)]
#[educe(Clone)]
pub struct Station {
    /// By cable.
    pub brakes: Vec<Option<Reason>>,
    /// Room to work in, by cable: the one it is joined through, and two of the occupied ones there.
    joined_to: Vec<usize>,
    occupied: Vec<[Option<usize>; 2]>,
}

impl Station {
    pub fn new(spec: &Spec) -> Self {
        let cables = spec.cables.len();
        Self {
            brakes: vec![None; cables],
            joined_to: vec![0; cables],
            occupied: vec![[None; 2]; cables],
        }
    }

    pub fn evaluate(&mut self, spec: &Spec, cx: &mut impl Context) {
        self.join(spec, cx);
        for (index, cable) in spec.cables.iter().enumerate() {
            let cause = self.cause(spec, index, cx);
            let released = cx.held_for(
                Timer(index),
                cause.is_none() && self.brakes[index].is_some(),
                spec.release,
            );
            if released {
                cx.stop(Timer(index));
            }
            self.brakes[index] = cause.or(self.brakes[index].filter(|_| !released));
            cx.show_if(cable.brake, self.brakes[index]);
        }
    }

    fn root(&self, mut cable: usize) -> usize {
        while self.joined_to[cable] != cable {
            cable = self.joined_to[cable];
        }
        cable
    }

    fn join(&mut self, spec: &Spec, cx: &impl Context) {
        self.joined_to.iter_mut().zip(0..).for_each(|(joined_to, own)| *joined_to = own);
        for (index, cable) in spec.cables.iter().enumerate() {
            for (track, _) in cable.leads_to.iter().filter(|lead| cx.holds(&lead.1)) {
                let (own, other) = (self.root(index), self.root(*track));
                self.joined_to[own.max(other)] = own.min(other);
            }
        }
        self.occupied.fill([None; 2]);
        for (index, _) in spec.cables.iter().enumerate().filter(|(_, cable)| is_occupied(cable, cx))
        {
            let root = self.root(index);
            self.occupied[root] = [Some(index), self.occupied[root][0]];
        }
    }

    fn cause(&self, spec: &Spec, index: usize, cx: &impl Context) -> Option<Reason> {
        let cable = &spec.cables[index];
        if !is_occupied(cable, cx) {
            return None;
        }
        let other =
            self.occupied[self.root(index)].into_iter().flatten().find(|&other| other != index);
        match cable.leads_to.iter().filter(|lead| cx.holds(&lead.1)).count() {
            0 if cable.length.is_some() => Some(Reason::LeadsNowhere),
            2.. => Some(Reason::LeadsToTwo),
            _ if cx.holds_or(cable.crowded.as_ref(), false) => Some(Reason::Crowded),
            _ => other.map(|other| Reason::JoinedTo(spec.cables[other].brake)),
        }
    }
}

fn is_occupied(cable: &Cable, cx: &impl Context) -> bool {
    cx.holds(&cable.presence) || cx.holds_or(cable.crowded.as_ref(), false)
}
