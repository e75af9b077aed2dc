//! Numbers could grow for ever. This says how far each is followed, by what the conditions ask of it.

use std::collections::BTreeSet;

use crate::condition::Condition;
use crate::rig::Rig;
use crate::signal::SignalId;

pub struct Counts {
    /// A path ends where one of these goes beyond its bound.
    pub bounds: Vec<(SignalId, i64)>,
    /// Totals that only rise, each with the value from which no condition can tell them apart.
    pub ceilings: Vec<(SignalId, i64)>,
    /// For a free number: enough values for every comparison to come out each way.
    pub values_to_try: Vec<i64>,
    /// The signals that conditions name, each with the size from which no number tells its values apart.
    seen: Vec<(SignalId, i64)>,
    between_signals: Vec<Condition>,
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
        let highest = |count| largest_number(count, &numbers, &paired);
        let (paired_passes, lone_passes): (Vec<_>, Vec<_>) = passes
            .into_iter()
            .filter(|count| named.contains(count))
            .partition(|count| paired.contains(count));
        let tallies = stored
            .into_iter()
            .chain(paired_passes)
            .map(|count| (count, highest(count).saturating_add(axles)));
        let room = paired.len().max(1) as i64;
        // A free number must be able to pass any count that it is compared with.
        let is_free = |signal: &SignalId| rig.outside.contains(signal);
        let meets_a_count = paired.iter().any(is_free) && !paired.iter().all(is_free);
        let room = if meets_a_count { room + axles } else { room };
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
            seen: named.iter().map(|&signal| (signal, highest(signal).saturating_add(1))).collect(),
            between_signals: comparisons(rig)
                .into_iter()
                .filter(|one| one.against_a_number().is_none())
                .cloned()
                .collect(),
        }
    }

    /// All that the part's conditions can see of a state.
    pub fn view(&self, values: &[i64]) -> Vec<i64> {
        let sizes =
            self.seen.iter().map(|&(signal, most)| values[signal.index()].clamp(-most, most));
        sizes.chain(self.between_signals.iter().map(|one| one.holds(values).into())).collect()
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

/// The size of the largest number that a count is compared with. A count that is compared with
/// another signal may have to pass that signal's numbers too.
fn largest_number(
    count: SignalId,
    numbers: &[(SignalId, f64)],
    paired: &BTreeSet<SignalId>,
) -> i64 {
    let matters = |signal| signal == count || paired.contains(&count) && paired.contains(&signal);
    let own = numbers.iter().filter(|(signal, _)| matters(*signal));
    own.map(|(_, number)| number.abs().ceil() as i64).fold(0, i64::max)
}

/// The bound below which a part cannot show all that it does, with the reason.
pub fn fewest_axles(rig: &Rig, faults: u8) -> (i64, String) {
    let numbers: Vec<_> =
        comparisons(rig).into_iter().filter_map(Condition::against_a_number).collect();
    let paired = paired(rig);
    let of_sections = rig.sections.iter().flat_map(|section| {
        let (name, number) = (&section.name, largest_number(section.axles, &numbers, &paired));
        // A fault or an automatic reset can leave a wheel uncounted, with a whole train on top of it.
        let uncounted = faults.max(section.reset_after.is_some().into());
        [
            (
                i64::from(section.min_axles.max(1)) + i64::from(uncounted),
                format!("{name} has min_axles {}", section.min_axles),
            ),
            (number.saturating_add(1), format!("a condition turns on {number} axles in {name}")),
        ]
    });
    let least = (2, "one wheel cannot meet another".to_owned());
    // Another section or an approach can hold all the trains that sweep a section.
    let sweeping =
        rig.sections.iter().map(|own| i64::from(own.min_axles.max(1)) * i64::from(own.sweeps));
    let all_sweeps = (rig.sections.len() + rig.crossings.len() > 1).then(|| {
        (sweeping.sum(), "the sweeps of all its sections may lie in one movement".to_owned())
    });
    of_sections.chain(all_sweeps).fold(least, |most, one| if one.0 > most.0 { one } else { most })
}
