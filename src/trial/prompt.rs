//! On real pins, what no stimulus can do is asked of the person at the bench.

use crate::action::Action;
use crate::action::fault::Fault;
use crate::rig::Rig;
use crate::signal::InputId;

pub fn needs_a_hand(rig: &Rig, input: InputId) -> bool {
    rig.input(input).endpoint.is_wired() && rig.input(input).stimulus.is_none()
}

/// The words for the person, if the bench cannot do this by itself. `written` is the step.
pub fn for_action(rig: &Rig, action: &Action, written: &str) -> Option<String> {
    match *action {
        Action::Press(input, _) | Action::Set(input, _) if !needs_a_hand(rig, input) => None,
        Action::Set(input, to) => Some(format!(
            "{} {}",
            if to { "Work and hold" } else { "Let go of" },
            rig.input(input).name
        )),
        Action::Run(ref journey)
            if (rig.layout.pedals.iter().map(|pedal| pedal.input))
                .chain(rig.layout.track_circuits.iter().map(|circuit| circuit.input))
                .any(|input| needs_a_hand(rig, input)) =>
        {
            Some(format!(
                "Run a train of {} axles over the bench, heading {}",
                journey.train.axles.len(),
                journey.heading.word()
            ))
        }
        Action::Inject(fault) | Action::Mend(fault) => {
            let is_played = match fault {
                Fault::Wire(input, _)
                | Fault::Bounce(input, _)
                | Fault::Spikes(input, _)
                | Fault::ShuntLoss(input, _) => !needs_a_hand(rig, input),
                Fault::Jammed(points) => !rig.layout.points[points]
                    .detectors
                    .iter()
                    .any(|&input| needs_a_hand(rig, input)),
                Fault::Welded(_)
                | Fault::DeadRelay(_)
                | Fault::LostTone
                | Fault::LostBoard
                | Fault::Slipped(_) => false,
            };
            let (verb, (kind, part)) = (
                if matches!(action, Action::Inject(_)) { "Make" } else { "Mend" },
                fault.words(rig, &rig.layout),
            );
            (!is_played).then(|| format!("{verb} this fault: {kind} {part}"))
        }
        Action::Tamper(points)
            if !rig.layout.points[points]
                .detectors
                .iter()
                .any(|&input| needs_a_hand(rig, input)) =>
        {
            None
        }
        Action::Run(_) | Action::Remove(_) | Action::Restart => None,
        Action::Press(..)
        | Action::Hear(_)
        | Action::Tamper(_)
        | Action::Part(_)
        | Action::Couple(_) => Some(format!("Do this by hand: {written}")),
    }
}
