//! Small layouts, walked by hand, and the mistakes that a layout can have.

use super::{Course, Next};
use crate::layout::{Heading, Layout, TrackEnd};
use crate::logic::points::Lie;
use crate::rig::tests::{assert_refused, rig};

const INPUTS: &str = "inputs: {n: {}, r: {}, a: {}, b: {}, c: {}, d: {}}\n";
const WIRES: &str = "drive_normal: false, drive_reverse: false, normal: n, reverse: r";

fn body(more: &str) -> String {
    let tracks = "main: {from: 0m, to: 100m}, one: {from: 0m, to: 20m}, two: {from: 50m, to: 80m}";
    format!("{INPUTS}layout:\n  tracks: {{{tracks}}}\n  {}", more.replace("WIRES", WIRES))
}

/// The tracks that a train runs over from an end, with these lies at facing points.
fn walk(layout: &Layout, track: &str, side: Heading, lies: &[Lie]) -> String {
    let (graph, mut lies) = (&layout.graph, lies.iter());
    let end = TrackEnd { track: layout.tracks.find(track).unwrap(), side };
    let (mut course, mut words) = (graph.before_end(end).reversed(), Vec::new());
    loop {
        let Course { cell, heading } = course;
        let track = &layout.tracks[graph.cells[cell].stretch.track].name;
        words.push(format!("{track} {}", heading.word()));
        course = match graph.next(course) {
            Next::Plain(then) | Next::Trailing { then, .. } => then,
            Next::Facing { ways, .. } => ways[*lies.next().unwrap() as usize],
            end => {
                words.dedup();
                let kind = if matches!(end, Next::Buffer(_)) { "buffer" } else { "open" };
                return format!("{}, {kind}", words.join(", "));
            }
        };
    }
}

#[test]
fn like_ends_turn_the_heading() {
    let rig =
        rig(&body("joins: [[main.east, one.east], [one.west, two.west]]\n  buffers: [two.east]"));
    assert_eq!(
        walk(&rig.layout, "main", Heading::West, &[]),
        "main east, one west, two east, buffer"
    );
    assert_eq!(walk(&rig.layout, "two", Heading::East, &[]), "two west, one east, main west, open");
}

#[test]
fn two_points_at_one_place_lie_toe_to_toe() {
    let rig = rig(&body(
        "points: {e: {at: 50m, branch: two, WIRES}, w: {at: 50m, branch: one.east, WIRES}}",
    ));
    let walk = |track, side, lie| walk(&rig.layout, track, side, &[lie]);
    assert_eq!(walk("one", Heading::West, Lie::Reverse), "one east, main east, two east, open");
    assert_eq!(walk("one", Heading::West, Lie::Normal), "one east, main east, open");
    assert_eq!(walk("two", Heading::East, Lie::Reverse), "two west, main west, one west, open");
    assert_eq!(walk("main", Heading::West, Lie::Reverse), "main east, two east, open");
}

#[test]
fn a_train_meets_three_way_points_in_the_order_of_their_names() {
    for (facing, side) in [("east", Heading::West), ("west", Heading::East)] {
        let rig = rig(&body(&format!(
            "points:\n    p: {{at: 50m, facing: {facing}, branch: one.west, WIRES}}\n    q: {{at: 50m, facing: {facing}, branch: two.west, WIRES}}"
        )));
        let walk = |lies| walk(&rig.layout, "main", side, lies);
        assert_eq!(walk(&[Lie::Reverse]), format!("main {facing}, one east, open"));
        assert_eq!(walk(&[Lie::Normal, Lie::Reverse]), format!("main {facing}, two east, open"));
    }
}

#[test]
fn a_signal_at_the_beginning_of_a_track_stands_in_the_section_before_it() {
    let rig = rig(&body(
        "joins: [[main.east, one.east]]
  track_circuits: {a: [{track: main}], b: [{track: one}]}
  signals: {s: {track: one, at: 20m, heading: west, proceed: false}}",
    ));
    let graph = &rig.layout.graph;
    let circuit = |course: Course| &rig.input(graph.cells[course.cell].track_circuits[0]).name;
    let at_it = graph.before_signal(0);
    assert_eq!(graph.signals_ahead(at_it), [0]);
    assert_eq!([circuit(at_it), circuit(graph.next(at_it).ways().next().unwrap().0)], ["a", "b"]);
}

#[test]
fn a_counted_section_takes_in_both_lines_of_a_diamond_only_if_both_have_its_heads() {
    let inside = |sections: &str| {
        let rig = rig(&format!(
            "sections: {{{sections}}}\n{}",
            body(
                "diamonds: {x: [{track: main, at: 40m}, {track: one, at: 10m}]}
  pedals: {a: {at: 30m, length: 1m}, b: {at: 60m}, c: {track: one, at: 4m, length: 1m}, d: {track: one, at: 15m}}"
            )
        ));
        let stretches = rig.layout.graph.stretches(&rig.layout.graph.counted(0).inside);
        stretches.iter().map(|it| (it.track, it.from, it.to)).collect::<Vec<_>>()
    };
    assert_eq!(inside("s: {in: [a, c], out: [b, d]}"), [(0, 31.0, 60.0), (1, 5.0, 15.0)]);
    assert_eq!(inside("s: {in: a, out: b}, t: {in: c, out: d}"), [(0, 31.0, 60.0)]);
    assert_eq!(inside("s: {in: b, out: a}"), [(0, 31.0, 60.0)]);
}

#[test]
fn each_mistake_in_how_tracks_meet_is_named() {
    for (more, words) in [
        (
            "joins: [[main.east, one.west], [two.west, main.east]]",
            "`main.east` is already joined to `one.west`",
        ),
        ("joins: [[main.east, one.west]]\n  buffers: [one.west]", "`one.west` is already joined"),
        ("buffers: [one.west, one.west]", "already a buffer"),
        (
            "buffers: [two.west]\n  points: {p: {at: 50m, branch: two, WIRES}}",
            "already the branch of points `p`",
        ),
        ("joins: [[main.east, main.east]]", "joined to itself"),
        ("joins: [main.east, main.west]", "both pairs of brackets"),
        ("joins: [[main, one.west]]", "write `main.west` or `main.east`"),
        ("buffers: [mian.east]", "did you mean `main`?"),
        (
            "points: {p: {at: 40m, branch: two.north, WIRES}}",
            "`two.north` is not the end of a track",
        ),
        ("points: {p: {at: 40m, branch: two, WIRES}}", "name the end: `two.west` or `two.east`"),
        ("points: {p: {at: 50m, facing: west, branch: two, WIRES}}", "write `facing: east`"),
        ("points: {p: {at: 100m, branch: two.west, WIRES}}", "the very end"),
        ("diamonds: {x: [{track: main, at: 40m}]}", "a list of two places"),
        ("diamonds: {x: [{at: 40m}, {at: 40m}]}", "the same place"),
        ("diamonds: {x: [{at: 40m}, {track: one, at: 20m}]}", "the very end"),
        ("diamonds: {x: [{at: 40m}, {track: one, at: 21m}]}", "off its track"),
        (
            "diamonds: {x: [{at: 50m}, {track: one, at: 9m}]}\n  points: {p: {at: 50m, branch: two, WIRES}}",
            "points `p` are at this place",
        ),
        ("track_circuits: {a: []}", "covers no track"),
        ("track_circuits: {z: [{track: one}]}", "unknown input `z`"),
        ("track_circuits: {a: [{track: one, to: 30m}]}", "off its track"),
        (
            "track_circuits: {a: [{track: one}]}\n  pedals: {a: {at: 1m}}",
            "already works this input",
        ),
        ("roads: {x: {track: one, at: 30m, open: true, needs: 1s}}", "off its track"),
    ] {
        assert_refused(&body(more), &[words]);
    }
}

#[test]
fn all_mistakes_are_told_at_once() {
    let more = "joins: [[main.east, main.east], [one.up, two.west]]
  buffers: [three.west, two.west]
  points: {p: {at: 400m, branch: one.east, WIRES}}";
    let words =
        ["to itself", "`one.up`", "unknown track `three`", "already joined", "off its track"];
    assert_refused(&body(more), &words);
}
