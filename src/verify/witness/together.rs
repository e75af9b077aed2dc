//! Gives real times to a path in which things coincide. An input must change a debounce before its
//! instant, so the steps are first put on a time line.

use std::sync::Arc;

use super::{Writer, seconds};
use crate::signal::InputId;
use crate::units::{Span, Time};
use crate::verify::model::{Beat, Move};

/// Between two instants that must both come within a debounce.
const A_MOMENT: Span = Span::micros(10);

/// The raw edges that have not been accepted, each with the time at which it will be.
type Changing = Vec<(InputId, Time)>;

fn beats(instant: &[Move]) -> &[Beat] {
    if let Some(Move::Beats(beats)) = instant.last() { beats } else { &[] }
}

fn less(time: Time, span: Span) -> Time {
    Time(time.0.saturating_sub(span.0))
}

impl Writer<'_> {
    pub(super) fn follow_together(&mut self, moves: &[Move]) {
        let (rig, model) = (Arc::clone(&self.model.part.rig), self.model);
        let instants: Vec<_> = moves.split_inclusive(|made| !model.gathers(made)).collect();
        let (mut steps, mut words, mut changing) = (Vec::new(), Vec::new(), Changing::new());
        let mut rest = self.settling;
        for (number, &instant) in instants.iter().enumerate() {
            let at = self.time_of(&instants[number..], &changing, rest);
            self.run_until(less(at, Span(1)));
            for made in instant {
                if let Move::Poke(signal, value) = *made {
                    let debounce = rig.as_input(signal).map(|input| rig.input(input).debounce);
                    self.state.engine.poke(signal, value);
                    self.write_change(signal, value);
                    let raw = less(at, debounce.unwrap_or_default());
                    steps.extend(self.steps.drain(..).map(|step| (raw, step)));
                }
            }
            self.state.engine.wake_all();
            let (timers, others): (Vec<_>, Vec<_>) =
                instant.iter().partition(|made| matches!(made, Move::RunOut(_)));
            timers.into_iter().for_each(|made| self.make(made));
            self.wait = Span::ZERO;
            self.run_until(at);
            others
                .into_iter()
                .filter(|made| !matches!(made, Move::Poke(..)))
                .for_each(|made| self.make(made));
            self.write_beats(beats(instant), &mut changing);
            for made in instant {
                match *made {
                    Move::Touch(input) => changing.push((input, at + rig.input(input).debounce)),
                    Move::Accept(input) => changing.retain(|edge| edge.0 != input),
                    _ => {}
                }
            }
            steps.extend(self.steps.drain(..).map(|step| (at, step)));
            for key in &model.keys {
                if instant.contains(&Move::Poke(key.signal(), 1)) {
                    self.state.engine.poke(key.signal(), 0);
                    self.set(key.signal(), false);
                    steps.extend(self.steps.drain(..).map(|step| (at + A_MOMENT, step)));
                }
            }
            words.push((at, std::mem::take(&mut self.words).join(", and at that instant ")));
            // There must be time to let a key go, and to press it again.
            rest = std::mem::take(&mut self.wait).max(self.settling + self.settling);
        }

        let mut now = Time::ZERO;
        steps.sort_by_key(|step| step.0);
        let mut steps = steps.into_iter().peekable();
        for (at, words) in words {
            let mut own = Vec::new();
            let mut wait_until = |time: Time, own: &mut Vec<String>| {
                own.extend((time > now).then(|| format!("wait: {}", seconds(time - now))));
                now = now.max(time);
            };
            while let Some((time, step)) = steps.next_if(|step| step.0 <= at) {
                wait_until(time, &mut own);
                own.push(step);
            }
            wait_until(at, &mut own);
            self.witness.events.push((words, own));
        }
        self.witness.ending = rest;
    }

    fn run_until(&mut self, time: Time) {
        self.state.engine.step(time, &[], &mut |_, _| {});
    }

    /// When the last of an instant's timers is due.
    fn due(&self, instant: &[Move]) -> Option<Time> {
        let due = |made: &Move| match *made {
            Move::RunOut(timer) => self.state.engine.timer_due(timer),
            _ => None,
        };
        instant.iter().filter_map(due).max()
    }

    /// The time of the first of these instants. If nothing fixes it, it comes `rest` from now.
    fn time_of(&self, instants: &[&[Move]], changing: &Changing, rest: Span) -> Time {
        let (rig, now, own) = (self.rig(), self.state.engine.now(), instants[0]);
        let accepts = |instant: &[Move], pedal: InputId| {
            beats(instant).iter().find_map(|beat| match *beat {
                Beat::Accept(accepted, taken) if accepted == pedal => Some(taken),
                _ => None,
            })
        };
        let accepted = changing
            .iter()
            .filter(|edge| accepts(own, edge.0).is_some() || own.contains(&Move::Accept(edge.0)));
        if let Some(fixed) = accepted.map(|edge| edge.1).max().or(self.due(own)) {
            return fixed.max(now);
        }

        let (before, mut after) = (&self.state.world, self.state.world.clone());
        self.model.make_beats(beats(own), &mut after);
        let mut at = now + if changing.is_empty() { rest } else { A_MOMENT };
        let moves =
            |&pedal: &InputId| before.reads_active(rig, pedal) != after.reads_active(rig, pedal);
        for pedal in rig.pedals().filter(moves) {
            let debounce = rig.input(pedal).debounce;
            let Some(later) = instants.iter().find(|later| accepts(later, pedal).is_some()) else {
                continue;
            };
            // A raw edge is placed so that its acceptance meets what the path has it meet.
            let with_an_edge = changing.iter().find(|edge| accepts(later, edge.0).is_some());
            if let Some(meeting) = with_an_edge.map(|edge| edge.1).or(self.due(later)) {
                return less(meeting, debounce).max(now + A_MOMENT);
            }
            at = at.max(now + accepts(later, pedal).unwrap_or_default());
        }
        at
    }

    fn write_beats(&mut self, beats: &[Beat], changing: &mut Changing) {
        let (rig, model) = (Arc::clone(&self.model.part.rig), self.model);
        let before = self.state.world.clone();

        for &beat in beats {
            match beat {
                Beat::Roll(roll) => self.words.push(before.describe(&rig, roll)),
                Beat::Fail(pedal, fault) => self.write_fault(pedal, fault),
                Beat::Accept(pedal, _) => {
                    self.words.push(format!("the edge of {} is accepted", rig.input(pedal).name));
                    changing.retain(|edge| edge.0 != pedal);
                }
            }
        }
        let wait = self.wait;
        self.move_wheels(|state| _ = model.make_beats(beats, &mut state.world));
        self.wait = self.wait.max(wait);
        for pedal in rig.input_ids().filter(|&pedal| rig.input(pedal).debounce > Span::ZERO) {
            if before.reads_active(&rig, pedal) != self.state.world.reads_active(&rig, pedal) {
                changing.push((pedal, self.state.engine.now() + rig.input(pedal).debounce));
            }
        }
    }
}
