//! Brakes all trains whose cables the points have joined.

use educe::Educe;

use super::spec::{Cable, Station as Spec};
use crate::logic::kit::*;

reasons! {
    JOINED_TO = "the points join it to {block}, which has a train";
    CROWDED = "two trains are on its cable";
    LEADS_NOWHERE = "it leads to no track";
    LEADS_TO_TWO = "it seems to lead to two tracks";
}

#[derive(Educe, Debug, Serialize, Deserialize)]
#[educe(Clone, Hash)]
pub struct State {
    /// By cable.
    brakes: Vec<Option<Reason>>,
    /// Room to work in, by cable: the one it is joined through, and two of the occupied ones there.
    #[educe(Hash(ignore))]
    joined_to: Vec<usize>,
    #[educe(Hash(ignore))]
    occupied: Vec<[Option<usize>; 2]>,
}

impl State {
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
            0 if cable.length.is_some() => Some(LEADS_NOWHERE),
            2.. => Some(LEADS_TO_TWO),
            _ if cx.holds_or(cable.crowded.as_ref(), false) => Some(CROWDED),
            _ => other.map(|other| JOINED_TO.about(spec.cables[other].brake)),
        }
    }
}

fn is_occupied(cable: &Cable, cx: &impl Context) -> bool {
    cx.holds(&cable.presence) || cx.holds_or(cable.crowded.as_ref(), false)
}
