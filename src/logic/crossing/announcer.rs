//! The advance warning: the stations' keys, the bell code, and the store of announcements.

use educe::Educe;

use super::notes::NOTHING_ANNOUNCED;
use super::spec::Crossing as Spec;
use super::timers::RING;
use crate::logic::kit::*;

const RING_TIME: Span = Span::secs(2);
const RING_PAUSE: Span = Span::secs(1);
const MOST_STORED: usize = 1000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
struct Sending {
    from: usize,
    /// Rings and the pauses between them, so odd while the bell sounds.
    beats_left: u32,
    line_held: bool,
}

#[derive(Educe, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[educe(Clone)]
pub struct Announcer {
    /// By approach.
    keys: Vec<Key>,
    proved: Vec<bool>,
    cancel: Key,
    sending: Option<Sending>,
    /// The approach of each announcement, oldest first.
    stored: Vec<u8>,
}

impl Announcer {
    pub fn new(approaches: usize) -> Self {
        let (keys, proved) = (vec![Key::default(); approaches], vec![false; approaches]);
        Self {
            keys,
            proved,
            cancel: Key::default(),
            sending: None,
            stored: Vec::with_capacity(MOST_STORED),
        }
    }

    /// Returns the approach that has just been announced.
    pub fn evaluate(&mut self, spec: &Spec, cx: &mut impl Context) -> Option<usize> {
        if self.cancel.pressed(spec.cancel.as_ref(), cx) {
            // An empty store needs no telling.
            let _ = self.cancel();
        }
        self.ring(cx);
        let (mut pressed, mut contested) = (None, false);
        for (index, (key, approach)) in self.keys.iter_mut().zip(&spec.approaches).enumerate() {
            if key.pressed(approach.announce.as_ref(), cx)
                && self.sending.is_none_or(|sending| sending.from == index)
            {
                contested |= pressed.replace(index).is_some();
            }
        }
        let pressed = pressed.filter(|_| !contested);
        if let Some(from) = pressed {
            self.stored.extend((self.stored.len() < MOST_STORED).then_some(from as u8));
            if self.sending.is_none() {
                let beats_left = 2 * spec.approaches[from].rings - 1;
                (self.sending, self.proved[from]) =
                    (Some(Sending { from, beats_left, line_held: true }), false);
                cx.start(RING, cx.now() + RING_TIME);
            }
        }
        if let Some(sending) = &mut self.sending {
            sending.line_held &= cx.holds_or(spec.line_ok.as_ref(), true);
        }
        for (index, approach) in spec.approaches.iter().enumerate() {
            self.proved[index] &= !cx.holds_or(approach.starting_signal.as_ref(), false);
        }
        pressed
    }

    fn ring(&mut self, cx: &mut impl Context) {
        let Some(sending) = self.sending.as_mut().filter(|_| cx.phase(RING) == Phase::Elapsed)
        else {
            return;
        };
        sending.beats_left -= 1;
        if sending.beats_left > 0 {
            return cx.start(
                RING,
                cx.now() + if sending.beats_left % 2 == 1 { RING_TIME } else { RING_PAUSE },
            );
        }
        self.proved[sending.from] = sending.line_held;
        self.sending = None;
        cx.stop(RING);
    }

    pub fn is_ringing(&self) -> bool {
        self.sending.is_some_and(|sending| sending.beats_left % 2 == 1)
    }

    /// Takes off the oldest announcement.
    pub fn cancel(&mut self) -> Result<(), Reason> {
        let oldest = *self.stored.first().ok_or(NOTHING_ANNOUNCED)?;
        self.take_off(oldest.into());
        Ok(())
    }

    pub fn take_off(&mut self, approach: usize) {
        if let Some(place) = self.stored.iter().position(|&from| usize::from(from) == approach) {
            self.stored.remove(place);
        }
    }

    pub fn show(&self, spec: &Spec, cx: &mut impl Context) {
        for (index, approach) in spec.approaches.iter().enumerate() {
            let pending = self.stored.iter().filter(|&&from| usize::from(from) == index).count();
            cx.show(approach.announced, pending > 0, Reason::NONE);
            cx.show(approach.line_proved, pending > 0 && self.proved[index], Reason::NONE);
            cx.show_number(approach.pending, pending as i64);
        }
    }
}
