//! Decides which searches a part needs before it is called proved: with how many axles, and at which pace.

use std::collections::{BTreeMap, BTreeSet};

use super::model::{Model, Pace, fewest_axles};
use super::part::Part;
use super::search::{Found, Path, search};
use super::{Bounds, Budget};
use crate::condition::Condition;
use crate::logic::Block;
use crate::rig::Rig;
use crate::signal::SignalId;

/// The most that `--axles` takes.
pub const MOST_AXLES: u8 = 100;

pub enum Failure {
    Breach(Box<Model>, Path),
    /// With the reason.
    NotProved(String),
}

pub struct Extent<'a> {
    pub part: Part,
    pub bounds: Bounds,
    pub budget: &'a Budget,
    /// Counts the states of every search.
    pub states: &'a mut u64,
}

impl Extent<'_> {
    /// Returns the number of axles that the proof took.
    pub fn prove(&mut self) -> Result<u8, Failure> {
        let (rig, given) = (std::sync::Arc::clone(&self.part.rig), self.bounds.axles);
        let views = self.search(Pace::Singly, given)?;
        if rig.pedals().next().is_none() {
            if rig.board_signals.is_some() {
                self.search(Pace::Together, given)?;
            }
            return Ok(given);
        }

        let (needed, why) = fewest_axles(&rig, self.bounds.faults);
        let (axles, views) = match needed > given.into() {
            true => self.raise(Pace::Singly, needed, &why)?,
            false => (given, views),
        };
        if is_one_counter(&rig) {
            let train = rig.sections.iter().map(|section| section.min_axles).fold(2, u32::max);
            if shares_a_key(&rig) {
                self.search(Pace::Together, train.min(axles.into()) as u8)?;
            }
            return Ok(axles);
        }
        let axles = self.raise_while_new(Pace::Singly, axles, views)?;
        let views = self.search(Pace::Together, axles)?;
        self.raise_while_new(Pace::Together, axles, views)
    }

    /// Relays can count wheels, and counts can add up, in ways that no single condition shows.
    /// So the bound rises until its last axles show the conditions nothing new.
    fn raise_while_new(
        &mut self,
        pace: Pace,
        mut axles: u8,
        mut views: usize,
    ) -> Result<u8, Failure> {
        let (unseen, mut views_by_axles) = (unseen_axles(&self.part.rig), BTreeMap::new());
        loop {
            let fewer = axles.saturating_sub(unseen);
            let with_fewer = match views_by_axles.get(&fewer) {
                Some(&views) => views,
                None => self.search(pace, fewer)?,
            };
            if views <= with_fewer {
                return Ok(axles);
            }
            views_by_axles.insert(axles, views);
            let why = format!("the conditions still see something new with {axles} axles");
            (axles, views) = self.raise(pace, i64::from(axles) + 1, &why)?;
        }
    }

    /// Searches beyond the given bound, if that is cheap. Returns the new bound and its views.
    fn raise(&mut self, pace: Pace, needed: i64, why: &str) -> Result<(u8, usize), Failure> {
        let Some(axles) = u8::try_from(needed).ok().filter(|&axles| axles <= MOST_AXLES) else {
            let why = format!("{why}, and --axles cannot be more than {MOST_AXLES}");
            return Err(Failure::NotProved(why));
        };
        let views = self.search_at_most(pace, axles, self.budget.limits.states_beyond)?;
        let too_costly = || Failure::NotProved(format!("{why}; run it with --axles {axles}"));
        Ok((axles, views.ok_or_else(too_costly)?))
    }

    fn search(&mut self, pace: Pace, axles: u8) -> Result<usize, Failure> {
        Ok(self.search_at_most(pace, axles, u64::MAX)?.unwrap_or_default())
    }

    /// Returns the number of views, or `None` if there are more than `most` states.
    fn search_at_most(
        &mut self,
        pace: Pace,
        axles: u8,
        most: u64,
    ) -> Result<Option<usize>, Failure> {
        let model = Model::new(self.part.clone(), Bounds { axles, ..self.bounds }, pace);
        match search(&model, self.budget, most, self.states) {
            Found::Nothing(0) => {
                Err(Failure::NotProved("the rig goes to the safe state as it starts".into()))
            }
            Found::Nothing(views) => Ok(Some(views)),
            Found::TooManyStates => Ok(None),
            Found::Limit(why) => Err(Failure::NotProved(why)),
            Found::Breach(path) => Err(Failure::Breach(Box::new(model), path)),
        }
    }
}

/// How many axles it can take before the conditions see the next new thing. A section counts a round
/// of sweeps in silence. That matters if something can remember one round while the next one runs, and
/// another counter can hold the wheels of both in one movement.
fn unseen_axles(rig: &Rig) -> u8 {
    let has_a_memory = |block| match block {
        Block::Head(_) | Block::Section(_) | Block::Never(_) => false,
        Block::Relay(index) => rig.relays[index].has_a_delay(),
        _ => !block.is_coil(),
    };
    let remembers = rig.stages.iter().any(|stage| stage.is_loop) || rig.blocks().any(has_a_memory);
    let rounds = rig.sections.iter().map(|own| own.min_axles.max(1).saturating_mul(own.sweeps));
    let longest =
        rounds.max().filter(|_| remembers && rig.sections.len() + rig.crossings.len() > 1);
    longest.map_or(1, |axles| axles.try_into().unwrap_or(u8::MAX))
}

/// The part is one section or one approach. Nothing else in it has a memory, and no condition
/// reads a pedal or a count. So nothing can tell a long train from a short one, but the counter itself.
fn is_one_counter(rig: &Rig) -> bool {
    let approaches: usize = rig.crossings.iter().map(|crossing| crossing.approaches.len()).sum();
    let has_no_memory = |block| match block {
        Block::Relay(index) => !rig.relays[index].has_a_delay(),
        Block::Head(_)
        | Block::Section(_)
        | Block::Output(_)
        | Block::Oscillator(_)
        | Block::Never(_) => true,
        Block::Crossing(_) => rig.never.is_empty(),
        _ => false,
    };
    let follows_each_wheel = |signal| {
        rig.pedals().any(|pedal| pedal.signal() == signal)
            || rig.sections.iter().any(|section| section.axles == signal)
            || rig.heads.iter().any(|head| [head.forward, head.backward].contains(&signal))
    };
    let mut named =
        rig.blocks().flat_map(|block| rig.conditions(block)).flat_map(Condition::signals);
    rig.sections.len() + approaches == 1
        && rig.heads.len() == rig.sections.iter().map(|section| section.ends.len()).sum::<usize>()
        && rig.blocks().all(has_no_memory)
        && rig.stages.iter().all(|stage| !stage.is_loop)
        && !named.any(follows_each_wheel)
}

/// Another block reads what a counter's own conditions read, and so could notice a coincidence.
fn shares_a_key(rig: &Rig) -> bool {
    let named = |by_a_counter: bool| -> BTreeSet<_> {
        let is_a_counter = |block: &Block| matches!(block, Block::Section(_) | Block::Crossing(_));
        let blocks = rig.blocks().filter(|block| is_a_counter(block) == by_a_counter);
        blocks.flat_map(|block| rig.conditions(block)).flat_map(Condition::signals).collect()
    };
    let is_from_a_coil =
        |signal: &SignalId| rig.as_input(*signal).is_none() && !rig.outside.contains(signal);
    named(true).iter().any(is_from_a_coil) || !named(true).is_disjoint(&named(false))
}
