//! One input in two roles that cannot both be right, which is mostly a slip of copy and paste.

use std::collections::BTreeMap;

use crate::condition::Condition;
use crate::logic::ports::Role;
use crate::rig::Rig;
use crate::signal::InputId;
use crate::text::source::Mistake;

fn clash(one: Role, other: Role) -> bool {
    let is_of_one_place = |role| matches!(role, Role::Detector | Role::TimingPedal);
    (one == Role::Key) != (other == Role::Key) || is_of_one_place(one) && is_of_one_place(other)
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
    for outline in rig.outlines() {
        let bare = outline
            .conditions
            .iter()
            .filter_map(|port| Some(port.with(bare_input(rig, &port.of)?)));
        for port in outline.contacts.iter().cloned().chain(bare) {
            let Some((role, what)) = port.role else { continue };
            let name = port.owner.as_ref().unwrap_or(&outline.name);
            roles.entry(port.of).or_default().push((role, format!("{what} of `{name}`")));
        }
    }
    roles
}

pub fn clashes(rig: &Rig) -> impl Iterator<Item = Mistake> {
    roles(rig).into_iter().filter_map(|(input, roles)| {
        let (one, other) = roles.iter().enumerate().find_map(|(index, one)| {
            Some((one, roles[index + 1..].iter().find(|other| clash(one.0, other.0))?))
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
