//! Outside data, read from the folder that `TREADLE_DATA` names.

#[path = "../../src/layout/standard_trains.rs"]
mod standard_trains;

use std::collections::{BTreeMap, BTreeSet};
use std::process::Command;

use serde_json::{Value, json};

use crate::support::{Scratch, finish, run};

fn data(path: &str) -> String {
    format!("{}/{path}", std::env::var("TREADLE_DATA").expect("TREADLE_DATA names the data folder"))
}

fn rows(path: &str) -> Vec<BTreeMap<String, String>> {
    let mut reader = csv::Reader::from_path(data(path)).unwrap();
    let headings = reader.headers().unwrap().clone();
    let row = |row: csv::StringRecord| {
        headings.iter().map(String::from).zip(row.iter().map(String::from)).collect()
    };
    reader.records().map(|record| row(record.unwrap())).collect()
}

/// The last value of each signal.
fn replay(rig: &str, recording: &str, flags: &[&str]) -> BTreeMap<String, String> {
    let out = run(&[&["replay", rig, recording], flags].concat()).good();
    let cells = out.lines().map(|row| row.split(',').collect::<Vec<_>>());
    cells.map(|cells| (cells[1].into(), cells[2].into())).collect()
}

#[test]
fn chattering_switches_give_their_labelled_presses() {
    let expected = rows("bounce/expected.csv");
    assert_eq!(expected.len(), 84);
    for row in expected {
        let last = replay(&data("bounce/rig.yaml"), &data(&format!("bounce/{}", row["file"])), &[]);
        assert_eq!(last["h.forward"], row["presses"], "{}", row["file"]);
    }
}

#[test]
fn a_two_phase_sensor_gives_its_complete_passes() {
    let expected = rows("quadrature/expected.csv");
    assert_eq!(expected.len(), 3);
    for mut row in expected {
        let file = row.remove("file").unwrap();
        let last = replay(&data("quadrature/rig.yaml"), &data(&format!("quadrature/{file}")), &[]);
        row.iter()
            .for_each(|(signal, count)| assert_eq!(&last[signal], count, "{signal} in {file}"));
    }
}

/// The simulator's own tests run these trains, so this ties those tests to the outside figures.
#[test]
fn the_built_in_trains_have_the_published_axles() {
    let (published, built_in) =
        (rows("trains.csv"), BTreeMap::from_iter(standard_trains::standard_trains()));
    assert_eq!((published.len(), built_in.len()), (22, 22));
    for row in published {
        let own = &built_in[&row["train"].to_lowercase()];
        assert_eq!(own.len().to_string(), row["axles"], "{}", row["train"]);
        for (own, position) in own.iter().zip(row["axle_positions_m"].split_whitespace()) {
            assert!(
                (own - position.parse::<f64>().unwrap()).abs() < 0.001,
                "{}: {own}",
                row["train"]
            );
        }
    }
}

#[test]
fn a_vcd_from_sigrok_gives_the_same_counts_as_its_csv() {
    let (scratch, rig) = (Scratch::new(), data("quadrature/rig.yaml"));
    let dump = scratch.write(
        "left_right.vcd",
        finish(Command::new("gzip").args(["-dc", &data("quadrature/left_right.vcd.gz")])).good(),
    );
    let counts = replay(&rig, &dump, &[]);
    assert_eq!(counts, replay(&rig, &data("quadrature/left_right.csv"), &[]));
    assert_eq!(counts["x.forward"], rows("quadrature/expected.csv")[0]["x.forward"]);
}

#[test]
fn gtkwave_reads_the_vcd_of_a_trial() {
    let scratch = Scratch::new();
    run(&["trial", "rigs/trials/counter/two-axles.yaml", "--report", &scratch.path("")]).good();
    finish(
        Command::new("vcd2fst")
            .args([scratch.path("001-two-axles-in-two-out.vcd"), scratch.path("trial.fst")]),
    )
    .good();
    let back = finish(Command::new("fst2vcd").arg(scratch.path("trial.fst"))).good();
    let times = back.lines().filter_map(|line| line.strip_prefix('#')?.parse::<u32>().ok());
    // Two presses of 50 ms with one rest, each accepted after 5 ms and up to 2 ms of bounce.
    let accepted: Vec<_> =
        times.skip(1).take(4).map(|micros| (micros - 5000) / 2500 * 2500).collect();
    assert_eq!(accepted, [0, 50_000, 100_000, 150_000]);
    assert_eq!(
        values(&back, "block.axles[1]").iter().filter(|change| change.1).count(),
        1,
        "{back}"
    );
}

/// The changes of one wire in a VCD, each with its time.
fn values(dump: &str, name: &str) -> Vec<(u64, bool)> {
    let (head, body) = dump.split_once("$enddefinitions").unwrap();
    let head = head.replace(" [", "[");
    let code = head.split_once(&format!(" {name} $end")).expect(name).0.rsplit(' ').next().unwrap();
    let (mut now, mut levels) = (0, BTreeMap::new());
    for word in body.split_whitespace() {
        match word.split_at(1) {
            ("#", time) => now = time.parse().unwrap(),
            (level @ ("0" | "1"), rest) if rest == code => _ = levels.insert(now, level == "1"),
            _ => {}
        }
    }
    let mut changes: Vec<_> = levels.into_iter().collect();
    changes.dedup_by_key(|change| change.1);
    changes
}

#[test]
fn sigrok_reads_every_change_in_the_vcd_of_a_trial() {
    let scratch = Scratch::new();
    run(&["trial", "rigs/trials/counter/two-axles.yaml", "--report", &scratch.path("")]).good();
    let path = scratch.path("001-two-axles-in-two-out.vcd");
    let ours = std::fs::read_to_string(&path).unwrap();
    let back =
        finish(Command::new("sigrok-cli").args(["-I", "vcd", "-i", &path, "-O", "vcd"])).good();
    let names =
        ours.lines().filter_map(|line| line.strip_prefix("$var wire 1 ")?.split(' ').nth(1));
    for name in names {
        assert_eq!(values(&back, name), values(&ours, name), "{name}");
    }
    // The count goes 0, 1, 2, 1, 0.
    assert_eq!(["block.axles[0]", "block.axles[1]"].map(|bit| values(&back, bit).len()), [5, 3]);
}

/// Each route as its ends, sections and points, with the same for the routes that it conflicts with.
/// `key` is what the list of conflicts names a route by.
fn control_table(routes: &[Value], key: &str) -> BTreeMap<String, BTreeSet<String>> {
    let words = |route: &Value| {
        let mut points: BTreeMap<_, _> = route["points"].as_object().unwrap().iter().collect();
        // The published tables leave out the lie of the double slip.
        points.retain(|name, _| !["pw12", "pe12"].contains(&name.as_str()));
        json!([route["from"], route["to"], route["sections"], points]).to_string()
    };
    let row = |route: &Value| {
        let conflicts = route["conflicts"].as_array().unwrap();
        let rivals = routes.iter().filter(|other| conflicts.contains(&other[key]));
        (words(route), rivals.map(words).collect())
    };
    routes.iter().map(row).collect()
}

fn routes(rig: &str) -> Vec<Value> {
    serde_json::from_str(&run(&["routes", rig, "--json"]).good()).unwrap()
}

fn warnings(rig: &str) -> Value {
    serde_json::from_str::<Value>(&run(&["check", rig, "--json"]).good()).unwrap()["warnings"]
        .take()
}

#[test]
fn the_derived_routes_of_two_railways_equal_their_published_tables() {
    let read = |path: &str| std::fs::read_to_string(path).unwrap();
    for (railway, count) in [("lite", 19), ("standard", 45)] {
        let [rig, published] =
            ["yaml", "routes.json"].map(|end| data(&format!("stations/swtbahn-{railway}.{end}")));
        let published: Vec<Value> = serde_json::from_str(&read(&published)).unwrap();
        let mut derived = routes(&rig);
        // The published tables have only the routes that end at a signal.
        derived.retain(|route| !route["to"].as_str().unwrap().contains('.'));
        let table = control_table(&derived, "name");
        assert_eq!((published.len(), derived.len(), table.len()), (count, count, count));
        assert_eq!(table, control_table(&published, "id"), "{railway}");

        let scratch = Scratch::new();
        for flags in [&[][..], &["--overlap", "100m", "--flank"]] {
            let block = run(&[&["routes", &rig], flags].concat()).good();
            assert_eq!(warnings(&scratch.write("rig.yaml", read(&rig) + &block)), json!([]));
        }
    }
}

#[test]
fn the_passing_loop_has_every_route_and_no_warning() {
    let rig = data("stations/loop.yaml");
    // A route that differs from the layout would be warned of, and the file has eight.
    assert_eq!((warnings(&rig), routes(&rig).len()), (json!([]), 8));
}

#[test]
fn the_derived_tables_of_the_published_railways_are_proved() {
    for (railway, protection) in
        [("lite", &["--overlap", "50m", "--flank"][..]), ("lite", &[]), ("standard", &[])]
    {
        let path = data(&format!("stations/swtbahn-{railway}.yaml"));
        let table = run(&[&["routes", &path], protection].concat()).good();
        let (scratch, plan) = (Scratch::new(), std::fs::read_to_string(&path).unwrap());
        let rig = scratch.write("rig.yaml", plan + &table);
        let out = run(&["verify", &rig, "--out", &scratch.path("")]).good();
        assert!(out.contains("proved      trains") && out.contains("proved      routes"), "{out}");
    }
}
