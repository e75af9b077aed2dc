//! A trace as an SVG timing diagram.

use std::fmt::Write;

use maud::{Markup, html};

use super::outcome::{Outcome, Trace};

const LABELS: f64 = 190.0;
const PLOT: f64 = 880.0;
const ROW: f64 = 24.0;
const SWING: f64 = 14.0;
const AXIS: f64 = 22.0;
const MOST_ROWS: usize = 80;

/// A signal's name, whether it is a number, and its values with their times.
type Row<'a> = (&'a str, bool, Vec<(f64, i64)>);

/// The signals that changed.
fn rows(trace: &Trace) -> Vec<Row<'_>> {
    let mut rows: Vec<_> = trace
        .signals
        .iter()
        .map(|(name, is_number, value)| (name.as_str(), *is_number, vec![(0.0, *value)]))
        .collect();
    for &(at, signal, value) in &trace.changes {
        rows.get_mut(signal as usize).into_iter().for_each(|row| row.2.push((at.as_secs(), value)));
    }
    rows.retain(|row| row.2.len() > 1);
    rows
}

fn range(points: &[(f64, i64)]) -> (i64, i64) {
    points.iter().fold((0, 1), |(least, most), point| (least.min(point.1), most.max(point.1)))
}

fn wave(points: &[(f64, i64)], x: impl Fn(f64) -> f64, bottom: f64) -> String {
    let (least, most) = range(points);
    let y =
        |value: i64| bottom - SWING * (value as f64 - least as f64) / (most as f64 - least as f64);
    let mut path = format!("M{LABELS} {:.1}", y(points[0].1));
    // All that falls on one pixel becomes one stroke, so that the file stays small and no pulse is lost.
    for burst in points[1..].chunk_by(|a, b| x(a.0).round() == x(b.0).round()) {
        let _ = write!(path, "H{:.0}", x(burst[0].0));
        let values = || burst.iter().map(|point| point.1);
        let extremes = [values().min(), values().max()].into_iter().filter(|_| burst.len() > 1);
        for value in extremes.chain([values().next_back()]).flatten() {
            let _ = write!(path, "V{:.1}", y(value));
        }
    }
    path + &format!("H{}", LABELS + PLOT)
}

pub fn render(outcome: &Outcome, trace: &Trace) -> Markup {
    let (rows, seconds) = (rows(trace), outcome.seconds.max(1e-3));
    let x = |time: f64| LABELS + PLOT * time / seconds;
    let height = AXIS + ROW * rows.len().min(MOST_ROWS) as f64 + 4.0;
    let magnitude = 10f64.powf((seconds / 10.0).log10().floor());
    let tick = [1.0, 2.0, 5.0, 10.0]
        .map(|round| round * magnitude)
        .into_iter()
        .find(|tick| seconds / tick <= 10.0)
        .unwrap_or(seconds);
    html! {
        svg viewBox=(format!("0 0 {} {height}", LABELS + PLOT + 30.0)) role="img" aria-label="timing diagram" {
            @for time in (0..=10).map(|n| f64::from(n) * tick).filter(|&time| time <= seconds) {
                line.grid x1=(x(time)) x2=(x(time)) y1=(AXIS) y2=(height) {}
                text.tick x=(x(time)) y=(AXIS - 7.0) { (super::outcome::span(time)) }
            }
            @for (row, (name, is_number, points)) in (1..).zip(rows.iter().take(MOST_ROWS)) {
                @let bottom = AXIS + ROW * f64::from(row) - 4.0;
                text.name x=(LABELS - 8.0) y=(bottom - 2.0) {
                    (name)
                    @if *is_number { @let (least, most) = range(points); " (" (least) "–" (most) ")" }
                }
                path.number[*is_number] d=(wave(points, x, bottom)) {}
            }
            @for failure in outcome.failures.iter().take(MOST_ROWS) {
                line.failure x1=(x(failure.time)) x2=(x(failure.time)) y1=(AXIS) y2=(height) { title { (failure.seen) } }
            }
        }
        @if rows.len() > MOST_ROWS { p { (rows.len() - MOST_ROWS) " more signals changed; the VCD has them." } }
        @if trace.is_cut { p { "Only the first " (trace.changes.len()) " changes were kept." } }
    }
}
