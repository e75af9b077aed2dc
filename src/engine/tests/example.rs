//! The worked example of `docs/extending.md`, which only its own file and one line of the list know of.

use super::Desk;
use crate::metrics::Metrics;
use crate::rig::tests::assert_warned;

const RIG: &str = "inputs: {push: {active: low}}
plungers: {frame: {button: push, lasts: 5s}}
outputs: {lock_off: {when: frame.released}}";

#[test]
fn the_page_shows_the_code_that_runs() {
    let page = include_str!("../../../docs/extending.md");
    assert!(page.contains(include_str!("../../logic/example.rs")));
}

#[test]
fn it_runs_before_what_reads_it_and_takes_its_command() {
    let mut desk = Desk::empty(RIG);
    desk.expect_reason("frame.released", "push has not been pressed");
    desk.play("push 5s");
    assert_eq!(desk.changes("lock_off"), [(5.0, 1), (5005.0, 0)]);
    assert!(desk.order("withdraw", "frame").is_err());
    desk.play("push").order("withdraw", "frame").unwrap();
    desk.expect("not lock_off");
}

#[test]
fn it_gets_its_metric_and_its_warning() {
    let mut desk = Desk::empty(RIG);
    let metrics = Metrics::new(desk.engine.rig(), false);
    desk.play("push").reports.iter().for_each(|report| metrics.record(report.1));
    assert!(metrics.render().contains("treadle_plunger_releases_total{plunger=\"frame\"} 1"));
    assert_warned(&RIG.replace("active: low", ""), "a broken wire here could release `frame`");
}
