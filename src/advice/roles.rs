//! One input in two roles that cannot both be right, which is mostly a slip of copy and paste.

use std::collections::BTreeMap;

use crate::condition::Condition;
use crate::rig::Rig;
use crate::signal::InputId;
use crate::text::source::Mistake;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    /// It may count for several blocks.
    Pedal,
    /// It tells of one thing in one place.
    Detector,
    /// It may work several blocks.
    Key,
}

impl Role {
    fn clashes_with(self, other: Self) -> bool {
        (self == Self::Key) != (other == Self::Key)
            || (self, other) == (Self::Detector, Self::Detector)
    }
}

/// The input, if the condition is no more than that or its opposite.
fn bare_input(rig: &Rig, condition: &Condition) -> Option<InputId> {
    match condition {
        Condition::Flag(signal) => rig.as_input(*signal),
        Condition::Not(inner) => bare_input(rig, inner),
        _ => None,
    }
}

fn roles(rig: &Rig) -> BTreeMap<InputId, Vec<(Role, String)>> {
    let mut roles = BTreeMap::<_, Vec<_>>::new();
    let mut add = |input: Option<InputId>, role, what: &str, name: &str| {
        if let Some(input) = input {
            roles.entry(input).or_default().push((role, format!("{what} of `{name}`")));
        }
    };
    let bare = |condition: Option<&Condition>| bare_input(rig, condition?);
    for head in &rig.heads {
        head.pedals().for_each(|pedal| add(Some(pedal), Role::Pedal, "a pedal", &head.name));
    }
    for section in &rig.sections {
        add(bare(section.key.as_ref()), Role::Key, "the reset key", &section.name);
    }
    for points in &rig.points {
        add(bare(points.acknowledge.as_ref()), Role::Key, "the key", &points.name);
        // One contact may stand for both: `normal: d, reverse: not d`.
        let [normal, reverse] = points.detected.each_ref().map(|when| bare(Some(when)));
        for input in [normal, reverse.filter(|_| reverse != normal)] {
            add(input, Role::Detector, "a detection", &points.name);
        }
    }
    for direction in &rig.directions {
        for side in direction.sides {
            add(Some(side), Role::Detector, "a side", &direction.name);
        }
    }
    for crossing in &rig.crossings {
        add(bare(crossing.release.as_ref()), Role::Key, "the release key", &crossing.name);
        for approach in &crossing.approaches {
            add(Some(approach.first), Role::Detector, "`first`", &approach.name);
            add(Some(approach.second), Role::Detector, "`second`", &approach.name);
            add(Some(approach.exit), Role::Pedal, "the exit", &approach.name);
        }
    }
    for tail in &rig.tails {
        add(bare(Some(&tail.key)), Role::Key, "the key", &tail.name);
        for sense in &tail.sense {
            add(bare(Some(sense)), Role::Detector, "a current relay", &tail.name);
        }
    }
    for receiver in &rig.receivers {
        add(bare(receiver.acknowledge.as_ref()), Role::Key, "the key", &receiver.name);
    }
    for cable in rig.stations.iter().flat_map(|station| &station.cables) {
        add(bare(Some(&cable.presence)), Role::Detector, "the presence", &cable.name);
        add(bare(cable.crowded.as_ref()), Role::Detector, "`crowded`", &cable.name);
    }
    roles
}

pub fn clashes(rig: &Rig) -> impl Iterator<Item = Mistake> {
    roles(rig).into_iter().filter_map(|(input, roles)| {
        let (one, other) = roles.iter().enumerate().find_map(|(index, one)| {
            Some((one, roles[index + 1..].iter().find(|other| one.0.clashes_with(other.0))?))
        })?;
        let both = format!("this is both {} and {}", one.1, other.1);
        Some(rig.input(input).origin.mistake(both).cure("give each an input of its own"))
    })
}

#[cfg(test)]
mod tests {
    use crate::rig::tests::warnings;

    fn clashes(blocks: &str) -> Vec<String> {
        let all = warnings(&format!("inputs: {{a: {{}}, b: {{}}, c: {{}}, d: {{}}}}\n{blocks}"));
        all.into_iter().filter(|warning| warning.contains("this is both")).collect()
    }

    #[test]
    fn an_input_in_two_roles_is_warned_of() {
        for (blocks, said) in [
            (
                "stations: {s: {speed: 1km/h, deceleration: 1m/s2, tracks: {t1: a, t2: a}}}",
                "the presence of `t1` and the presence of `t2`",
            ),
            ("sections: {s: {in: a, out: b, reset: {key: not b}}}", "and the reset key of `s`"),
            ("tails: {t: {key: a, sense: [a, b]}}", "the key of `t` and a current relay of `t`"),
        ] {
            let found = clashes(blocks);
            assert!(found.len() == 1 && found[0].contains(said), "{found:?}");
        }
    }

    #[test]
    fn a_key_or_a_pedal_may_serve_several_blocks() {
        let blocks = "sections:
  s: {in: a, out: b, reset: {key: d}}
  t: {in: b, out: c, reset: {key: d}}";
        assert_eq!(clashes(blocks), [""; 0]);
    }
}
