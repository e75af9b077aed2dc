//! Where the logic is told one thing, and the layout shows another.

use super::distance::{reach, way};
use crate::layout::graph::Course;
use crate::layout::{Heading, Stretch};
use crate::logic::crossing::{Approach, Crossing};
use crate::logic::head::Head;
use crate::logic::section::End;
use crate::rig::Rig;
use crate::text::source::Mistake;
use crate::units::Length;

/// Of a distance.
const TOLERANCE: f64 = 0.01;
/// In metres. A distance is the sum of many cells.
const ROUNDING: f64 = 1e-6;

pub fn mismatches(rig: &Rig) -> impl Iterator<Item = Mistake> {
    let heads = rig.heads.iter().filter_map(|head| gap_in(rig, head));
    let sections = (0..rig.sections.len()).filter_map(|section| facing_outwards(rig, section));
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

fn facing_outwards(rig: &Rig, index: usize) -> Option<Mistake> {
    let (section, graph) = (&rig.sections[index], &rig.layout.graph);
    let leads_inside = |head: Stretch, heading| {
        let edge = if heading == Heading::East { head.to } else { head.from };
        let is_inside = |(then, _): (Course, _)| graph.cells[then.cell].inside.contains(&index);
        graph.next(graph.before(head.track, edge, heading)).ways().any(is_inside)
    };
    let is_wrong = |own: &&End| {
        let head = &rig.heads[own.head];
        pair(rig, head).zip(rig.layout.stretch_of(head)).is_some_and(|([x, y], whole)| {
            let inwards = if (x.from < y.from) == own.forward_is_in { 1.0 } else { -1.0 };
            !leads_inside(whole, Heading::of(inwards)) && leads_inside(whole, Heading::of(-inwards))
        })
    };
    let end = section.ends.iter().find(is_wrong)?;
    let name = &rig.heads[end.head].name;
    let wrong = format!("in the layout, `{name}` would count a wheel out as it comes in");
    Some(section.origin.mistake(wrong).cure("list that head's pedals the other way round"))
}

fn misplaced(rig: &Rig, crossing: &Crossing, approach: &Approach) -> Option<Mistake> {
    let laid = |contact| Some(rig.layout.pedal_of(contact)?.stretch);
    let (graph, tracks) = (&rig.layout.graph, &rig.layout.tracks);
    let (_, second) = way(graph, laid(approach.first)?, laid(approach.second)?)?;
    let after_second = |all: &[Stretch]| Some(reach(graph, vec![second.course], all)?.cost);
    let mut distance = None;
    if let Some(road) = rig.layout.roads.iter().find(|road| road.name == crossing.name) {
        let Some(near_edge) = after_second(&Vec::from_iter(road.stretches(tracks))) else {
            let away = approach.origin.mistake("in the layout this does not lead to the road");
            return Some(away.cure("lay `first`, `second` and the road in that order"));
        };
        let is_early = |exit| {
            after_second(&[exit])
                .is_none_or(|exit| exit + ROUNDING < near_edge + road.to - road.from)
        };
        if laid(approach.exit).is_some_and(is_early) {
            let early =
                "in the layout `exit` is not beyond the road, which would open under a train";
            return Some(
                approach.origin.mistake(early).cure("lay it past the far edge of the road"),
            );
        }
        distance = Some(near_edge);
    }
    let lengths = [
        ("measure", approach.measure, Some(second.cost)),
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
    fn a_section_may_run_across_the_join_of_an_oval() {
        let oval = |west| {
            counter(west, "10.1m").replace("in: west, out: east", "in: east, out: west")
                + "\n  joins: [[main.east, main.west]]"
        };
        assert_eq!(warnings(&oval("wx, wy")), [""; 0]);
        assert_warned(&oval("wy, wx"), "would count a wheel out");
    }

    #[test]
    fn an_approach_is_measured_across_a_join() {
        // From b at 200 m of `west`, 800 m remain. The road is 700 m into `east`, from its far end.
        let crossing = |distance| {
            format!(
                "inputs: {{a: {{}}, b: {{}}, c: {{}}}}
crossings: {{x: {{warning_time: 20s, max_speed: 90km/h, min_speed: 30km/h,
  max_acceleration: 0m/s2, approaches: {{p: {{first: a, second: b, exit: c, measure: 100m, distance: {distance}m}}}}}}}}
layout:
  tracks: {{west: {{from: 0m, to: 1km}}, east: {{from: 0m, to: 1km}}}}
  joins: [[west.east, east.east]]
  pedals: {{a: {{at: 100m}}, b: {{at: 200m}}, c: {{at: 280m, track: east}}}}
  roads: {{x: {{at: 292m, track: east, open: true}}}}"
            )
        };
        assert_eq!(warnings(&crossing(1500)), [""; 0]);
        assert_warned(&crossing(2500), "in the layout it is 1500 m");
        let turned = crossing(1500).replace("first: a, second: b", "first: b, second: a");
        assert_warned(&turned, "does not lead to the road");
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
