//! The files of each release still give the results that they gave then.

use std::fs;
use std::path::Path;

use crate::support::{Outcome, Scratch, assert_has, project_file, run, shipped};

const RIGS: &str = "tests/released/0.1.0/rigs";
const LINE: &str = "tests/released/0.1.0/rigs/line.yaml";
const JOURNAL: &str = "tests/released/0.1.0/journal";
const SECOND_FILE: &str = "tests/released/0.1.0/journal/000002.journal";
/// What 0.1.0 printed for the folder, and for its second file.
const WHOLE_CSV: &str = "tests/released/0.1.0/journal-whole.csv";
const SECOND_CSV: &str = "tests/released/0.1.0/journal-second-file.csv";

fn yaml_files(folder: &Path) -> Vec<String> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    paths
        .flat_map(
            |path| if path.is_dir() { yaml_files(&path) } else { vec![path.display().to_string()] },
        )
        .collect()
}

fn rigs_and_trials() -> (Vec<String>, Vec<String>) {
    yaml_files(&project_file(RIGS)).into_iter().partition(|path| !path.contains("/rigs/trials/"))
}

#[track_caller]
fn assert_prints(outcome: Outcome, expected: &str, saying: &[&str]) {
    assert_has(&outcome.err, saying);
    let out = outcome.good();
    let difference = out.lines().zip(expected.lines()).find(|(own, expected)| own != expected);
    assert_eq!((difference, out.len()), (None, expected.len()));
}

#[test]
fn every_released_rig_checks() {
    let rigs = rigs_and_trials().0;
    assert_eq!(rigs.len(), 13);
    rigs.iter().for_each(|rig| _ = run(&["check", rig]).good());
}

#[test]
fn every_released_trial_passes() {
    let trials = rigs_and_trials().1;
    assert_eq!(trials.len(), 26);
    trials.iter().for_each(|trial| _ = run(&["trial", trial]).good());
}

#[test]
fn a_released_journal_prints_what_it_printed_also_with_a_comment_in_the_rig() {
    let scratch = Scratch::new();
    for rig in [LINE, &scratch.write("line.yaml", shipped(LINE) + "# a comment\n")] {
        assert_prints(run(&["replay", rig, JOURNAL]), &shipped(WHOLE_CSV), &["came out as"]);
        let second = run(&["replay", rig, SECOND_FILE]);
        assert!(!second.err.contains("came out as"), "{}", second.err);
        assert_prints(second, &shipped(SECOND_CSV), &["treadle 0.1.0", "nothing was compared"]);
    }
}

#[test]
fn the_record_gives_no_signal_that_it_has_not_and_obeys_the_flags() {
    let (scratch, csv) = (Scratch::new(), shipped(SECOND_CSV));
    let rows = |is_wanted: &dyn Fn(f64, &str) -> bool| -> String {
        let is_kept = |row: &&str| {
            let (time, rest) = row.split_once(',').unwrap();
            time.parse().ok().is_none_or(|time| is_wanted(time, rest.split_once(',').unwrap().0))
        };
        csv.split_inclusive('\n').filter(is_kept).collect()
    };
    let edited = scratch.write("line.yaml", shipped(LINE).replace("run_brea1", "renamed"));
    assert_prints(
        run(&["replay", &edited, SECOND_FILE]),
        &rows(&|_, name| name != "run_brea1"),
        &["no such thing: run_brea1", "no signal renamed, so it is left out"],
    );
    assert_prints(
        run(&["replay", LINE, SECOND_FILE, "--signals", "westbound", "--until", "411s"]),
        &rows(&|time, name| name == "westbound" && time <= 411.0),
        &["nothing was compared"],
    );
}

#[test]
fn after_a_gap_a_released_journal_goes_on_from_the_record() {
    let scratch = Scratch::new();
    let first = shipped(&format!("{JOURNAL}/000001.journal"));
    scratch.write("000001.journal", first.split_inclusive('\n').take(200).collect::<String>());
    scratch.write("000002.journal", shipped(SECOND_FILE));
    let outcome = run(&["replay", LINE, &scratch.path("")]);
    outcome.fails(0, &["has a gap", "nothing was compared"]);

    // The values when the second file begins, and the rows after that.
    let from_second_file = |csv: &str| {
        let cells = csv.lines().skip(1).map(|row| row.split(',').map(String::from).collect());
        let (before, after): (Vec<Vec<String>>, Vec<_>) =
            cells.partition(|cells: &Vec<_>| cells[0].parse::<f64>().unwrap() < 390.0);
        let values = before.into_iter().map(|cells| (cells[1].clone(), cells[2].clone()));
        (values.collect::<std::collections::BTreeMap<_, _>>(), after)
    };
    assert_eq!(from_second_file(&outcome.out), from_second_file(&shipped(SECOND_CSV)));
}
