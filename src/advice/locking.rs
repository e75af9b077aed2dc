//! Points that are locked too little, or for ever.

use super::coils::{Coils, Sources, has_any};
use super::{likelihood, suppose};
use crate::action::Action;
use crate::condition::Condition;
use crate::layout::lineside::Turnout;
use crate::layout::{Heading, Stretch};
use crate::logic::points::Points;
use crate::logic::section::Section;
use crate::rig::Rig;
use crate::signal::SignalId;
use crate::text::source::Mistake;
use crate::units::{Length, Span, Speed};

/// For a rig that names no speed.
const USUAL_SPEED: Speed = Speed(80.0 / 3.6);

pub fn weaknesses(rig: &Rig, coils: &Coils) -> Vec<Mistake> {
    let signals: Vec<_> =
        rig.layout.signals.iter().map(|signal| coils.sources(&signal.proceed)).collect();
    let mut warnings = Vec::new();
    for points in &rig.points {
        let Some(when) = &points.lock else { continue };
        let is_driven = |turnout: &&Turnout| {
            turnout.drives.iter().any(|drive| has_any(&coils.sources(drive), points.drives))
        };
        if let Some(turnout) = rig.layout.points.iter().find(is_driven) {
            let lock = Lock { rig, points, turnout, when, sources: coils.sources(when) };
            warnings.extend(lock.too_late(&signals).into_iter().chain(lock.never_lifted()));
        }
    }
    warnings
}

/// The highest that the timetable or a crossing names.
fn line_speed(rig: &Rig) -> Speed {
    let booked = rig.timetable.iter().filter_map(|entry| match &entry.action {
        Action::Run(journey) => Some(journey.speed),
        _ => None,
    });
    let named = booked.chain(rig.crossings.iter().map(|crossing| crossing.max_speed));
    named.max_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or(USUAL_SPEED)
}

struct Lock<'a> {
    rig: &'a Rig,
    points: &'a Points,
    turnout: &'a Turnout,
    when: &'a Condition,
    sources: Sources,
}

impl Lock<'_> {
    fn detection(&self) -> [SignalId; 4] {
        let ([normal, reverse], [one, other]) = (self.points.lies, self.turnout.detectors);
        [normal, reverse, one.signal(), other.signal()]
    }

    fn sections(&self) -> impl Iterator<Item = &Section> {
        self.rig.sections.iter().filter(|section| {
            has_any(&self.sources, section.states().map(|state| state.1))
                || self.sources.contains(&section.axles)
        })
    }

    /// The heads, pedals and cables by which it knows of a train.
    fn detectors(&self) -> impl Iterator<Item = Stretch> {
        let layout = &self.rig.layout;
        let ends = self.sections().flat_map(|section| &section.ends);
        let heads = ends.filter_map(|end| layout.stretch_of(&self.rig.heads[end.head]));
        let pedals = layout.pedals.iter().map(|pedal| (pedal.input, pedal.stretch));
        let cables = layout.cables.iter().map(|cable| (cable.presence, cable.stretch));
        let read = pedals.chain(cables).filter(|(input, _)| self.sources.contains(&input.signal()));
        heads.chain(read.map(|(_, stretch)| stretch))
    }

    /// The lock goes by the signal's own relay, or outlasts what clears the signal.
    fn follows(&self, proceed: &Condition, signal_sources: &Sources) -> bool {
        let is_output = |signal: &SignalId| self.rig.as_input(*signal).is_none();
        has_any(&self.sources, proceed.signals().into_iter().filter(is_output))
            || self.rig.relays.iter().any(|relay| {
                let mut causes = relay.when.signals();
                causes.retain(|cause| !self.detection().contains(cause));
                relay.drop > Span::ZERO
                    && self.sources.contains(&relay.signal)
                    && !causes.is_empty()
                    && causes.iter().all(|cause| signal_sources.contains(cause))
            })
    }

    /// A throw can begin until a train is detected, and only a signal still ahead of it can stop it.
    fn too_late(&self, signal_sources: &[Sources]) -> Option<Mistake> {
        let before = |at: f64, heading: Heading| (self.turnout.at - at) * heading.sign();
        let detected = |heading| {
            let edges = self.detectors().flat_map(|stretch| [stretch.from, stretch.to]);
            edges.map(|at| before(at, heading)).filter(|&room| room > 0.0).reduce(f64::max)
        };
        let guards: Vec<_> = (self.rig.layout.signals.iter().zip(signal_sources))
            .filter(|(signal, sources)| {
                before(signal.at, signal.heading) > 0.0 && has_any(sources, self.detection())
            })
            .collect();
        let room = if guards.is_empty() {
            detected(self.turnout.facing)
        } else {
            (guards.iter().filter(|(signal, sources)| !self.follows(&signal.proceed, sources)))
                .filter_map(|(signal, _)| {
                    Some(detected(signal.heading)?.max(before(signal.at, signal.heading)))
                })
                .reduce(f64::min)
        }?;
        let (speed, time) = (line_speed(self.rig), self.points.throw_time);
        let needed = speed.0 * time.as_secs();
        (room < needed).then(|| {
            let reached = format!(
                "a train at {speed} can reach these points within their throw of {time}, because \
                 they are still free when it is {} away",
                Length(room)
            );
            self.points.origin.mistake(reached).cure(format!(
                "add a section or a cable to `lock` that begins at least {} before them",
                Length(needed.ceil())
            ))
        })
    }

    /// The points wait for a sweep, and the sweep waits for the points.
    fn never_lifted(&self) -> Option<Mistake> {
        let rig = self.rig;
        let is_detection = |signal| self.detection().contains(&signal);
        let undetected = suppose(rig, |signal| is_detection(signal).then_some(false));
        let detected = suppose(rig, |_| None);
        let signal = rig.layout.signals.iter().find(|signal| {
            likelihood(&signal.proceed, &undetected) == 0
                && likelihood(&signal.proceed, &detected) > 0
        })?;
        let section = self.sections().find(|section| {
            let is_false = |signal| signal == section.clear || is_detection(signal);
            likelihood(self.when, &suppose(rig, |signal| is_false(signal).then_some(false))) == 2
        })?;
        let (signal, section) = (&signal.name, &section.name);
        let stuck = format!(
            "a restart during a throw leaves these points locked until a train sweeps \
             `{section}`, and signal `{signal}` holds that train until they are detected"
        );
        Some(self.points.origin.mistake(stuck).cure(format!(
            "lift `lock` while `{section}.caution` holds and the `acknowledge` key is pressed"
        )))
    }
}

#[cfg(test)]
mod tests {
    use crate::rig::tests::{assert_warned, shipped_body, warnings};

    #[test]
    fn points_that_a_train_can_reach_within_their_throw_are_warned_of() {
        // The timetable's 50 km/h covers 83.3 m in 6 s. The signal stands 60 m before the points.
        let unseen = ("throat.clear and not approaching", "throat.clear");
        assert_warned(&shipped_body("points", &[unseen]), "when it is 60 m away");
        assert_warned(&shipped_body("points", &[unseen]), "at least 84 m before");
        let cable = |from| shipped_body("points", &[("{from: 0m, to: 210m}", from)]);
        assert_warned(&cable("{from: 167m, to: 210m}"), "within their throw of 6 s");
        assert_eq!(warnings(&cable("{from: 166m, to: 210m}")), [""; 0]);
        let quick = ("throw_time: 6s", "throw_time: 4s");
        assert_eq!(warnings(&shipped_body("points", &[unseen, quick])), [""; 0]);
    }

    #[test]
    fn points_with_no_signal_are_judged_from_their_facing_side() {
        let edits = [
            ("throat.clear and not approaching", "throat.clear"),
            ("  signals:\n    home: {at: 190m, heading: east, proceed: home}\n", ""),
        ];
        assert_warned(&shipped_body("points", &edits), "when it is 50 m away");
    }

    #[test]
    fn a_lock_that_only_a_sweep_can_lift_is_warned_of() {
        let body = shipped_body("points", &[("not (free or retry)", "not free")]);
        assert_warned(&body, "until a train sweeps `throat`, and signal `home` holds that train");
    }
}
