//! Numbers could grow for ever. This says how far each is followed, by what the conditions ask of it.

use std::collections::BTreeSet;

use crate::rig::{Condition, Rig, SignalId};

pub struct Counts {
    /// A path ends where one of these goes beyond its bound.
    pub bounds: Vec<(SignalId, i64)>,
    /// Totals that only rise, each with the value from which no condition can tell them apart.
    pub ceilings: Vec<(SignalId, i64)>,
    /// For a free number: enough values for every comparison to come out each way.
    pub values_to_try: Vec<i64>,
    /// Why a search within the bounds would prove too little, if it would.
    pub out_of_reach: Option<String>,
}

fn comparisons(rig: &Rig) -> Vec<&Condition> {
    rig.blocks().flat_map(|block| rig.conditions(block)).flat_map(Condition::comparisons).collect()
}

/// The heads' totals, and the stored announcements.
fn tallies(rig: &Rig) -> (Vec<SignalId>, Vec<SignalId>) {
    let approaches = rig.crossings.iter().flat_map(|crossing| &crossing.approaches);
    (
        rig.heads.iter().flat_map(|head| [head.forward, head.backward]).collect(),
        approaches.map(|approach| approach.pending).collect(),
    )
}

/// The signals that are compared with other signals.
fn paired(rig: &Rig) -> BTreeSet<SignalId> {
    let between_signals =
        comparisons(rig).into_iter().filter(|one| one.against_a_number().is_none());
    between_signals.flat_map(Condition::signals).collect()
}

/// Whether a condition reads a tally that has a bound.
pub fn reads_a_bounded_tally(rig: &Rig) -> bool {
    let ((passes, stored), paired) = (tallies(rig), paired(rig));
    let mut read = comparisons(rig).into_iter().flat_map(Condition::signals);
    read.any(|signal| {
        stored.contains(&signal) || passes.contains(&signal) && paired.contains(&signal)
    })
}

impl Counts {
    /// `named` are the signals that conditions name.
    pub fn new(rig: &Rig, named: &BTreeSet<SignalId>, axles: i64) -> Self {
        let ((passes, stored), paired) = (tallies(rig), paired(rig));
        let numbers: Vec<_> =
            comparisons(rig).into_iter().filter_map(Condition::against_a_number).collect();
        // One that is compared with another signal may have to pass that one's numbers too.
        let highest = |count: SignalId| {
            let matters =
                |signal| signal == count || paired.contains(&count) && paired.contains(&signal);
            let own = numbers.iter().filter(|(signal, _)| matters(*signal));
            own.map(|(_, number)| number.ceil() as i64).fold(0, i64::max)
        };
        let (paired_passes, lone_passes): (Vec<_>, Vec<_>) = passes
            .into_iter()
            .filter(|count| named.contains(count))
            .partition(|count| paired.contains(count));
        let tallies = stored
            .into_iter()
            .chain(paired_passes)
            .map(|count| (count, highest(count).saturating_add(axles)));
        let room = paired.len().max(1) as i64;
        let near = numbers
            .iter()
            .map(|(_, number)| *number as i64)
            .chain([0])
            .flat_map(|number| number.saturating_sub(room)..=number.saturating_add(room));
        let tones =
            rig.receivers.iter().flat_map(|receiver| [receiver.tone.0, 2.0 * receiver.tone.0]);
        let mut values: BTreeSet<_> = near.chain(tones.map(|hertz| hertz.round() as i64)).collect();
        add_band_edges(rig, &numbers, &mut values);
        Self {
            bounds: rig
                .sections
                .iter()
                .map(|section| (section.axles, axles))
                .chain(tallies)
                .collect(),
            ceilings: lone_passes
                .into_iter()
                .map(|count| (count, highest(count).saturating_add(1)))
                .collect(),
            values_to_try: values.into_iter().collect(),
            out_of_reach: out_of_reach(rig, axles),
        }
    }
}

/// Where bands overlap, or meet a comparison, a tone can be heard as none of `values` is.
fn add_band_edges(rig: &Rig, numbers: &[(SignalId, f64)], values: &mut BTreeSet<i64>) {
    let heard_as = |hertz: i64| {
        let bands: Vec<_> = rig.receivers.iter().map(|receiver| receiver.accepts(hertz)).collect();
        let sides: Vec<_> =
            numbers.iter().map(|(_, number)| number.total_cmp(&(hertz as f64))).collect();
        (bands, sides)
    };
    let mut known: BTreeSet<_> = values.iter().map(|&hertz| heard_as(hertz)).collect();
    let edges = rig.receivers.iter().flat_map(|receiver| receiver.band().map(|edge| edge.0 as i64));
    values.extend(
        edges
            .flat_map(|edge| edge - 1..=edge + 1)
            .filter(|&hertz| hertz > 0 && known.insert(heard_as(hertz))),
    );
}

/// A comparison of a section's axles that comes out one way only with more of them.
fn out_of_reach(rig: &Rig, axles: i64) -> Option<String> {
    comparisons(rig).into_iter().find_map(|comparison| {
        let (count, number) = comparison.against_a_number()?;
        let section = rig.sections.iter().find(|section| section.axles == count)?;
        let outcome = |value| comparison.decide(&|_| Some(value));
        let is_new = |&value: &i64| {
            value > axles && (0..=axles).all(|within| outcome(within) != outcome(value))
        };
        let needed = [number as i64, (number as i64).saturating_add(1)].into_iter().find(is_new)?;
        Some(format!(
            "a condition turns on {needed} axles in {}; raise --axles to that",
            section.name
        ))
    })
}
