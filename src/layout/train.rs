//! The kinds of train that can be simulated: the standard ones, and the user's own.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::standard_trains::standard_trains;
use crate::text::field::{Field, Read};
use crate::units::Length;

const MOST_AXLES: usize = 10_000;

#[derive(Debug, PartialEq)]
pub struct TrainType {
    pub name: String,
    /// Metres behind the first axle, rising.
    pub axles: Vec<f64>,
}

#[derive(Debug)]
pub struct Fleet(BTreeMap<String, Arc<TrainType>>);

impl Default for Fleet {
    fn default() -> Self {
        let entry =
            |(name, axles): (String, _)| (name.clone(), Arc::new(TrainType { name, axles }));
        Self(standard_trains().into_iter().map(entry).collect())
    }
}

impl Fleet {
    pub fn define(&mut self, field: &Field) -> Read<()> {
        let listed = field.table(&["axles"])?.need("axles")?.clone();
        let mut axles: Vec<f64> = Vec::new();
        for item in listed.items()? {
            let Length(at) = item.quantity()?;
            if axles.last().is_some_and(|&ahead| at <= ahead) {
                let disordered = item.mistake("this axle is not behind the one before it");
                return Err(
                    disordered.cure("give each axle's distance from the front, not the gaps")
                );
            }
            axles.push(at);
        }
        if !(1..=MOST_AXLES).contains(&axles.len()) {
            let count = listed.mistake(format!("a train has 1 to {MOST_AXLES} axles"));
            return Err(count.cure("list their positions, like [0m, 2.5m]"));
        }
        let axles = axles.iter().map(|at| at - axles[0]).collect();
        let own = Arc::new(TrainType { name: field.key.into(), axles });
        match self.0.insert(field.key.into(), own) {
            None => Ok(()),
            Some(_) => {
                Err(field.origin.mistake("a standard train has this name").cure("rename yours"))
            }
        }
    }

    pub fn named(&self, field: &Field) -> Read<Arc<TrainType>> {
        let name = field.text()?;
        self.0.get(name).or_else(|| self.0.get(&name.to_lowercase())).cloned().ok_or_else(|| {
            field
                .mistake(format!("unknown train `{name}`"))
                .suggest(name, self.0.keys().map(String::as_str))
        })
    }

    pub fn standard_names() -> Vec<String> {
        standard_trains().into_iter().map(|train| train.0).collect()
    }

    pub fn iter(&self) -> impl Iterator<Item = &Arc<TrainType>> {
        self.0.values()
    }
}
