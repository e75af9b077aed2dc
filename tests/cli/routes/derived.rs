use serde_json::{Value, json};
use treadle::{Shape, station};

use super::plans::*;
use super::{command, edited, warnings};
use crate::support::assert_has;

/// The lines of the block, which has been pasted into the rig and has passed `check`.
#[track_caller]
fn table(rig: &str, flags: &[&str]) -> Vec<String> {
    let block = command("routes", rig, flags).good();
    let pasted = format!("{rig}{block}");
    assert_eq!(warnings(&pasted), [""; 0], "{block}");
    assert_eq!(command("routes", &pasted, flags).good(), block);
    block.lines().skip(1).map(|line| line.trim().to_owned()).collect()
}

fn as_json(rig: &str, flags: &[&str]) -> Vec<Value> {
    serde_json::from_str(&command("routes", rig, &[&["--json"], flags].concat()).good()).unwrap()
}

#[test]
fn a_passing_loop_has_its_routes() {
    assert_eq!(
        table(&passing_loop(), &[]),
        [
            "home-s1: {from: home, to: s1, sections: [tw, t1], points: {p1: normal}, approach: [aw]}",
            "home-s2: {from: home, to: s2, sections: [tw, t2], points: {p1: reverse}, approach: [aw]}",
            "s1-main_east: {from: s1, to: main.east, sections: [te, ae], points: {p2: normal}, approach: [t1]}",
            "s2-main_east: {from: s2, to: main.east, sections: [te, ae], points: {p2: reverse}, approach: [t2]}",
        ]
    );
    assert_eq!(command("routes", &passing_loop(), &[]).err, "");
}

#[test]
fn json_and_csv_give_the_conflicts() {
    let second = json!({"name": "home-s2", "from": "home", "to": "s2", "sections": ["tw", "t2"],
        "points": {"p1": "reverse"}, "conflicts": ["home-s1"]});
    assert_eq!(as_json(&passing_loop(), &[])[1], second);
    let csv = command("routes", &passing_loop(), &["--csv"]).good();
    let lines: Vec<_> = csv.lines().collect();
    assert_eq!(lines[0], "name,from,to,sections,points,conflicts");
    assert_eq!(lines[2], "home-s2,home,s2,tw t2,p1=reverse,home-s1");
    let csv = command("routes", &passing_loop(), &["--csv", "--overlap", "99m", "--flank"]).good();
    assert_has(&csv, &["conflicts,overlap,overlap_points,flank\n", ",te,p2=reverse,\n"]);
}

#[test]
fn the_name_of_a_track_stays_text() {
    let rig = edited(&passing_loop(), "{main:", "{'=1+1, \"a\" #b':");
    assert_has(
        &table(&rig, &[])[2],
        &[r#"s1-_1_1___a___b_east: {from: s1, to: "=1+1, \"a\" #b.east""#],
    );
    assert_has(&command("routes", &rig, &["--csv"]).good(), &[r#",s1,"'=1+1, ""a"" #b.east",te"#]);
}

#[test]
fn names_are_legal_and_taken_by_nothing_else() {
    let taken = edited(&passing_loop(), "inputs:\n", "inputs:\n  home-s1: {}\n");
    assert_has(&table(&taken, &[])[0], &["home-s1-2: {from: home, to: s1,"]);
    let long = "h".repeat(60);
    let routes = table(
        &zigzag(4, "")
            .replace("  s:", &format!("  {long}:"))
            .replace("s.proceed", &format!("{long}.proceed")),
        &[],
    );
    // The ways to each line follow the Fibonacci numbers: 5 to `a` and 3 to `b`.
    assert_eq!(routes.len(), 8);
    assert!(routes.iter().all(|route| route.find(':') == Some(64)), "{routes:#?}");
}

#[test]
fn the_approach_reaches_back_for_the_braking_distance() {
    let rig = |speed| {
        edited(
            &passing_loop(),
            "layout:",
            &format!("layout:\n  speed: {speed}m/s\n  deceleration: 0.5m/s2"),
        )
    };
    // 361 m and 400 m. `far` ends 390 m before `home`, and `tw` ends 390 m before `s2`.
    assert_has(&table(&rig(19), &[]).concat(), &["approach: [aw]", "approach: [t2]"]);
    assert_has(&table(&rig(20), &[]).concat(), &["approach: [aw, far]", "approach: [t2, tw]"]);
}

#[test]
fn an_overlap_runs_on_for_its_length() {
    // Beyond `s2`, `te` begins after 10 m, `p2` lies at 60 m, and `ae` begins after 110 m.
    for (length, overlap) in [
        ("10m", "approach: [aw]}"),
        ("50m", "overlap: {sections: [te]}}"),
        ("110m", "overlap: {sections: [te], points: {p2: reverse}}}"),
        ("9km", "overlap: {sections: [te, ae], points: {p2: reverse}}}"),
    ] {
        let routes = table(&passing_loop(), &["--overlap", length]);
        assert!(routes[1].ends_with(overlap) && !routes[2].contains("overlap"), "{routes:#?}");
    }
    let routes = as_json(&passing_loop(), &["--overlap", "100m"]);
    assert_eq!(routes[1]["conflicts"], json!(["home-s1", "s1-main_east"]));
    command("routes", &passing_loop(), &["--overlap", "100"]).fails(2, &["did you mean `100m`?"]);
}

#[test]
fn an_overlap_takes_facing_points_normal() {
    let rig = edited(&passing_loop(), "s2: {at: 1190m, track: side", "s2: {at: 290m");
    let routes = table(&rig, &["--overlap", "100m"]);
    assert_has(
        routes.last().unwrap(),
        &["s2-home:", "overlap: {sections: [tw], points: {p1: normal}}"],
    );
}

#[test]
fn flank_points_turn_other_movements_away() {
    let flanks = |rig: &str| {
        table(rig, &["--flank"]);
        Value::from_iter(as_json(rig, &["--flank"]).iter().map(|route| route["flank"].clone()))
    };
    // Straight along `a`, over the crossover, and straight along `b`.
    assert_eq!(flanks(&crossover()), json!([{"pb": "normal"}, {}, {"pa": "normal"}]));
    // Nothing stops a westward train in the other track of the loop, but `s1` and `s2` face `p2`.
    assert_eq!(flanks(&passing_loop()), json!([{"p2": "normal"}, {"p2": "reverse"}, {}, {}]));
}

#[test]
fn an_oval_needs_two_signals() {
    assert_eq!(
        table(&oval(&["s: at: 190m", "t: at: 790m"]), &["--overlap", "9km"]),
        [
            "s-t: {from: s, to: t, sections: [b, c], approach: [a]}",
            "t-s: {from: t, to: s, sections: [a], approach: [c], overlap: {sections: [b]}}",
        ]
    );
    let said = ["layout.signals.s: a path", "runs back into the section", "has no route"];
    command("routes", &oval(&["s: at: 190m"]), &[]).fails(2, &said);
    command("routes", &oval(&["s: at: 200m"]), &[]).fails(2, &said);
}

#[test]
fn a_signal_at_a_joint_stands_in_the_section_behind_it() {
    let routes = table(&oval(&["s: at: 200m, heading: west", "t: at: 500m, heading: west"]), &[]);
    assert_has(&routes[0], &["to: t, sections: [a, c], approach: [b]"]);
}

#[test]
fn a_balloon_loop_turns_the_train() {
    let rig = balloon(&["enter: at: 390m", "leave: at: 1390m"]);
    assert_eq!(
        table(&rig, &[]),
        [
            "enter-leave: {from: enter, to: leave, sections: [neck, round], points: {p: normal}, approach: [stem]}",
            "leave-main_west: {from: leave, to: main.west, sections: [neck, stem], points: {p: reverse}, approach: [round]}",
        ]
    );
    command("routes", &rig, &[])
        .fails(0, &["layout.signals.enter:", "uses a stretch of track twice"]);
}

#[test]
fn a_triangle_joins_like_ends_and_ends_at_buffers() {
    let rig = rig(
        "tracks: {main: {from: 0m, to: 900m}, spur: {from: 0m, to: 500m}, curve: {from: 0m, to: 200m}}
  buffers: [spur.east]",
        &[
            "w: {to: 200m}",
            "e: {from: 700m}",
            "mid: {from: 200m, to: 700m}, {track: spur, to: 300m}, {track: curve}",
            "top: {track: spur, from: 300m}",
        ],
        &[
            "pw: at: 300m, facing: east, branch: spur.west in mid",
            "pe: at: 600m, facing: west, branch: curve.west in mid",
            "pt: track: spur, at: 200m, facing: west, branch: curve.east in mid",
        ],
        &["se: at: 710m, heading: west", "st: track: spur, at: 310m, heading: west"],
    );
    assert_eq!(
        table(&rig, &[]),
        [
            "se-main_west: {from: se, to: main.west, sections: [mid, w], points: {pe: normal, pw: normal}, approach: [e]}",
            "se-spur_east: {from: se, to: spur.east, sections: [mid, top], points: {pe: reverse, pt: reverse}, approach: [e]}",
            "st-main_west: {from: st, to: main.west, sections: [mid, w], points: {pt: normal, pw: reverse}, approach: [top]}",
            "st-main_east: {from: st, to: main.east, sections: [mid, e], points: {pt: reverse, pe: reverse}, approach: [top]}",
        ]
    );
}

#[test]
fn a_figure_of_eight_enters_its_diamond_twice() {
    let rig = rig(
        "tracks: {main: {from: 0m, to: 900m}}\n  diamonds: {x: [{at: 250m}, {at: 650m}]}",
        &[
            "a: {to: 200m}",
            "cross: {from: 200m, to: 300m}, {from: 600m, to: 700m}",
            "b: {from: 300m, to: 600m}",
            "c: {from: 700m}",
        ],
        &[],
        &["s: at: 190m"],
    );
    assert_has(&table(&rig, &[])[0], &["sections: [cross, b, cross, c]"]);
}

#[test]
fn points_are_found_by_their_drive_where_the_names_differ() {
    let rig = edited(&passing_loop(), "    p1: {at", "    west_turnout: {at");
    assert_eq!(table(&rig, &[]), table(&passing_loop(), &[]));
}

#[test]
fn a_double_slip_has_four_ways() {
    let rig = rig(
        "tracks: {a: {from: 0m, to: 900m}, w: {from: 0m, to: 450m}, e: {from: 450m, to: 900m}}",
        &[
            "a1: {to: 400m}",
            "w1: {track: w, to: 400m}",
            "slip: {from: 400m, to: 500m}, {track: w, from: 400m}, {track: e, to: 500m}",
            "a2: {from: 500m}",
            "e2: {track: e, from: 500m}",
        ],
        &["pw: at: 450m, branch: w in slip", "pe: at: 450m, branch: e in slip"],
        &["sa: at: 390m", "sw: track: w, at: 390m"],
    );
    let routes = table(&rig, &[]);
    assert_eq!(routes.len(), 4);
    assert_has(&routes[0], &["to: a.east, sections: [slip, a2], points: {pw: normal, pe: normal}"]);
    assert_has(
        &routes[3],
        &["to: e.east, sections: [slip, e2], points: {pw: reverse, pe: reverse}"],
    );
}

#[test]
fn counted_sections_serve_as_track_circuits_do() {
    let rig = "version: 1
name: counted
inputs: {ax: {}, ay: {}, bx: {}, by: {}, cx: {}, cy: {}, tc: {}}
heads: {a: {pedals: [ax, ay]}, b: {pedals: [bx, by]}, c: {pedals: [cx, cy]}}
sections: {one: {in: a, out: b}, two: {in: b, out: c}, three: {circuit: tc}}
signals: {east: {}, west: {}}
outputs: {e: {when: east.proceed}, w: {when: west.proceed}}
layout:
  tracks: {main: {from: 0m, to: 900m}}
  pedals: {ax: {at: 99m}, ay: {at: 99.1m}, bx: {at: 300m}, by: {at: 300.1m}, cx: {at: 600m}, cy: {at: 600.1m}}
  track_circuits: {tc: [{from: 600m}]}
  signals: {east: {at: 300m, proceed: e}, west: {at: 600m, heading: west, proceed: w}}
";
    assert_eq!(
        table(rig, &[]),
        [
            "east-main_east: {from: east, to: main.east, sections: [two, three], approach: [one]}",
            "west-main_west: {from: west, to: main.west, sections: [two, one], approach: [three]}",
        ]
    );
}

#[test]
fn routes_that_cross_with_no_shared_section_exclude_each_other() {
    let routes = table(&diamond(450), &[]);
    assert!(routes[0].ends_with("excludes: [sb-b_east]}"), "{routes:#?}");
    assert_eq!(as_json(&diamond(450), &[])[1]["conflicts"], json!(["sa-a_east"]));
    let stretch = "{track: b, from: 300m, to: 600m}";
    let shared = edited(&diamond(450), stretch, "{track: b, from: 300m, to: 400m}");
    let shared = edited(&shared, "tc_a2: [", "tc_a2: [{track: b, from: 400m, to: 600m}, ");
    assert!(!table(&shared, &[]).concat().contains("excludes"));
    command("routes", &diamond(700), &[]).fails(0, &["diamond `x` is unguarded", "last section"]);
}

#[test]
fn what_is_missing_is_named() {
    let rig = passing_loop();
    let bare = "version: 1\nname: bare\n";
    command("routes", bare, &[]).fails(2, &["this rig has none", "add `layout`"]);
    let unsignalled = rig.split("  signals:\n").next().unwrap();
    command("routes", unsignalled, &[]).fails(2, &["begins at a signal, and the layout has none"]);
    let said = ["no signal of the layout is a block", "`home: {}`"];
    crate::support::run(&["routes", "rigs/points.yaml"]).fails(2, &said);

    let lever = "request_reverse: false";
    for (changed, said) in [
        (
            edited(&rig, "section: te", lever),
            &["points.p2: these points have no `section`", "add `section: te`"][..],
        ),
        (
            edited(&rig, "  p2: {normal: p2_n, reverse: p2_r, section: te}\n", "")
                .replace("p2.drive_normal", "false")
                .replace("p2.drive_reverse", "false"),
            &["layout.points.p2: these points are no block"],
        ),
        (
            edited(&rig, "  s1: {}\n", "").replace("s1.proceed", "false"),
            &["layout.signals.s1: this signal is no block", "home-main_east: {"],
        ),
        (
            edited(&rig, "  s1: {}\n", "  s1: {}\n  s3: {}\n"),
            &["signals.s3: this signal is not in the layout"],
        ),
        (
            edited(&rig, "s1: {at: 1190m", "s1: {at: 1900m"),
            &["to `main.east` is left out, because it enters no section"],
        ),
        (
            edited(&rig, "tc_t1: [{from: 800m", "tc_t1: [{from: 821m"),
            &["no section covers 21 m of the path"],
        ),
    ] {
        command("routes", &changed, &[]).fails(0, said);
    }
}

#[test]
fn an_automatic_signal_may_wait_for_its_route() {
    assert_eq!(table(&edited(&passing_loop(), "s1: {}", "s1: {automatic: true}"), &[]).len(), 4);
}

#[test]
fn too_many_paths_are_refused_and_such_a_layout_is_still_checked() {
    // With the joins, every path runs back and is left out.
    for joins in ["", "[a.east, a.west], [b.east, b.west]"] {
        command("routes", &zigzag(40, joins), &[])
            .fails(2, &["signals.s:", "more than 5000 routes"]);
    }
    let written = |to| {
        let route = format!("r: {{from: s, to: {to}, sections: [throat], approach: [entry]}}");
        warnings(&format!("{}routes: {{{route}}}", zigzag(40, ""))).concat()
    };
    assert_has(&written("b.east"), &["points `p0` are missing"]);
    assert_has(&written("b.west"), &["routes.r: "]);
}

#[test]
fn the_generated_stations_have_their_routes_and_no_warning() {
    // Over both ladders, 3 lines have 1 + 4 + 9 ways. Each has 3 platforms, 2 directions and 2 ends.
    for (shape, count) in [(Shape::Loops(3), 24), (Shape::Ladders { lines: 3, fan: 3 }, 168)] {
        let rig = station(shape);
        assert_eq!((as_json(&rig, &[]).len(), warnings(&rig)), (count, vec![]));
        let unrouted = rig.split("routes:").next().unwrap();
        assert_eq!(table(unrouted, &["--overlap", "250m", "--flank"]).len(), count);
    }
}
