//! Turns a head's pedals' moments into passes, and into doubts.

use educe::Educe;

use super::spec::Head as Spec;
use crate::logic::kit::*;
use crate::logic::sighting::{Activity, GLITCH_HOLD_TIME, Sighting};

reasons! {
    QUICK_ROCK =
        "a wheel left {block} on the side it came from, too soon to have turned back";
    BOTH_PEDALS_AT_ONCE = "both pedals of {block} changed at one instant";
    ORDER_UNKNOWN = "noise hid the order in which the pedals of {block} changed";
    PASS_WITHOUT_HEAVY = "a wheel passed {block} without working its heavy pedal";
    GLITCHES = "repeated glitches at {block}: noise, or a train too fast for the debounce";
}

pub const TIMERS: usize = 1;
const GLITCH_HOLD: Timer = Timer(0);

/// A wheel that outran the bounce of its pedals cannot be followed this soon by one going the other way.
const QUICKEST_TURN: Span = Span::secs(5);

// The contacts' bits, in the order of the group.
const FIRST: u8 = 1;
const SECOND: u8 = 2;
const COUNTING: u8 = FIRST | SECOND;
const HEAVY: u8 = 4;

#[derive(Clone, Debug, Default, Educe, Serialize, Deserialize)]
#[educe(Hash)]
pub struct State {
    down: u8,
    /// One wheel's time on a pair, from rest to rest.
    passage: Option<Passage>,
    /// The heavy pedal is down, and no counting pedal has been yet.
    heavy_alone: bool,
    glitches: u32,
    told: Activity,
    #[educe(Hash(ignore))]
    passage_began: Time,
    #[educe(Hash(ignore))]
    heavy_pressed: Time,
    #[educe(Hash(ignore))]
    last_pass: Option<LastPass>,
    #[educe(Hash(ignore))]
    forward: i64,
    #[educe(Hash(ignore))]
    backward: i64,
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

impl State {
    /// As it would be if the head's pair were listed the other way round.
    pub fn mirrored(&self) -> Self {
        let swap = |bits: u8| bits & !COUNTING | (bits & FIRST) << 1 | (bits & SECOND) >> 1;
        let passage =
            self.passage.map(|passage| Passage { entered_by: swap(passage.entered_by), ..passage });
        Self { down: swap(self.down), passage, ..self.clone() }
    }

    pub fn new(spec: &Spec, down: u8) -> Self {
        let blind = Passage {
            entered_by: 0,
            touched_both: true,
            is_wheel: false,
            blind: true,
            overlapped: false,
        };
        let passage = (spec.second.is_some() && down & COUNTING != 0).then_some(blind);
        Self { down, passage, ..Self::default() }
    }

    pub fn evaluate(&mut self, spec: &Spec, cx: &mut impl Context) {
        if cx.phase(GLITCH_HOLD) == Phase::Elapsed {
            cx.stop(GLITCH_HOLD);
            self.glitches = 0;
            cx.tell(Sighting::Calm);
        }
        while let Some(moment) = cx.next_moment(0) {
            if moment.overlapping != 0 && moment.length() > spec.longest_bounce {
                cx.tell(Sighting::Fault(ORDER_UNKNOWN.about(spec.forward)));
            }
            if moment.glitched != 0 {
                self.glitch(spec, moment, cx);
            }
            if let Some(forward) = self.change(spec, moment, cx) {
                self.pass(spec, forward, cx);
            }
        }

        let status = cx.contact_status(0);
        if let Some(reason) = status.fault(|| [Some(spec.first), spec.second, spec.heavy]) {
            cx.tell(Sighting::Fault(reason));
        }

        let moving = self.down | status.changing;
        let deciding = if spec.heavy.is_some() { HEAVY } else { COUNTING };
        let wheel = moving & deciding != 0 || self.passage.is_some_and(|passage| passage.is_wheel);
        let activity = Activity { wheel, pedal: moving != 0 };
        if std::mem::replace(&mut self.told, activity) != activity {
            cx.tell(Sighting::Activity(activity));
        }
        cx.wake_at_first_edge(0, !(activity.wheel && activity.pedal));
    }

    /// A glitch from rest may be a wheel too fast for the debounce.
    #[cold]
    fn glitch(&mut self, spec: &Spec, moment: Moment, cx: &mut impl Context) {
        let down = self.down;
        let weighed = spec.heavy.is_none() || (down | moment.pressed) & HEAVY != 0;
        let suspect = match weighed {
            true if down & COUNTING == 0 => COUNTING,
            true => 0,
            false => HEAVY,
        };
        let glitches = (moment.glitched & suspect).count_ones();
        if glitches > 0 {
            self.glitches = (self.glitches + glitches).min(spec.glitch_limit);
            cx.start(GLITCH_HOLD, cx.now() + GLITCH_HOLD_TIME);
            cx.tell(Sighting::Glitch);
            if self.glitches == spec.glitch_limit {
                cx.tell(Sighting::Fault(GLITCHES.about(spec.forward)));
            }
        }
    }

    /// If it completes a pass: whether that is forward.
    #[inline(always)]
    fn change(&mut self, spec: &Spec, moment: Moment, cx: &mut impl Context) -> Option<bool> {
        let before = self.down;
        let after = (before | moment.pressed) & !moment.released;
        self.down = after;
        if spec.heavy.is_some() {
            self.heavy_pedal(spec, before, moment, cx);
        }
        if spec.second.is_some() {
            return self.pair(spec, before, moment, cx);
        }
        // As in the patent, whose two contacts are in parallel: both must be open.
        let all = if spec.heavy.is_some() { FIRST | HEAVY } else { FIRST };
        (after == all && before != all).then(|| {
            cx.tell(Sighting::Arrival { forward: None });
            true
        })
    }

    /// A wheel that works the heavy pedal alone has rocked, or the counting pedals missed it.
    #[inline(never)]
    fn heavy_pedal(&mut self, spec: &Spec, before: u8, moment: Moment, cx: &mut impl Context) {
        if moment.pressed & HEAVY != 0 {
            (self.heavy_alone, self.heavy_pressed) = (true, moment.timestamp);
            cx.tell(Sighting::Arrival { forward: None });
        }
        let counting = if spec.second.is_some() { before | self.down } else { self.down };
        if counting & COUNTING != 0 && (spec.second.is_some() || self.down & HEAVY != 0) {
            self.heavy_alone = false;
        }
        if moment.released & HEAVY != 0 && std::mem::take(&mut self.heavy_alone) {
            self.rock(spec, moment.timestamp - self.heavy_pressed, None, cx);
        }
    }

    #[inline(always)]
    fn pair(
        &mut self,
        spec: &Spec,
        before: u8,
        moment: Moment,
        cx: &mut impl Context,
    ) -> Option<bool> {
        let weighed = spec.heavy.is_none() || (before | self.down) & HEAVY != 0;
        let (before, after) = (before & COUNTING, self.down & COUNTING);
        if before == 0 && after != 0 {
            self.passage_began = moment.timestamp;
            self.passage = Some(Passage {
                entered_by: after,
                touched_both: false,
                is_wheel: false,
                blind: false,
                overlapped: false,
            });
        }
        let passage = self.passage.as_mut()?;

        let at_once = before ^ after == COUNTING;
        passage.blind |= at_once;
        passage.overlapped |= before != after && moment.overlapping & COUNTING == COUNTING;
        passage.touched_both |= after == COUNTING;
        if weighed && !passage.is_wheel {
            passage.is_wheel = true;
            let forward = (!passage.blind).then_some(passage.entered_by == FIRST);
            cx.tell(Sighting::Arrival { forward });
        }
        // One that was blind from the start has its sections disturbed already.
        if passage.blind && passage.is_wheel && (at_once || passage.entered_by != 0) {
            cx.tell(Sighting::Fault(BOTH_PEDALS_AT_ONCE.about(spec.forward)));
        }

        let passage = *passage;
        if after != 0 {
            return None;
        }
        self.passage = None;
        match (passage.blind, passage.entered_by != before, passage.is_wheel) {
            (false, true, true) => {
                self.compare_with_the_last_pass(spec, passage, cx);
                return Some(passage.entered_by == FIRST);
            }
            (false, true, false) => {
                cx.tell(Sighting::Fault(PASS_WITHOUT_HEAVY.about(spec.forward)))
            }
            (false, false, true) => {
                self.rock(spec, moment.timestamp - self.passage_began, Some(passage), cx)
            }
            (false, false, false) | (true, ..) => {}
        }
        None
    }

    /// Spikes before both edges of a pedal can turn a fast pass round. Its neighbour then disagrees,
    /// and a first wheel holds its sections like a glitch until it has one.
    #[inline(always)]
    fn compare_with_the_last_pass(&mut self, spec: &Spec, passage: Passage, cx: &mut impl Context) {
        let (began, forward, overlapped) =
            (self.passage_began, passage.entered_by == FIRST, passage.overlapped);
        let was_quick = cx.now() - began < spec.reversal_time;
        let last = self.last_pass.replace(LastPass { began, forward, overlapped, was_quick });
        match last.filter(|last| began - last.began < QUICKEST_TURN) {
            Some(last) if last.forward != forward && (last.overlapped || overlapped) => {
                cx.tell(Sighting::Fault(ORDER_UNKNOWN.about(spec.forward)))
            }
            // A slow wheel may be of another train.
            last if overlapped && last.is_none_or(|last| !last.was_quick) => {
                cx.start(GLITCH_HOLD, cx.now() + QUICKEST_TURN);
                cx.tell(Sighting::Glitch);
            }
            Some(last) if last.overlapped && was_quick && self.glitches == 0 => {
                cx.stop(GLITCH_HOLD);
                cx.tell(Sighting::Calm);
            }
            _ => {}
        }
    }

    fn pass(&mut self, spec: &Spec, forward: bool, cx: &mut impl Context) {
        let (signal, total) = if forward {
            (spec.forward, &mut self.forward)
        } else {
            (spec.backward, &mut self.backward)
        };
        *total += 1;
        cx.show_number(signal, *total);
        cx.tell(Sighting::Pass { forward });
    }

    /// Without a `passage`, the wheel worked only the heavy pedal.
    #[cold]
    fn rock(&self, spec: &Spec, lasted: Span, passage: Option<Passage>, cx: &mut impl Context) {
        cx.tell(match passage {
            _ if lasted < spec.reversal_time => Sighting::Fault(QUICK_ROCK.about(spec.forward)),
            Some(Passage { overlapped: true, .. }) => {
                Sighting::Fault(ORDER_UNKNOWN.about(spec.forward))
            }
            Some(Passage { touched_both: true, entered_by, .. }) => {
                Sighting::TurnedBack { forward: entered_by == FIRST }
            }
            _ => Sighting::DoubtfulRock,
        });
    }
}
