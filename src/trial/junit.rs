//! Outcomes as JUnit XML, for a CI server.

use std::collections::{HashMap, HashSet};
use std::time::Duration;

use quick_junit::{NonSuccessKind, Report, TestCase, TestCaseStatus, TestSuite};

use super::Outcome;
use super::outcome::span;

/// `files` has the trial file of each outcome.
pub fn render(outcomes: &[Outcome], files: &[String]) -> std::io::Result<String> {
    let mut report = Report::new("treadle");
    let named: Vec<_> = outcomes.iter().zip(distinct_names(outcomes, files)).collect();
    for cases in named.chunk_by(|(a, _), (b, _)| (&a.trial, &a.rig) == (&b.trial, &b.rig)) {
        let first = cases[0].0;
        let mut suite = TestSuite::new(&first.trial);
        suite
            .add_properties([("rig", first.rig.as_str()), ("bench", &first.bench)])
            .add_test_cases(cases.iter().map(|(outcome, name)| case(outcome, name)));
        report.add_test_suite(suite);
    }
    report.to_string().map_err(std::io::Error::other)
}

/// CI servers merge cases that have one classname and one name, which can hide a failure. Such
/// cases get their file's name, since that stays the same from run to run, and then a number.
fn distinct_names(outcomes: &[Outcome], files: &[String]) -> Vec<String> {
    let key = |outcome: &Outcome, name: &str| {
        let shown = format!("{}.{name}", outcome.rig).replace(char::is_control, " ");
        shown.split_whitespace().collect::<String>()
    };
    let mut sharing: HashMap<_, HashSet<_>> = HashMap::new();
    for (outcome, file) in outcomes.iter().zip(files) {
        sharing.entry(key(outcome, &outcome.title())).or_default().insert(file);
    }
    let mut taken = HashSet::new();
    let name = |(outcome, file): (&Outcome, &String)| {
        let mut stem = outcome.title();
        if sharing[&key(outcome, &stem)].len() > 1 {
            stem = format!("{stem} ({file})");
        }
        let (mut name, mut number) = (stem.clone(), 1);
        while !taken.insert(key(outcome, &name)) {
            number += 1;
            name = format!("{stem} #{number}");
        }
        name
    };
    outcomes.iter().zip(files).map(name).collect()
}

fn case(outcome: &Outcome, name: &str) -> TestCase {
    let status = outcome.failures.first().map_or(TestCaseStatus::success(), |first| {
        let all: Vec<_> =
            outcome.failures.iter().map(|failure| outcome.describe_failure(failure)).collect();
        let mut status = TestCaseStatus::non_success(NonSuccessKind::Failure);
        status
            .set_message(format!("expected {}; seen {}", first.expected, first.seen))
            .set_description(all.join("\n"));
        status
    });
    let mut case = TestCase::new(name, status);
    case.set_classname(&outcome.rig)
        .set_time(Duration::from_nanos(span(outcome.seconds).0))
        .set_system_out(outcome.findings().join("\n"));
    case
}
