//! Outcomes as one HTML page that needs nothing else.

use maud::{DOCTYPE, Markup, PreEscaped, html};

use super::outcome::{Line, Outcome, Trace, span};
use super::timing_diagram;

/// What the report needs of a case, so that its trace need not be kept.
pub struct Chapter {
    vcd: String,
    body: Markup,
}

fn verdict(passed: bool) -> Markup {
    html! { @if passed { span.passed { "✓ passed" } } @else { span.failed { "✗ failed" } } }
}

fn timed(title: &str, lines: &[Line]) -> Markup {
    html! {
        @if !lines.is_empty() {
            details {
                summary { (title) " (" (lines.len()) ")" }
                table { @for line in lines { tr { td { (format!("{:.3} s", line.time)) } td { (line.text) } } } }
            }
        }
    }
}

impl Chapter {
    /// `vcd` is the name of its dump. Without a trace it has no diagram and no log.
    pub fn new(outcome: &Outcome, trace: Option<&Trace>, vcd: String) -> Self {
        let played = outcome.edges.iter().map(|edge| Line {
            time: edge.time,
            text: format!("{}, {} late", edge.input, span(edge.late)),
        });
        let body = html! {
            @for failure in &outcome.failures { pre { (outcome.describe_failure(failure)) } }
            @if !outcome.measurements.is_empty() {
                table {
                    tr { th { "measurement" } th { "measured" } th { "required" } th { "verdict" } }
                    @for one in &outcome.measurements {
                        tr { td { (one.name) } td { (format!("{:.6} s", one.seconds)) } td { (one.limits()) } td { (verdict(one.passed)) } }
                    }
                }
            }
            @for difference in &outcome.differences { p.failed[difference.is_unsafe] { (difference.describe()) } }
            @if let Some(trace) = trace {
                (timing_diagram::render(outcome, trace))
                (timed("Steps", &outcome.steps))
                (timed("Log", &outcome.log))
            }
            (timed("Hazards", &outcome.hazards))
            (timed("Stimulus edges", &played.collect::<Vec<_>>()))
        };
        Self { vcd, body }
    }
}

pub fn render(outcomes: &[Outcome], chapters: &[Chapter]) -> String {
    let passed = outcomes.iter().filter(|outcome| outcome.has_passed()).count();
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                title { "Trial report" }
                style { (PreEscaped(include_str!("report.css"))) }
            }
            body {
                h1 { "Trial report" }
                p {
                    (verdict(passed == outcomes.len())) ": " (passed) " of " (outcomes.len()) " passed. treadle "
                    (env!("CARGO_PKG_VERSION")) ", " (jiff::Timestamp::now().strftime("%Y-%m-%d %H:%M UTC")) "."
                }
                table {
                    tr { th { "verdict" } th { "trial" } th { "rig" } th { "bench" } th { "took" } }
                    @for (number, outcome) in (1..).zip(outcomes) {
                        tr {
                            td { (verdict(outcome.has_passed())) }
                            td { a href=(format!("#case-{number}")) { (outcome.title()) } }
                            td { (outcome.rig) } td { (outcome.bench) } td { (span(outcome.seconds)) }
                        }
                    }
                }
                @for (number, (outcome, chapter)) in (1..).zip(outcomes.iter().zip(chapters)) {
                    h2 id=(format!("case-{number}")) { (verdict(outcome.has_passed())) " " (outcome.title()) }
                    p { "Seed " (outcome.seed) ". Every change is in " a href=(chapter.vcd) { (chapter.vcd) } "." }
                    (chapter.body)
                }
            }
        }
    };
    page.into_string()
}
