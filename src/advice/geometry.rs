//! Where the logic is told one thing, and the layout shows another.

use crate::layout::Stretch;
use crate::logic::crossing::{Approach, Crossing};
use crate::logic::head::Head;
use crate::logic::section::{End, Section};
use crate::rig::Rig;
use crate::text::source::Mistake;
use crate::units::Length;

/// Of a distance.
const TOLERANCE: f64 = 0.01;

pub fn mismatches(rig: &Rig) -> impl Iterator<Item = Mistake> {
    let heads = rig.heads.iter().filter_map(|head| gap_in(rig, head));
    let sections = rig.sections.iter().filter_map(|section| facing_outwards(rig, section));
    let approaches = rig.crossings.iter().flat_map(move |crossing| {
        crossing.approaches.iter().filter_map(move |approach| misplaced(rig, crossing, approach))
    });
    heads.chain(sections).chain(approaches)
}

fn pair(rig: &Rig, head: &Head) -> Option<[Stretch; 2]> {
    Some([rig.layout.pedal_of(head.first)?.stretch, rig.layout.pedal_of(head.second?)?.stretch])
}

fn gap_in(rig: &Rig, head: &Head) -> Option<Mistake> {
    let [x, y] = pair(rig, head)?;
    (x.track != y.track || x.to.min(y.to) <= x.from.max(y.from)).then(|| {
        head.origin
            .mistake("in the layout no wheel can be on both these pedals, so none would be counted")
            .cure("lay the second about half a pedal's length after the first")
    })
}

fn facing_outwards(rig: &Rig, section: &Section) -> Option<Mistake> {
    let is_wrong = |own: &&End| {
        let others = section.ends.iter().filter(|other| other.head != own.head);
        let others: Option<Vec<_>> =
            others.map(|end| rig.layout.stretch_of(&rig.heads[end.head])).collect();
        pair(rig, &rig.heads[own.head]).zip(others).is_some_and(|([x, y], others)| {
            let faces_east = (x.from < y.from) == own.forward_is_in;
            let is_behind = |other: &Stretch| faces_east == (other.from < x.from);
            // Into a dead end no head lies ahead, but then none lies behind on the same track.
            others.iter().all(is_behind) && others.iter().any(|other| other.track == x.track)
        })
    };
    let end = section.ends.iter().find(is_wrong)?;
    let name = &rig.heads[end.head].name;
    let wrong = format!("in the layout, `{name}` would count a wheel out as it comes in");
    Some(section.origin.mistake(wrong).cure("list that head's pedals the other way round"))
}

fn misplaced(rig: &Rig, crossing: &Crossing, approach: &Approach) -> Option<Mistake> {
    let laid = |contact| Some(rig.layout.pedal_of(contact)?.stretch);
    let (first, second) = (laid(approach.first)?, laid(approach.second)?);
    // How far a train on its way has come when it meets something.
    let met = |from: f64, to: f64| if first.from < second.from { from } else { -to };
    let (at_first, at_second) = (met(first.from, first.to), met(second.from, second.to));
    let road = rig.layout.roads.iter().find(|road| road.name == crossing.name);
    let exit = laid(approach.exit).map(|exit| met(exit.from, exit.to));
    if road.zip(exit).is_some_and(|(road, exit)| exit < met(road.to, road.from)) {
        let early = "in the layout `exit` is not beyond the road, which would open under a train";
        return Some(approach.origin.mistake(early).cure("lay it past the far edge of the road"));
    }
    let distance = road.map(|road| met(road.from, road.to) - at_second);
    let lengths = [
        ("measure", approach.measure, Some(at_second - at_first)),
        ("distance", approach.distance, distance),
    ];
    lengths.into_iter().find_map(|(key, told, laid)| {
        let laid = Length(laid.filter(|laid| (laid - told.0).abs() > TOLERANCE * told.0)?);
        let wrong = format!("`{key}` is {told}, but in the layout it is {laid}");
        Some(approach.origin.mistake(wrong).cure("make them agree, or the warning is mistimed"))
    })
}

#[cfg(test)]
mod tests {
    use crate::rig::tests::{assert_warned, warnings};

    fn counter(west: &str, wy: &str) -> String {
        format!(
            "inputs: {{wx: {{}}, wy: {{}}, ex: {{}}, ey: {{}}}}
heads: {{west: {{pedals: [{west}]}}, east: {{pedals: [ex, ey]}}}}
sections: {{s: {{in: west, out: east}}}}
layout:
  tracks: {{main: {{from: 0m, to: 99m}}}}
  pedals: {{wx: {{at: 10m}}, wy: {{at: {wy}}}, ex: {{at: 90m}}, ey: {{at: 90.1m}}}}"
        )
    }

    #[test]
    fn a_pair_must_overlap_and_face_its_section() {
        assert_eq!(warnings(&counter("wx, wy", "10.1m")), [""; 0]);
        assert_warned(&counter("wx, wy", "11m"), "no wheel can be on both");
        assert_warned(&counter("wy, wx", "10.1m"), "`west` would count a wheel out");
    }

    #[test]
    fn two_tracks_may_lead_into_a_dead_end() {
        let bay = counter("wx, wy", "10.1m")
            .replace("in: west, out: east", "in: [west, east], reset: {in_and_out: true}")
            .replace("tracks: {", "tracks: {side: {from: 0m, to: 99m}, ")
            .replace("{at: 90", "{track: main, at: 90");
        assert_eq!(warnings(&bay), [""; 0]);
    }

    #[test]
    fn an_approach_must_be_as_long_as_it_is_laid() {
        for [a, b, c, road] in [[100.0, 200.0, 1720.0, 1700.0], [1799.8, 1699.8, 180.0, 192.0]] {
            let crossing = |measure, distance| {
                format!(
                    "inputs: {{a: {{}}, b: {{}}, c: {{}}}}
crossings: {{x: {{warning_time: 20s, max_speed: 90km/h, min_speed: 30km/h,
  max_acceleration: 0m/s2, approaches: {{p: {{first: a, second: b, exit: c, measure: {measure}m, distance: {distance}m}}}}}}}}
layout:
  tracks: {{main: {{from: 0m, to: 2km}}}}
  pedals: {{a: {{at: {a}m}}, b: {{at: {b}m}}, c: {{at: {c}m}}}}
  roads: {{x: {{at: {road}m, open: true}}}}"
                )
            };
            assert_eq!(warnings(&crossing(100, 1500)), [""; 0]);
            let early = crossing(100, 1500).replace(&format!("at: {c}m"), "at: 900m");
            assert_warned(&early, "not beyond the road");
            assert_warned(&crossing(50, 1500), "`measure` is 50 m, but in the layout it is 100 m");
            assert_warned(&crossing(100, 2500), "in the layout it is 1500 m");
        }
    }
}
