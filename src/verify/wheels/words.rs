//! A wheel's move, in words.

use super::{Roll, World, sections_of};
use crate::rig::Rig;

impl World {
    pub fn describe(&self, rig: &Rig, roll: Roll) -> String {
        match roll {
            Roll::Head { head, forward } => {
                let (spec, way) =
                    (&rig.heads[head], if forward { "forwards" } else { "backwards" });
                let mut after = self.clone();
                after.roll_on_head(rig, head, forward);
                let pedals: Vec<_> = spec
                    .pedals()
                    .filter(|&pedal| after.is_worked(rig, pedal))
                    .map(|pedal| &*rig.input(pedal).name)
                    .collect();
                let side = |(section, forward_is_in): (usize, bool)| {
                    format!(
                        ", {} {}",
                        if forward == forward_is_in { "into" } else { "out of" },
                        rig.sections[section].name
                    )
                };
                match self.heads[head] {
                    None => format!("a wheel comes {way} onto {}", pedals.join(" and ")),
                    Some(_) if pedals.is_empty() => format!(
                        "the wheel leaves {}{}",
                        spec.name,
                        sections_of(rig, head).map(side).collect::<String>()
                    ),
                    Some(_) => format!(
                        "the wheel at {} moves {way}, and is on {}",
                        spec.name,
                        pedals.join(" and ")
                    ),
                }
            }
            Roll::Approach { approach, wheel } => {
                let place = wheel.map_or(0, |wheel| self.approaches[approach].wheels[wheel].0 + 1);
                let contact = &rig.input(self.pedal_of(rig, roll)).name;
                format!(
                    "a wheel {} {contact}",
                    if place % 2 == 0 { "comes onto" } else { "leaves" }
                )
            }
        }
    }
}
