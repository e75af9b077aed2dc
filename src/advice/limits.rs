//! The figures that follow from a rig.

use crate::layout::PEDAL_LENGTH;
use crate::logic::crossing::{Approach, Crossing};
use crate::logic::head::Head;
use crate::rig::Rig;
use crate::signal::InputId;
use crate::units::{Length, Span, Speed};
use crate::wiring::board::GEAR_PERIOD;

pub struct Limit {
    pub subject: String,
    pub what: &'static str,
    pub value: String,
    pub basis: String,
}

pub fn limits(rig: &Rig) -> Vec<Limit> {
    let mut limits = Vec::new();
    let mut add = |subject: &str, what, value: String, basis: String| {
        limits.push(Limit { subject: subject.into(), what, value, basis })
    };
    let speed = |speed: Speed| if speed.0.is_finite() { speed.to_string() } else { "any".into() };
    for head in &rig.heads {
        let (highest, basis) = countable_speed(rig, head.pedals());
        let (highest, basis) = speed_in_order(rig, head)
            .filter(|slower| slower.0 < highest)
            .unwrap_or((highest, basis));
        add(&head.name, "highest countable speed", speed(highest), basis);
    }
    for crossing in &rig.crossings {
        for approach in &crossing.approaches {
            let (highest, basis) = countable_speed(rig, approach.contacts());
            add(&approach.name, "highest countable speed", speed(highest), basis);
            let [first, second] = warnings_left(crossing, approach);
            for (what, left) in
                [("warning if first fails", first), ("warning if second fails", second)]
            {
                add(
                    &approach.name,
                    what,
                    left.to_string(),
                    format!("a train at {}", crossing.max_speed),
                );
            }
        }
    }
    if let (Some(section), Some(board)) = (rig.commutator(), &rig.board) {
        let (name, rate) = (
            &rig.sections[section].name,
            f64::from(board.step_rate) / f64::from(board.steps_per_tooth),
        );
        add(name, "most axles", (GEAR_PERIOD - 1).to_string(), "the commutator".into());
        add(
            name,
            "axles a second without delay",
            format!("{rate:.1}"),
            format!("{} steps a second", board.step_rate),
        );
    }
    for receiver in &rig.receivers {
        let [low, high] = receiver.band();
        add(
            &receiver.name,
            "tone accepted",
            format!("{low} to {high}"),
            format!("tolerance {}", receiver.tolerance),
        );
    }
    for station in &rig.stations {
        for (cable, length) in
            station.cables.iter().filter_map(|cable| Some((cable, cable.length?)))
        {
            let spare = Length((length.0 - station.braking_distance.0).max(0.0));
            add(
                &cable.name,
                "room left after braking",
                spare.to_string(),
                format!("a train stops in {}", station.braking_distance),
            );
        }
    }
    limits
}

/// A wheel must hold each pedal down for its bounce and then its debounce.
pub fn countable_speed(rig: &Rig, pedals: impl IntoIterator<Item = InputId>) -> (Speed, String) {
    let of_pedal = |input: InputId| {
        let laid = rig.layout.pedal_of(input);
        let length =
            laid.map_or(PEDAL_LENGTH, |pedal| Length(pedal.stretch.to - pedal.stretch.from));
        let (bounce, debounce) =
            (laid.map_or(Span::ZERO, |pedal| pedal.bounce), rig.input(input).debounce);
        let assumed = if laid.is_some() { "" } else { " (assumed: not in the layout)" };
        let basis = format!("pedal {length}{assumed}, bounce {bounce}, debounce {debounce}");
        (Speed(length.0 / (bounce + debounce).as_secs()), basis)
    };
    pedals.into_iter().map(of_pedal).min_by(|a, b| a.0.0.total_cmp(&b.0.0)).unwrap_or_default()
}

/// Bounce that is as long as noise must have ended before the other pedal of a pair changes.
fn speed_in_order(rig: &Rig, head: &Head) -> Option<(Speed, String)> {
    let (x, y) = (rig.layout.pedal_of(head.first)?, rig.layout.pedal_of(head.second?)?);
    let bounce = Some(x.bounce.max(y.bounce)).filter(|&bounce| bounce > head.longest_bounce)?;
    let mut edges = [x.stretch.from, x.stretch.to, y.stretch.from, y.stretch.to];
    edges.sort_by(f64::total_cmp);
    let gap = Length(edges.windows(2).map(|pair| pair[1] - pair[0]).fold(f64::INFINITY, f64::min));
    Some((
        Speed(gap.0 / bounce.as_secs()),
        format!("{gap} between the pedals' edges, bounce {bounce}"),
    ))
}

/// The warning that the fastest train gets if `first` fails, and if `second` does.
pub fn warnings_left(crossing: &Crossing, approach: &Approach) -> [Span; 2] {
    let (Length(measure), Length(distance)) = (approach.measure, approach.distance);
    let late = crossing.longest_timing(approach).as_secs();
    [distance / crossing.max_speed.0, (measure + distance) / crossing.max_speed.0 - late]
        .map(Span::from_secs)
}
