//! `layout.rake`: the vehicles that carry the two-wire line, from the engine back.

use std::collections::HashSet;
use std::sync::Arc;

use super::circuit::wired;
use super::train::{Fleet, TrainType};
use crate::condition::Condition;
use crate::logic::receiver::RECEIVER;
use crate::scheme::Scheme;
use crate::signal::InputId;
use crate::text::field::{Field, Read, read_all};
use crate::units::{Frequency, Span};

#[derive(Debug)]
pub struct Rake {
    pub receiver: usize,
    pub vehicles: Vec<Vehicle>,
    pub tone: Frequency,
    /// How long a parted train may still be shown intact.
    pub within: Span,
    /// The train whose last axles these vehicles are.
    pub train: Option<Arc<TrainType>>,
    axles_each: usize,
}

#[derive(Debug)]
pub struct Vehicle {
    pub name: String,
    /// The current relays on its front side and its rear. A side may have several, or none.
    pub sense: [Vec<InputId>; 2],
    /// Relay C is up, so they are not bridged.
    pub holding: Condition,
    pub oscillator: Condition,
    /// To the vehicle ahead, at the start.
    pub coupled: bool,
}

impl Rake {
    pub fn read(field: &Field, rig: &Scheme, fleet: &Fleet) -> Read<Self> {
        let table =
            field.table(&["receiver", "vehicles", "tone", "within", "train", "axles_each"])?;
        let receiver = rig.signals.reference(table.need("receiver")?, &RECEIVER)?;
        let mut names = HashSet::new();
        let vehicles = read_all(&table.need("vehicles")?.items()?, |item| {
            let vehicle = Vehicle::read(item, rig)?;
            if !names.insert(vehicle.name.clone()) && (item.is_sound() || !vehicle.name.is_empty())
            {
                let twice = item.mistake(format!("duplicate vehicle `{}`", vehicle.name));
                item.report(twice.cure("rename one"))?;
            }
            Ok(vehicle)
        })?;
        let axles_each = table.or("axles_each", 2, |axles| axles.whole(1..=32))? as usize;
        let train = table.maybe("train", |field| match fleet.named(field)? {
            train if train.axles.len() > axles_each * vehicles.len() => Ok(train),
            _ => Err(field
                .mistake("this train has too few axles for an engine and these vehicles")
                .cure("add axles, or lower `axles_each`")),
        })?;
        let spec = &rig.receivers[receiver];
        Ok(Self {
            receiver,
            vehicles,
            tone: table.or("tone", spec.tone, Field::positive)?,
            within: table.or("within", spec.timeout + Span::millis(250), Field::quantity)?,
            train,
            axles_each,
        })
    }

    /// How many of `train`'s axles are ahead of a vehicle, if it is this rake's train.
    pub fn axles_ahead(&self, train: &Arc<TrainType>, vehicle: usize) -> Option<usize> {
        let behind = self.axles_each * (self.vehicles.len() - vehicle);
        (self.train.as_ref()?.name == train.name).then(|| train.axles.len() - behind)
    }

    /// The first vehicle that has an axle behind the first `axles` of `train`.
    pub fn vehicle_behind(&self, train: &Arc<TrainType>, axles: usize) -> Option<usize> {
        (0..self.vehicles.len())
            .find(|vehicle| self.axles_ahead(train, vehicle + 1).is_some_and(|ahead| ahead > axles))
    }
}

impl Vehicle {
    fn read(field: &Field, rig: &Scheme) -> Read<Self> {
        let table =
            field.table(&["name", "sense", "holding", "oscillator", "turned", "coupled"])?;
        let turned = table.or("turned", false, Field::flag)?;
        let sense = table.or("sense", Default::default(), |sense| {
            let [a, b] = sense.pair("a, b")?;
            let (a, b) = (current_relays(&a, rig)?, current_relays(&b, rig)?);
            Ok(if turned { [b, a] } else { [a, b] })
        })?;
        let condition = |key| table.or(key, Condition::Always(false), |field| wired(field, rig));
        Ok(Self {
            name: table.need("name")?.text()?.into(),
            sense,
            holding: condition("holding")?,
            oscillator: condition("oscillator")?,
            coupled: table.or("coupled", true, Field::flag)?,
        })
    }
}

/// One side of a vehicle: an input, or a list of inputs that carry the same current.
fn current_relays(side: &Field, rig: &Scheme) -> Read<Vec<InputId>> {
    let relays = side.items()?;
    if relays.is_empty() {
        return Err(side
            .mistake("this side has no current relay")
            .cure("name its input, or list several, like [a1, a1_twin]"));
    }
    relays.iter().map(|relay| rig.signals.input(relay)).collect()
}
