//! A legal name of its own for each derived route.

use std::collections::{HashMap, HashSet};

use crate::rig::Rig;
use crate::signal::is_name_char;

const LONGEST: usize = 64;

pub struct Names<'a> {
    rig: &'a Rig,
    /// The rig's present routes. The new table replaces them, so their names are free.
    replaced: HashSet<&'a str>,
    given: HashSet<String>,
    /// The last number that each stem was given.
    numbers: HashMap<String, usize>,
}

impl<'a> Names<'a> {
    pub fn new(rig: &'a Rig) -> Self {
        let replaced = rig.routes.iter().map(|route| route.row.name.as_str()).collect();
        Self { rig, replaced, given: HashSet::new(), numbers: HashMap::new() }
    }

    /// `FROM-TO`, and then `FROM-TO-2` and so on.
    pub fn next(&mut self, from: &str, to: &str) -> String {
        let legal = |letter| if is_name_char(letter) { letter } else { '_' };
        let stem: String = format!("{from}-{to}").chars().map(legal).take(LONGEST).collect();
        let number = self.numbers.entry(stem.clone()).or_default();
        loop {
            *number += 1;
            let suffix = if *number == 1 { String::new() } else { format!("-{number}") };
            let name = stem.chars().take(LONGEST - suffix.len()).collect::<String>() + &suffix;
            let is_taken = self.rig.signals.is_declared(&name) && !self.replaced.contains(&*name);
            if !is_taken && self.given.insert(name.clone()) {
                return name;
            }
        }
    }
}
