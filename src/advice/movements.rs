//! Movements that meet a hazard with no fault at all, and sweeps that no train can make.

use std::collections::HashSet;

use petgraph::unionfind::UnionFind;

use super::coils::{Coils, has_any};
use super::distance::way;
use crate::condition::Condition;
use crate::layout::graph::Course;
use crate::layout::lineside::Road;
use crate::layout::{Heading, Stretch};
use crate::logic::section::Section;
use crate::logic::station::{Cable, Station};
use crate::rig::Rig;
use crate::table::search::cheapest_first;
use crate::text::source::Mistake;

pub fn weaknesses(rig: &Rig, coils: &Coils) -> Vec<Mistake> {
    let roads = rig.layout.roads.iter().filter_map(|road| open_to_setting_back(rig, coils, road));
    let tracks = rig.stations.iter().flat_map(|station| {
        (0..station.cables.len()).filter_map(|track| open_at_both_ends(rig, coils, station, track))
    });
    let joined = joined_tracks(rig);
    let sections = rig.sections.iter().filter_map(|section| never_swept(rig, &joined, section));
    roads.chain(tracks).chain(sections).collect()
}

fn open_to_setting_back(rig: &Rig, coils: &Coils, road: &Road) -> Option<Mistake> {
    let relays = road.open.signals();
    let output = rig.outputs.iter().find(|output| relays.contains(&output.signal))?;
    let mut sources = coils.sources(&road.open);
    let crossings: Vec<_> =
        rig.crossings.iter().filter(|crossing| sources.contains(&crossing.warning)).collect();
    let approaches = crossings.iter().flat_map(|crossing| &crossing.approaches);
    sources.extend(approaches.flat_map(|own| &own.when).flat_map(|when| coils.sources(when)));
    let direction = (rig.directions.iter())
        .find(|direction| has_any(&sources, [direction.normal, direction.reverse]))?;

    let warnings = crossings.iter().map(|crossing| crossing.warning);
    let barriers = crossings.iter().flat_map(|own| &own.barrier).flat_map(Condition::signals);
    let closure: Vec<_> = warnings.chain(barriers).chain(relays).collect();
    let (layout, graph) = (&rig.layout, &rig.layout.graph);
    let pedals: HashSet<_> =
        layout.pedals.iter().flat_map(|it| graph.cells_of(it.stretch)).collect();
    let is_guarded = |heading: Heading| {
        let kerb = |road: Stretch| {
            let at = if heading == Heading::East { road.from } else { road.to };
            graph.before(road.track, at, heading).reversed()
        };
        // Beyond a pedal, the road could open with the train still short of the signal.
        let up_to_a_pedal = |from: Course, _, _| (!pedals.contains(&from.cell)).then_some(0.0);
        cheapest_first(graph, road.stretches(&layout.tracks).map(kerb).collect(), up_to_a_pedal)
            .flat_map(|reached| graph.signals_ahead(reached.course.reversed()))
            .any(|&it| {
                has_any(&coils.sources(&layout.signals[it].proceed), closure.iter().copied())
            })
    };
    let heading = [Heading::East, Heading::West].into_iter().find(|&it| !is_guarded(it))?;
    let open = format!(
        "direction `{}` opens the road `{}` behind a train, which can then set back {}wards onto \
         it with too little warning",
        direction.name,
        road.name,
        heading.word()
    );
    Some(output.origin.mistake(open).cure(format!(
        "put a signal between the road and the nearest pedal, which holds such a train until the \
         road has been closed for {}",
        road.needs
    )))
}

/// The guard brakes a moving train too, but too late to keep it from running out towards the other.
fn open_at_both_ends(rig: &Rig, coils: &Coils, station: &Station, index: usize) -> Option<Mistake> {
    let laid = |cable: &Cable| {
        let sources = coils.sources(&cable.presence);
        rig.layout.cables.iter().find(|laid| sources.contains(&laid.presence.signal()))
    };
    let track = laid(&station.cables[index])?;
    let own = track.stretch;
    let approaches: Vec<_> = (station.cables.iter())
        .filter(|cable| cable.leads_to.iter().any(|lead| lead.0 == index))
        .filter_map(|cable| Some((way(&rig.layout.graph, own, laid(cable)?.stretch)?.0, cable)))
        .collect();
    if approaches.windows(2).all(|pair| pair[0].0 == pair[1].0) {
        return None;
    }
    let (heading, approach) = approaches.into_iter().find(|&(heading, _)| {
        !rig.layout.signals.iter().any(|signal| {
            (signal.track, signal.heading) == (own.track, heading)
                && (own.from..=own.to).contains(&signal.at)
        })
    })?;
    let open = format!(
        "`{}` can be entered from both ends, and nothing holds a train in it while a second comes \
         in by `{}`",
        station.cables[index].name, approach.name
    );
    Some(rig.input(track.presence).origin.mistake(open).cure(format!(
        "put a starting signal at its {} end, which clears only when no train can come the other way",
        heading.word()
    )))
}

fn never_swept(rig: &Rig, joined: &UnionFind<usize>, section: &Section) -> Option<Mistake> {
    let why = match section.ends.len() {
        _ if section.in_and_out => return None,
        1 => "it has only one head",
        _ if has_no_way_through(rig, joined, section) => {
            "no track in the layout joins two of its heads"
        }
        _ => return None,
    };
    let stuck = format!("no train can sweep this section after a reset, because {why}");
    Some(section.origin.mistake(stuck).cure(
        "for a dead end, add `reset: {in_and_out: true}`, so that a train that goes in and comes \
         out again is a sweep",
    ))
}

fn joined_tracks(rig: &Rig) -> UnionFind<usize> {
    let mut joined = UnionFind::new(rig.layout.tracks.len());
    let branches = rig.layout.points.iter().map(|points| [points.track, points.branch]);
    for [one, other] in branches.chain(rig.layout.joins.iter().map(|ends| ends.map(|it| it.track)))
    {
        joined.union(one, other);
    }
    joined
}

fn has_no_way_through(rig: &Rig, joined: &UnionFind<usize>, section: &Section) -> bool {
    let mut taken = HashSet::new();
    section.ends.iter().all(|end| {
        (rig.layout.stretch_of(&rig.heads[end.head]))
            .is_some_and(|head| taken.insert(joined.find(head.track)))
    })
}

#[cfg(test)]
mod tests {
    use crate::rig::tests::{assert_warned, shipped_body, warnings};

    #[test]
    fn a_road_that_a_train_can_set_back_onto_is_warned_of() {
        for (rig, edit, way) in [
            ("direction", ("proceed: pass_east", "proceed: true"), "eastwards"),
            ("direction", ("at: 558m, heading: west", "at: 558m, heading: east"), "westwards"),
            // The road opens when the tail has passed 565 m.
            ("direction", ("at: 558m", "at: 600m"), "westwards"),
            ("line", ("at: 1010m", "at: 1030m"), "westwards"),
        ] {
            assert_warned(&shipped_body(rig, &[edit]), &format!("set back {way}"));
        }
        let always_closed = [
            (" or line.reverse) and (east_side.clear or line.normal)", " and east_side.clear)"),
            ("proceed: pass_east", "proceed: true"),
        ];
        assert_eq!(warnings(&shipped_body("direction", &always_closed)), [""; 0]);
    }

    #[test]
    fn a_track_with_two_ways_in_needs_its_starting_signals() {
        let turned = ("t1_east: {at: 675m, heading: east", "t1_east: {at: 675m, heading: west");
        assert_warned(
            &shipped_body("station", &[turned]),
            "`t1` can be entered from both ends, and nothing holds a train in it while a second \
             comes in by `east_in`",
        );
        let one_way_in = ("{t1: p2_normal, t2: p2_reverse}", "{t2: p2_reverse}");
        assert_eq!(warnings(&shipped_body("station", &[turned, one_way_in])), [""; 0]);
    }

    #[test]
    fn a_section_that_no_train_can_sweep_is_warned_of() {
        let bay = |reset| {
            format!(
                "inputs: {{x: {{}}, y: {{}}}}\nheads: {{h: {{pedals: [x, y]}}}}
sections: {{bay: {{in: h{reset}}}}}"
            )
        };
        assert_warned(&bay(""), "it has only one head");
        assert_eq!(warnings(&bay(", reset: {in_and_out: true}")), [""; 0]);
        let apart = "inputs: {a: {}, b: {}}\nsections: {s: {in: a, out: b}}\nlayout:
  tracks: {up: {from: 0m, to: 99m}, down: {from: 0m, to: 99m}}
  pedals: {a: {at: 10m, track: up}, b: {at: 90m, track: down}}";
        assert_warned(apart, "no track in the layout joins two of its heads");
        assert_eq!(warnings(&apart.replace("track: down", "track: up")), [""; 0]);
        assert_eq!(warnings(&format!("{apart}\n  joins: [[up.east, down.west]]")), [""; 0]);
    }
}
