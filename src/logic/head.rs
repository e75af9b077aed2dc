//! A counting head: turns its pedals' moments into passes, and into doubts.

use serde::{Deserialize, Serialize};

use super::{Context, Moment, Phase, Reason, Timer};
use crate::rig::counter::Head as Spec;
use crate::signal::InputId;
use crate::units::{Span, Time};

pub const TIMERS: usize = 1;
const GLITCH_HOLD: Timer = Timer(0);
pub const GLITCH_HOLD_TIME: Span = Span::secs(5);

/// A wheel that outran the bounce of its pedals cannot be followed this soon by one going the other way.
const QUICKEST_TURN: Span = Span::secs(5);

// The contacts' bits, in the order of `contacts`.
const FIRST: u8 = 1;
const SECOND: u8 = 2;
const COUNTING: u8 = FIRST | SECOND;
const HEAVY: u8 = 4;

pub fn contacts(spec: &Spec) -> [Option<InputId>; 3] {
    [Some(spec.first), spec.second, spec.heavy]
}

/// What a head tells its sections.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Sighting {
    /// A wheel is on the head; for a pair, with the way it is going.
    Arrival {
        forward: Option<bool>,
    },
    Pass {
        forward: bool,
    },
    /// A slow rock that did not reach every pedal.
    DoubtfulRock,
    /// A slow rock that reached every pedal. `forward` is the way that the wheel came.
    TurnedBack {
        forward: bool,
    },
    Glitch,
    /// No glitch for `GLITCH_HOLD_TIME`.
    Calm,
    Fault(Reason),
    Activity(Activity),
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Activity {
    /// A wheel may be on the head.
    pub wheel: bool,
    /// Something is on a pedal, if only a boot.
    pub pedal: bool,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct State {
    down: u8,
    /// One wheel's time on a pair, from rest to rest.
    passage: Option<Passage>,
    /// The heavy pedal is down, and no counting pedal has been yet.
    heavy_alone: bool,
    glitches: u32,
    told: Activity,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
struct Passage {
    entered_by: u8,
    touched_both: bool,
    /// By the heavy pedal, or for want of one. Otherwise it is a boot.
    is_wheel: bool,
    /// The order of the pedals is not known, so it counts nothing.
    blind: bool,
    /// One pedal changed while the other bounced. That fits a fast pass, and nothing else.
    overlapped: bool,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
struct LastPass {
    began: Time,
    forward: bool,
    overlapped: bool,
    /// Too quick to have turned back.
    was_quick: bool,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Head {
    index: u32,
    pub state: State,
    passage_began: Time,
    heavy_pressed: Time,
    last_pass: Option<LastPass>,
    forward: i64,
    backward: i64,
}

impl State {
    /// As it would be if the head's pair were listed the other way round.
    pub fn mirrored(&self) -> Self {
        let swap = |bits: u8| bits & !COUNTING | (bits & FIRST) << 1 | (bits & SECOND) >> 1;
        let passage =
            self.passage.map(|passage| Passage { entered_by: swap(passage.entered_by), ..passage });
        Self { down: swap(self.down), passage, ..self.clone() }
    }
}

impl Head {
    pub fn new(index: usize, spec: &Spec, down: u8) -> Self {
        let blind = Passage {
            entered_by: 0,
            touched_both: true,
            is_wheel: false,
            blind: true,
            overlapped: false,
        };
        let passage = (spec.second.is_some() && down & COUNTING != 0).then_some(blind);
        Self {
            index: index as u32,
            state: State { down, passage, ..State::default() },
            passage_began: Time::ZERO,
            heavy_pressed: Time::ZERO,
            last_pass: None,
            forward: 0,
            backward: 0,
        }
    }

    pub fn evaluate(&mut self, spec: &Spec, cx: &mut impl Context, seen: &mut Vec<Sighting>) {
        if cx.phase(GLITCH_HOLD) == Phase::Elapsed {
            cx.stop(GLITCH_HOLD);
            self.state.glitches = 0;
            seen.push(Sighting::Calm);
        }
        while let Some(moment) = cx.next_moment(0) {
            if moment.overlapping != 0 && moment.length() > spec.longest_bounce {
                seen.push(Sighting::Fault(Reason::OrderUnknown(self.index)));
            }
            if moment.glitched != 0 {
                self.glitch(spec, moment, cx, seen);
            }
            if let Some(forward) = self.change(spec, moment, cx, seen) {
                self.pass(spec, forward, cx, seen);
            }
        }

        let unrest = cx.unrest(0);
        if let Some(reason) = unrest.fault(|| contacts(spec)) {
            seen.push(Sighting::Fault(reason));
        }

        let moving = self.state.down | unrest.stirring;
        let deciding = if spec.heavy.is_some() { HEAVY } else { COUNTING };
        let wheel =
            moving & deciding != 0 || self.state.passage.is_some_and(|passage| passage.is_wheel);
        let activity = Activity { wheel, pedal: moving != 0 };
        if std::mem::replace(&mut self.state.told, activity) != activity {
            seen.push(Sighting::Activity(activity));
        }
        cx.heed_stirring(0, !(activity.wheel && activity.pedal));
    }

    /// A glitch from rest may be a wheel too fast for the debounce.
    #[cold]
    fn glitch(
        &mut self,
        spec: &Spec,
        moment: Moment,
        cx: &mut impl Context,
        seen: &mut Vec<Sighting>,
    ) {
        let down = self.state.down;
        let weighed = spec.heavy.is_none() || (down | moment.pressed) & HEAVY != 0;
        let suspect = match weighed {
            true if down & COUNTING == 0 => COUNTING,
            true => 0,
            false => HEAVY,
        };
        let glitches = (moment.glitched & suspect).count_ones();
        if glitches > 0 {
            self.state.glitches = (self.state.glitches + glitches).min(spec.glitch_limit);
            cx.start(GLITCH_HOLD, cx.now() + GLITCH_HOLD_TIME);
            seen.push(Sighting::Glitch);
            if self.state.glitches == spec.glitch_limit {
                seen.push(Sighting::Fault(Reason::Glitches(self.index)));
            }
        }
    }

    /// If it completes a pass: whether that is forward.
    #[inline(always)]
    fn change(
        &mut self,
        spec: &Spec,
        moment: Moment,
        cx: &mut impl Context,
        seen: &mut Vec<Sighting>,
    ) -> Option<bool> {
        let before = self.state.down;
        let after = (before | moment.pressed) & !moment.released;
        self.state.down = after;
        if spec.heavy.is_some() {
            self.heavy_pedal(spec, before, moment, seen);
        }
        if spec.second.is_some() {
            return self.pair(spec, before, moment, cx, seen);
        }
        // As in the patent, whose two contacts are in parallel: both must be open.
        let all = if spec.heavy.is_some() { FIRST | HEAVY } else { FIRST };
        (after == all && before != all).then(|| {
            seen.push(Sighting::Arrival { forward: None });
            true
        })
    }

    /// A wheel that works the heavy pedal alone has rocked, or the counting pedals missed it.
    #[inline(never)]
    fn heavy_pedal(&mut self, spec: &Spec, before: u8, moment: Moment, seen: &mut Vec<Sighting>) {
        if moment.pressed & HEAVY != 0 {
            (self.state.heavy_alone, self.heavy_pressed) = (true, moment.date);
            seen.push(Sighting::Arrival { forward: None });
        }
        let counting =
            if spec.second.is_some() { before | self.state.down } else { self.state.down };
        if counting & COUNTING != 0 && (spec.second.is_some() || self.state.down & HEAVY != 0) {
            self.state.heavy_alone = false;
        }
        if moment.released & HEAVY != 0 && std::mem::take(&mut self.state.heavy_alone) {
            self.rock(spec, moment.date - self.heavy_pressed, None, seen);
        }
    }

    #[inline(always)]
    fn pair(
        &mut self,
        spec: &Spec,
        before: u8,
        moment: Moment,
        cx: &mut impl Context,
        seen: &mut Vec<Sighting>,
    ) -> Option<bool> {
        let weighed = spec.heavy.is_none() || (before | self.state.down) & HEAVY != 0;
        let (before, after) = (before & COUNTING, self.state.down & COUNTING);
        if before == 0 && after != 0 {
            self.passage_began = moment.date;
            self.state.passage = Some(Passage {
                entered_by: after,
                touched_both: false,
                is_wheel: false,
                blind: false,
                overlapped: false,
            });
        }
        let passage = self.state.passage.as_mut()?;

        let at_once = before ^ after == COUNTING;
        passage.blind |= at_once;
        passage.overlapped |= before != after && moment.overlapping & COUNTING == COUNTING;
        passage.touched_both |= after == COUNTING;
        if weighed && !passage.is_wheel {
            passage.is_wheel = true;
            let forward = (!passage.blind).then_some(passage.entered_by == FIRST);
            seen.push(Sighting::Arrival { forward });
        }
        // One that was blind from the start has its sections disturbed already.
        if passage.blind && passage.is_wheel && (at_once || passage.entered_by != 0) {
            seen.push(Sighting::Fault(Reason::BothPedalsAtOnce(self.index)));
        }

        let passage = *passage;
        if after != 0 {
            return None;
        }
        self.state.passage = None;
        match (passage.blind, passage.entered_by != before, passage.is_wheel) {
            (false, true, true) => {
                self.compare_with_the_last_pass(spec, passage, cx, seen);
                return Some(passage.entered_by == FIRST);
            }
            (false, true, false) => {
                seen.push(Sighting::Fault(Reason::PassWithoutHeavy(self.index)))
            }
            (false, false, true) => {
                self.rock(spec, moment.date - self.passage_began, Some(passage), seen)
            }
            (false, false, false) | (true, ..) => {}
        }
        None
    }

    /// Spikes before both edges of a pedal can turn a fast pass round. Its neighbour then disagrees,
    /// and a first wheel holds its sections like a glitch until it has one.
    #[inline(always)]
    fn compare_with_the_last_pass(
        &mut self,
        spec: &Spec,
        passage: Passage,
        cx: &mut impl Context,
        seen: &mut Vec<Sighting>,
    ) {
        let (began, forward, overlapped) =
            (self.passage_began, passage.entered_by == FIRST, passage.overlapped);
        let was_quick = cx.now() - began < spec.reversal_time;
        let last = self.last_pass.replace(LastPass { began, forward, overlapped, was_quick });
        match last.filter(|last| began - last.began < QUICKEST_TURN) {
            Some(last) if last.forward != forward && (last.overlapped || overlapped) => {
                seen.push(Sighting::Fault(Reason::OrderUnknown(self.index)))
            }
            // A slow wheel may be of another train.
            last if overlapped && last.is_none_or(|last| !last.was_quick) => {
                cx.start(GLITCH_HOLD, cx.now() + QUICKEST_TURN);
                seen.push(Sighting::Glitch);
            }
            Some(last) if last.overlapped && self.state.glitches == 0 => {
                cx.stop(GLITCH_HOLD);
                seen.push(Sighting::Calm);
            }
            _ => {}
        }
    }

    fn pass(
        &mut self,
        spec: &Spec,
        forward: bool,
        cx: &mut impl Context,
        seen: &mut Vec<Sighting>,
    ) {
        let (signal, total) = if forward {
            (spec.forward, &mut self.forward)
        } else {
            (spec.backward, &mut self.backward)
        };
        *total += 1;
        cx.show_number(signal, *total);
        seen.push(Sighting::Pass { forward });
    }

    /// Without a `passage`, the wheel worked only the heavy pedal.
    #[cold]
    fn rock(&self, spec: &Spec, lasted: Span, passage: Option<Passage>, seen: &mut Vec<Sighting>) {
        seen.push(match passage {
            _ if lasted < spec.reversal_time => Sighting::Fault(Reason::QuickRock(self.index)),
            Some(Passage { overlapped: true, .. }) => {
                Sighting::Fault(Reason::OrderUnknown(self.index))
            }
            Some(Passage { touched_both: true, entered_by, .. }) => {
                Sighting::TurnedBack { forward: entered_by == FIRST }
            }
            _ => Sighting::DoubtfulRock,
        });
    }
}
