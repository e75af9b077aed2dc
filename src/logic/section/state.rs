//! Counts the passes of a section's heads, and decides when it may be called clear.

use std::hash::{Hash, Hasher};

use educe::Educe;

use super::notes::*;
use super::spec::Section as Spec;
use crate::logic::kit::*;
use crate::logic::sighting::{Activity, Sighting};
use crate::wiring::board::GEAR_PERIOD;

pub const TIMERS: usize = 2;
const DELAY: Timer = Timer(0);
const AUTOMATIC_RESET: Timer = Timer(1);

/// In the order of a section's `states`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Aspect {
    Clear,
    Occupied,
    Caution,
    Disturbed,
}

/// What the section knows of one of its heads.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
struct End {
    activity: Activity,
    glitched: bool,
    /// A wheel may have been missed here, and no complete pass has been seen since.
    doubted: bool,
    /// A wheel from outside turned back here, and no pass has followed. A pedal that dies under a
    /// wheel that goes in gives the same edges.
    turned_back: bool,
    /// Axles in less axles out, in this movement.
    net: i64,
}

/// After a doubtful rock, one uncounted wheel may be inside. Its own train can go to and fro
/// for ever with a true count, so only a train from another side is a sweep.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
enum Stray {
    #[default]
    None,
    Anywhere,
    /// The rest of its train has left by this end.
    Behind(usize),
}

/// The second channel. A section without a commutator always has it agreeing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Mechanism {
    #[default]
    Agrees,
    Behind,
    Homing,
    Offline,
}

#[derive(Educe, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[educe(Clone)]
pub struct State {
    ends: Vec<End>,
    axles: i64,
    disturbed: Option<Reason>,
    /// A wheel has touched a head since the section was last clear or at caution.
    moving: bool,
    /// The patent's guard relay: the count has reached `min_axles` in this movement.
    guard: bool,
    sweeps_owed: u32,
    stray: Stray,
    declared_empty: bool,
    reset_armed: bool,
    counted_in: bool,
    key: Key,
    pub mechanism: Mechanism,
}

impl State {
    pub fn new(spec: &Spec) -> Self {
        let ends = vec![End::default(); spec.ends.len()];
        Self { ends, disturbed: Some(reason::STARTED), ..Self::default() }
    }

    /// Returns whether the section must be evaluated for it.
    #[inline]
    pub fn observe(
        &mut self,
        spec: &Spec,
        end: usize,
        sighting: Sighting,
        cx: &mut impl Context,
    ) -> bool {
        // In the middle of a train, the pedals matter only to the automatic reset.
        let is_under_a_train = self.moving && self.axles > 0 && !self.reset_armed;
        let inwards = |forward| forward == spec.ends[end].forward_is_in;
        match sighting {
            Sighting::Arrival { forward } => {
                // A wheel still on another head is not counted yet, and may be the one that is felt.
                let mut others = self.ends.iter().enumerate().filter(|(other, _)| *other != end);
                if self.axles == 0
                    && forward.is_some_and(|forward| !inwards(forward))
                    && !(self.moving && others.any(|(_, other)| other.activity.wheel))
                {
                    self.disturb(TOUCHED_FROM_INSIDE.about(spec.ends[end].signal));
                }
                self.moving = true;
            }
            Sighting::Pass { forward } => {
                let step = if inwards(forward) { 1 } else { -1 };
                self.axles += step;
                self.ends[end].net += step;
                (self.ends[end].doubted, self.ends[end].turned_back) = (false, false);
                self.counted_in |= step > 0;
                self.reset_armed = step < 0 && spec.reset_after.is_some();
                if spec.commutator && self.mechanism == Mechanism::Agrees {
                    self.mechanism = Mechanism::Behind;
                }
                cx.note(if step > 0 { AXLE_IN } else { AXLE_OUT }, Detail::None);
            }
            Sighting::DoubtfulRock => self.doubt(end),
            Sighting::TurnedBack { forward } => self.ends[end].turned_back |= inwards(forward),
            Sighting::Glitch => self.ends[end].glitched = true,
            Sighting::Calm => self.ends[end].glitched = false,
            Sighting::Fault(reason) => self.disturb(reason),
            Sighting::Activity(activity) => self.ends[end].activity = activity,
        }
        !(is_under_a_train && matches!(sighting, Sighting::Arrival { .. } | Sighting::Activity(_)))
    }

    /// An uncounted wheel may have come in at this end.
    fn doubt(&mut self, end: usize) {
        (self.ends[end].doubted, self.ends[end].turned_back) = (true, false);
        self.sweeps_owed = self.sweeps_owed.max(1);
        self.stray = Stray::Anywhere;
    }

    /// The first cause is the one kept: the later ones mostly follow from it.
    pub fn disturb(&mut self, reason: Reason) {
        if matches!(self.disturbed, None | Some(reason::STARTED)) {
            self.disturbed = Some(reason);
        }
    }

    pub fn evaluate(&mut self, spec: &Spec, cx: &mut impl Context) {
        // Judged here, once for all the passes of an instant, so that their order cannot matter.
        if self.axles < 0 {
            self.disturb(BELOW_ZERO);
        }
        if spec.commutator && self.axles >= GEAR_PERIOD {
            self.disturb(GEAR_FULL);
        }
        self.guard |= self.axles >= spec.min_axles.into();
        self.reset_armed &= !std::mem::take(&mut self.counted_in);
        // The rest of its train has left by another head, so that wheel did not really turn back.
        while self.axles == 0
            && self.guard
            && let Some(end) = self.ends.iter().position(|end| end.turned_back)
        {
            self.doubt(end);
        }

        let pressed = self.key.pressed(spec.key.as_ref(), cx);
        if let Some(reason) = cx.input_in_doubt() {
            self.disturb(reason);
        } else if pressed && let Err(reason) = self.reset(spec, RESET_BY_KEY, cx) {
            cx.note(RESET_REFUSED, Detail::Cause(reason));
        }

        if self.disturbed.is_some() {
            self.forget_the_movement();
        }
        let may_end = self.moving && self.disturbed.is_none() && self.obstacle(spec).is_none();
        if cx.held_for(DELAY, may_end, spec.clear_delay) {
            cx.stop(DELAY);
            self.end_movement(spec);
        }

        if let Some(after) = spec.reset_after {
            let still = self.ends.iter().all(|end| !end.activity.pedal);
            if cx.held_for(
                AUTOMATIC_RESET,
                self.reset_armed && still && self.mechanism != Mechanism::Offline,
                after,
            ) {
                cx.stop(AUTOMATIC_RESET);
                self.restart(spec, RESET_BY_TIMER, cx);
            }
        }
        self.show(spec, cx);
    }

    /// `by` is one of the `RESETS`.
    pub fn reset(&mut self, spec: &Spec, by: Reason, cx: &mut impl Context) -> Answer {
        if let Some(head) = self.head_where(spec, |end| end.activity.pedal) {
            return Err(PEDAL_DOWN.about(head));
        }
        if let Some(reason) = cx.input_in_doubt() {
            return Err(reason);
        }
        if self.mechanism == Mechanism::Offline {
            return Err(reason::BOARD_OFFLINE);
        }
        if by != RESET_AS_EMPTY && self.aspect(spec).0 == Aspect::Clear {
            return Err(ALREADY_CLEAR);
        }
        self.restart(spec, by, cx);
        Ok(())
    }

    fn restart(&mut self, spec: &Spec, by: Reason, cx: &mut impl Context) {
        let mut ends = std::mem::take(&mut self.ends);
        ends.fill(End::default());
        let declared_empty = by == RESET_AS_EMPTY;
        let sweeps_owed = if declared_empty { 0 } else { spec.sweeps };
        *self = Self { ends, key: self.key, sweeps_owed, declared_empty, ..Self::default() };
        if spec.commutator {
            self.mechanism = Mechanism::Homing;
        }
        cx.note(by, Detail::None);
    }

    /// Only a reset follows a disturbance, so these no longer matter; kept, they would multiply the verifier's states.
    fn forget_the_movement(&mut self) {
        self.ends
            .iter_mut()
            .for_each(|end| (end.net, end.doubted, end.turned_back) = (0, false, false));
        (self.moving, self.guard, self.declared_empty, self.sweeps_owed, self.stray) =
            (false, false, false, 0, Stray::None);
    }

    pub fn forget_reversals(&mut self) {
        self.ends.iter_mut().for_each(|end| end.turned_back = false);
    }

    /// By end: axles in less axles out, in this movement.
    pub fn nets(&self) -> impl Iterator<Item = i64> {
        self.ends.iter().map(|end| end.net)
    }

    /// All of its state that concerns one end.
    pub fn hash_end(&self, end: usize, to: &mut impl Hasher) {
        (self.ends[end], self.stray == Stray::Behind(end)).hash(to);
    }

    /// All the rest. With `merges`, a commutator that agrees with axles inside counts as behind.
    pub fn hash_shared(&self, merges: bool, to: &mut impl Hasher) {
        let Self {
            ends: _,
            axles,
            disturbed,
            moving,
            guard,
            sweeps_owed,
            stray,
            declared_empty: _,
            reset_armed,
            counted_in,
            key,
            mechanism,
        } = self;
        // These differ only in the reason that is shown, as `declared_empty` does.
        let mechanism = match *mechanism {
            Mechanism::Homing => Mechanism::Behind,
            Mechanism::Agrees if merges && *axles != 0 => Mechanism::Behind,
            other => other,
        };
        (axles, disturbed, moving, guard, sweeps_owed, *stray == Stray::Anywhere).hash(to);
        (reset_armed, counted_in, key, mechanism).hash(to);
    }

    fn head_where(&self, spec: &Spec, test: impl Fn(&End) -> bool) -> Option<SignalId> {
        self.ends.iter().position(test).map(|end| spec.ends[end].signal)
    }

    /// What keeps the section occupied, apart from `clear_delay`.
    #[inline(always)]
    fn obstacle(&self, spec: &Spec) -> Option<Reason> {
        if self.axles != 0 { Some(AXLES_INSIDE) } else { self.obstacle_at_zero(spec) }
    }

    fn obstacle_at_zero(&self, spec: &Spec) -> Option<Reason> {
        let unguarded = self.moving && !self.guard && self.sweeps_owed == 0;
        (self.head_where(spec, |end| end.activity.wheel).map(|head| PEDAL_DOWN.about(head)))
            .or_else(|| {
                self.head_where(spec, |end| end.doubted).map(|head| DOUBTFUL_ROCK.about(head))
            })
            .or_else(|| {
                self.head_where(spec, |end| end.glitched).map(|head| RECENT_GLITCH.about(head))
            })
            .or(unguarded.then_some(TOO_FEW_AXLES))
            .or(match self.mechanism {
                Mechanism::Agrees => None,
                Mechanism::Behind => Some(GEAR_BEHIND),
                Mechanism::Homing | Mechanism::Offline => Some(GEAR_HOMING),
            })
    }

    /// The count is back at zero and all is quiet: a train has gone through, or backed out.
    fn end_movement(&mut self, spec: &Spec) {
        let went_through: i64 = self.ends.iter().map(|end| end.net.max(0)).sum();
        if self.guard && went_through >= spec.min_axles.max(1).into() {
            let mut exits = (0..self.ends.len()).filter(|&end| self.ends[end].net < 0);
            let only_exit = exits.next().filter(|_| exits.next().is_none());
            let swept = match self.stray {
                Stray::None => true,
                Stray::Anywhere => false,
                Stray::Behind(end) => self.ends[end].net <= 0,
            };
            self.sweeps_owed = self.sweeps_owed.saturating_sub(swept.into());
            self.stray =
                if swept { Stray::None } else { only_exit.map_or(Stray::Anywhere, Stray::Behind) };
        } else if went_through > 0 && self.stray != Stray::None {
            self.stray = Stray::Anywhere;
        } else if spec.in_and_out && self.guard && self.stray == Stray::None {
            self.sweeps_owed = self.sweeps_owed.saturating_sub(1);
        }
        self.ends.iter_mut().for_each(|end| (end.net, end.turned_back) = (0, false));
        (self.moving, self.guard, self.reset_armed, self.declared_empty) =
            (false, false, false, false);
    }

    #[inline(always)]
    fn aspect(&self, spec: &Spec) -> (Aspect, Reason) {
        if let Some(reason) = self.disturbed {
            return (Aspect::Disturbed, reason);
        }
        if let Some(reason) = self.obstacle(spec).or(self.moving.then_some(CLEAR_DELAY)) {
            return (Aspect::Occupied, reason);
        }
        match (self.sweeps_owed, self.stray) {
            (0, _) if self.declared_empty => (Aspect::Clear, DECLARED_EMPTY),
            (0, _) => (Aspect::Clear, COUNTED_OUT),
            (_, Stray::None) if self.ends.len() == 1 && !spec.in_and_out => {
                (Aspect::Caution, CANNOT_BE_SWEPT)
            }
            (1, Stray::None) => (Aspect::Caution, SWEEP_OWED),
            (owed, Stray::None) => (Aspect::Caution, SWEEPS_OWED.numbered(owed)),
            _ if self.ends.len() == 1 && self.stray != Stray::None => {
                (Aspect::Caution, STRAY_WHEEL_IN_DEAD_END)
            }
            (_, Stray::Anywhere) => (Aspect::Caution, STRAY_WHEEL),
            (_, Stray::Behind(end)) => {
                (Aspect::Caution, STRAY_WHEEL_BEHIND.about(spec.ends[end].signal))
            }
        }
    }

    fn show(&self, spec: &Spec, cx: &mut impl Context) {
        let ((shown, reason), signals) = (self.aspect(spec), spec.states().map(|state| state.1));
        cx.show_number(spec.axles, self.axles);
        if let Some(vacant) = spec.vacant {
            let is_free = matches!(shown, Aspect::Clear | Aspect::Caution);
            cx.show(vacant, is_free && self.stray == Stray::None, Reason::NONE);
        }
        // Only one is ever true, so if that is right, all are.
        if !cx.is_showing(signals[shown as usize], 1, reason) {
            for (aspect, signal) in signals.into_iter().enumerate() {
                cx.show_if(signal, (aspect == shown as usize).then_some(reason));
            }
        }
    }
}
