//! Goes through the wiring with a person: each input is pressed, and each relay clicked.

use std::collections::BTreeSet;
use std::io;
use std::sync::Mutex;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::Duration;

use super::{Findings, Verdict, say};
use crate::backend::edges::Seen;
use crate::backend::interface::WireError;
use crate::rig::Rig;
use crate::signal::InputId;
use crate::termination::Termination;
use crate::units::{Span, Time};
use crate::wiring::claim::{Claimed, claim};

/// No hand presses and lets go in less, so edges that are nearer together are bounce.
const QUICKEST_HAND: Span = Span::millis(30);
const LOOK_PERIOD: Duration = Duration::from_millis(1);
const CLICK: Duration = Duration::from_millis(400);

/// Held while a relay is energised, so that no signal can leave it so.
static CLICKING: Mutex<()> = Mutex::new(());

fn end_on_a_signal() -> io::Result<()> {
    Termination::catch()?.on_signal(|_| {
        let _idle = CLICKING.lock();
        std::process::exit(130)
    })
}

struct Walk<'a> {
    rig: &'a Rig,
    wires: Claimed,
    keyboard: Receiver<String>,
}

pub fn run(rig: &Rig, findings: &mut Findings) -> Result<(), WireError> {
    if let Err(error) = end_on_a_signal() {
        findings.add(
            Verdict::Doubtful,
            format!("Ctrl-C cannot be caught ({error}), so do not press it during a click"),
        );
    }
    let (typed, keyboard) = mpsc::sync_channel(0);
    std::thread::spawn(move || {
        io::stdin().lines().map_while(Result::ok).try_for_each(|line| typed.send(line))
    });
    let mut walk = Walk { rig, wires: claim(rig.wires(), &[], || {})?, keyboard };
    let is_feedback = |id| {
        rig.outputs
            .iter()
            .any(|output| output.feedback.is_some_and(|feedback| feedback.input == id))
    };
    for id in rig.input_ids().filter(|&id| rig.input(id).endpoint.is_wired() && !is_feedback(id)) {
        walk.input(id, findings)?;
    }
    (0..rig.outputs.len()).try_for_each(|output| walk.output(output, findings))
}

impl Walk<'_> {
    fn edges(&mut self, into: &mut Vec<(Time, InputId)>) -> Result<(), WireError> {
        let inputs = &mut self.wires.inputs;
        inputs.gather(inputs.edges.clock.now())?;
        inputs.edges.losses().for_each(drop);
        while let Some(at) = inputs.edges.earliest() {
            inputs.edges.take(at, |seen| {
                if let Seen::Edge(input, _) = seen {
                    into.push((at, input));
                }
            });
        }
        Ok(())
    }

    fn input(&mut self, id: InputId, findings: &mut Findings) -> Result<(), WireError> {
        let (input, mut edges) = (self.rig.input(id), Vec::new());
        self.edges(&mut Vec::new())?;
        say(format_args!(">>> Press {} a few times, and then Enter", input.name));
        while self.keyboard.recv_timeout(LOOK_PERIOD) == Err(RecvTimeoutError::Timeout) {
            self.edges(&mut edges)?;
        }
        self.edges(&mut edges)?;
        let own: Vec<Time> = edges.iter().filter(|edge| edge.1 == id).map(|edge| edge.0).collect();
        let others: BTreeSet<&str> = edges
            .iter()
            .filter(|edge| edge.1 != id)
            .map(|edge| &*self.rig.input(edge.1).name)
            .collect();
        let (name, others) = (&input.name, Vec::from_iter(others).join(", "));
        match Bounce::of(&own) {
            None if others.is_empty() => findings
                .add(Verdict::Bad, format!("{name} did not move. Look at its wire and its `line`")),
            None => findings.add(
                Verdict::Bad,
                format!("{name} did not move, but {others} did. Swap the wires, or their `line`s"),
            ),
            Some(Bounce { changes, longest, widest_gap, suggested }) => findings.add(
                if widest_gap < input.debounce { Verdict::Good } else { Verdict::Doubtful },
                format!(
                    "{name} changed {changes} times, bouncing for up to {longest} with gaps of up \
                     to {widest_gap}. Suggested: `debounce: {suggested}` (it is {})",
                    input.debounce
                ),
            ),
        }
        Ok(())
    }

    fn output(&mut self, index: usize, findings: &mut Findings) -> Result<(), WireError> {
        let (output, mut edges) = (&self.rig.outputs[index], Vec::new());
        let name = &output.name;
        say(format_args!(">>> Press Enter to energise {name} for a moment, or type s to skip it"));
        if !self.keyboard.recv().is_ok_and(|answer| answer.trim().is_empty()) {
            findings.add(Verdict::Doubtful, format!("{name} was skipped"));
            return Ok(());
        }
        self.edges(&mut Vec::new())?;
        let (clicking, ordered) = (CLICKING.lock(), self.wires.inputs.edges.clock.now());
        self.wires.outputs.drive(|other| other == index)?;
        std::thread::sleep(CLICK);
        self.edges(&mut edges)?;
        self.wires.outputs.drive(|_| false)?;
        drop(clicking);
        let Some(feedback) = output.feedback else {
            say(format_args!(">>> Did the relay of {name} click on and off? [y/n]"));
            if self
                .keyboard
                .recv()
                .is_ok_and(|answer| answer.trim().to_lowercase().starts_with('y'))
            {
                findings.add(Verdict::Good, format!("{name} clicks"));
            } else {
                findings.add(
                    Verdict::Bad,
                    format!(
                        "{name} does not click. Look at the relay board's supply, the wire, and \
                         `active`"
                    ),
                );
            }
            return Ok(());
        };
        match edges.iter().find(|edge| edge.1 == feedback.input) {
            Some(&(at, _)) => {
                findings.add(Verdict::Good, format!("{name} picks in {}", at - ordered))
            }
            None => findings.add(
                Verdict::Bad,
                format!(
                    "the feedback of {name} did not move. Look at the relay, and at its contact's \
                     wire"
                ),
            ),
        }
        Ok(())
    }
}

#[derive(Debug, PartialEq)]
struct Bounce {
    changes: usize,
    longest: Span,
    widest_gap: Span,
    suggested: Span,
}

impl Bounce {
    /// The debounce must outlast the gaps within a burst, not the burst. It gets twice that, for wear.
    fn of(edges: &[Time]) -> Option<Self> {
        let bursts: Vec<_> = edges.chunk_by(|&a, &b| b - a < QUICKEST_HAND).collect();
        let longest = bursts.iter().map(|burst| burst[burst.len() - 1] - burst[0]).max()?;
        let widest_gap = bursts
            .iter()
            .flat_map(|burst| burst.windows(2))
            .map(|pair| pair[1] - pair[0])
            .max()
            .unwrap_or_default();
        let suggested = Span((2 * widest_gap.0).max(1).next_multiple_of(Span::micros(500).0));
        Some(Self { changes: bursts.len(), longest, widest_gap, suggested })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_suggestion_is_twice_the_widest_gap_in_a_burst() {
        let edges =
            [0, 300, 1400, 200_000, 200_100].map(|micros| Time::ZERO + Span::micros(micros));
        let [longest, widest_gap, suggested] = [1400, 1100, 2500].map(Span::micros);
        assert_eq!(Bounce::of(&edges), Some(Bounce { changes: 2, longest, widest_gap, suggested }));
        assert_eq!(Bounce::of(&[]), None);
    }
}
