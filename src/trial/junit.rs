//! Outcomes as JUnit XML, for a CI server.

use std::time::Duration;

use quick_junit::{NonSuccessKind, Report, TestCase, TestCaseStatus, TestSuite};

use super::Outcome;
use super::outcome::span;

pub fn render(outcomes: &[Outcome]) -> std::io::Result<String> {
    let mut report = Report::new("treadle");
    for cases in outcomes.chunk_by(|a, b| a.trial == b.trial) {
        let mut suite = TestSuite::new(&cases[0].trial);
        suite
            .add_properties([("rig", cases[0].rig.as_str()), ("bench", &cases[0].bench)])
            .add_test_cases(cases.iter().map(case));
        report.add_test_suite(suite);
    }
    report.to_string().map_err(std::io::Error::other)
}

fn case(outcome: &Outcome) -> TestCase {
    let status = outcome.failures.first().map_or(TestCaseStatus::success(), |first| {
        let all: Vec<_> =
            outcome.failures.iter().map(|failure| outcome.describe_failure(failure)).collect();
        let mut status = TestCaseStatus::non_success(NonSuccessKind::Failure);
        status
            .set_message(format!("expected {}; seen {}", first.expected, first.seen))
            .set_description(all.join("\n"));
        status
    });
    let mut case = TestCase::new(outcome.title(), status);
    case.set_classname(&outcome.rig)
        .set_time(Duration::from_nanos(span(outcome.seconds).0))
        .set_system_out(outcome.findings().join("\n"));
    case
}
