//! The kinds of train that can be simulated: the standard ones, and the user's own.

use std::collections::BTreeMap;
use std::sync::{Arc, LazyLock};

use super::standard_trains::standard_trains;
use crate::text::field::{Field, Read};
use crate::units::Length;

const MOST_AXLES: usize = 10_000;

/// Stands in for a train with a mistake. It is long enough for all that can be asked of a train.
static UNREAD: LazyLock<Arc<TrainType>> = LazyLock::new(|| {
    let axles = (0..MOST_AXLES).map(|axle| axle as f64 * 100.0).collect();
    Arc::new(TrainType { name: String::new(), axles })
});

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
        let (items, mut axles) = (listed.items()?, Vec::<f64>::new());
        if !(1..=MOST_AXLES).contains(&items.len()) {
            let count = listed.mistake(format!("a train has 1 to {MOST_AXLES} axles"));
            listed.stand_in(count.cure("list their positions, like [0m, 2.5m]"), ())?;
        }
        let mut is_in_order = true;
        for item in &items {
            let Length(at) = item.quantity()?;
            if !item.is_sound() {
                continue;
            }
            // A list of gaps is one mistake, however many of them are out of order.
            if is_in_order && axles.last().is_some_and(|&ahead| at <= ahead) {
                let disordered = item
                    .mistake("this axle is not behind the one before it")
                    .cure("give each axle's distance from the front, not the gaps");
                is_in_order = item.stand_in(disordered, false)?;
            }
            axles.push(at);
        }
        let axles = axles.iter().map(|at| at - axles[0]).collect();
        let own = Arc::new(TrainType { name: field.key.into(), axles });
        let own = if listed.is_sound() { own } else { Arc::clone(&UNREAD) };
        if self.0.insert(field.key.into(), own).is_some() {
            field.report(
                field.origin.mistake("a standard train has this name").cure("rename yours"),
            )?;
        }
        Ok(())
    }

    pub fn named(&self, field: &Field) -> Read<Arc<TrainType>> {
        let name = field.text()?;
        if let Some(train) = self.0.get(name).or_else(|| self.0.get(&name.to_lowercase())) {
            return Ok(Arc::clone(train));
        }
        let unknown = field.unknown("train", name, || {
            let known = self.0.keys().map(String::as_str);
            field.mistake(format!("unknown train `{name}`")).suggest(name, known)
        });
        field.stand_in(unknown, Arc::clone(&UNREAD))
    }

    pub fn standard_names() -> Vec<String> {
        standard_trains().into_iter().map(|train| train.0).collect()
    }

    pub fn iter(&self) -> impl Iterator<Item = &Arc<TrainType>> {
        self.0.values()
    }
}
