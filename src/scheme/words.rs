//! Reasons and notes in words.

use super::Scheme;
use crate::logic::context::Detail;
use crate::logic::{KINDS, Reason, reason};

fn all() -> impl Iterator<Item = &'static (Reason, &'static str)> {
    let of_kinds = KINDS.iter().flat_map(|(about, _)| about.reasons);
    of_kinds.chain([&reason::REASONS]).copied().flatten()
}

impl Reason {
    pub fn describe(self, rig: &Scheme) -> String {
        self.describe_with(rig, Detail::None)
    }

    pub fn describe_with(self, rig: &Scheme, detail: Detail) -> String {
        let words = all().find(|known| self.is(known.0)).map_or("", |known| known.1);
        let Some((start, rest)) = words.split_once('{') else { return words.into() };
        let filled = rest.split('{').filter_map(|piece| piece.split_once('}'));
        filled.fold(start.into(), |text, (blank, after)| {
            text + &self.fill(blank, rig, detail) + after
        })
    }

    fn fill(self, blank: &str, rig: &Scheme, detail: Detail) -> String {
        let (signal, index) = (self.subject(), self.number() as usize);
        match (blank, detail) {
            ("signal", _) => rig.signals[signal].name.clone(),
            ("block", _) => rig.signals.owner(signal).into(),
            ("suffix", _) => rig.signals.suffix(signal).into(),
            ("next", _) => {
                let groups = rig.contact_groups();
                let mut pairs = groups.iter().rev().flat_map(|group| group.windows(2));
                let pair = pairs.find(|pair| pair[0].signal() == signal);
                pair.map_or_else(String::new, |pair| rig.input(pair[1]).name.clone())
            }
            ("never", _) => rig.never[index].name.clone(),
            ("loop", _) => rig.stage_names(&rig.stages[index]),
            ("detail", Detail::Time(time)) => time.to_string(),
            ("detail", Detail::Cause(cause)) => cause.describe(rig),
            _ => index.to_string(),
        }
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn every_reason_has_a_code_of_its_own_and_only_known_blanks() {
        let mut codes = BTreeSet::from([Reason::NONE]);
        for (reason, words) in all() {
            assert!(codes.insert(*reason), "{words}");
            for (blank, _) in words.split('{').skip(1).filter_map(|piece| piece.split_once('}')) {
                let known =
                    ["signal", "block", "suffix", "next", "never", "loop", "detail", "number"];
                assert!(known.contains(&blank), "{words}");
            }
        }
    }
}
