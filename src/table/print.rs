//! The control table as a block of a rig, as JSON and as CSV.

use std::io::{self, Write};

use serde_json::{Value, json};

use super::Protection;
use crate::logic::points::Lie;
use crate::logic::route::{Row, conflicts};
use crate::text::source::printable;
use crate::text::yaml::Node;

/// A track may have any name, so some need quotes.
fn quoted(name: &str) -> String {
    Node::text(name).to_string()
}

pub fn list(names: &[String]) -> String {
    format!("[{}]", names.iter().map(|name| quoted(name)).collect::<Vec<_>>().join(", "))
}

pub fn lies(points: &[(String, Lie)]) -> String {
    let each = points.iter().map(|(name, lie)| format!("{}: {}", quoted(name), lie.word()));
    format!("{{{}}}", each.collect::<Vec<_>>().join(", "))
}

/// Leaves out the keys whose values are empty.
fn map<const N: usize>(entries: [(&str, String); N]) -> String {
    let given = entries.iter().filter(|(_, value)| !matches!(value.as_str(), "[]" | "{}"));
    let given: Vec<_> = given.map(|(key, value)| format!("{key}: {value}")).collect();
    format!("{{{}}}", given.join(", "))
}

/// `routes:`, with one line for each route.
pub fn block(rows: &[Row]) -> String {
    let line = |row: &Row| {
        let overlap = [("sections", list(&row.overlap)), ("points", lies(&row.overlap_points))];
        let keys = map([
            ("from", quoted(&row.from)),
            ("to", quoted(&row.to)),
            ("sections", list(&row.sections)),
            ("points", lies(&row.points)),
            ("approach", list(&row.approach)),
            ("overlap", map(overlap)),
            ("flank", lies(&row.flank)),
            ("excludes", list(&row.excludes)),
        ]);
        format!("  {}: {keys}\n", quoted(&row.name))
    };
    format!("routes:\n{}", rows.iter().map(line).collect::<String>())
}

/// Each row with the names of the routes that conflict with it.
fn with_conflicts(rows: &[Row]) -> impl Iterator<Item = (&Row, Vec<&str>)> {
    let names = |rivals: Vec<usize>| rivals.iter().map(|&rival| &*rows[rival].name).collect();
    rows.iter().zip(conflicts(&Vec::from_iter(rows)).into_iter().map(names))
}

/// A list, with one line for each route.
pub fn json(to: &mut impl Write, rows: &[Row], protection: Protection) -> io::Result<()> {
    let lies = |points: &[(String, Lie)]| -> Value {
        points.iter().map(|(name, lie)| (name.clone(), lie.word())).collect()
    };
    write!(to, "[")?;
    for (index, (row, conflicts)) in with_conflicts(rows).enumerate() {
        let mut route = json!({
            "name": row.name,
            "from": row.from,
            "to": row.to,
            "sections": row.sections,
            "points": lies(&row.points),
            "conflicts": conflicts,
        });
        if protection.overlap.is_some() {
            route["overlap"] =
                json!({"sections": row.overlap, "points": lies(&row.overlap_points)});
        }
        if protection.flank {
            route["flank"] = lies(&row.flank);
        }
        writeln!(to, "{}", if index == 0 { "" } else { "," })?;
        serde_json::to_writer(&mut *to, &route)?;
    }
    writeln!(to, "\n]")
}

pub fn csv(to: &mut impl Write, rows: &[Row], protection: Protection) -> io::Result<()> {
    let lies = |points: &[(String, Lie)]| {
        let each = points.iter().map(|(name, lie)| format!("{name}={}", lie.word()));
        each.collect::<Vec<_>>().join(" ")
    };
    let overlap = protection.overlap.is_some();
    let mut record = |always: [&str; 6], further: [&str; 3]| {
        let asked = further.into_iter().zip([overlap, overlap, protection.flank]);
        let cells = always.into_iter().chain(asked.filter(|cell| cell.1).map(|cell| cell.0));
        // A writer of its own would turn a closed pipe into another kind of error.
        let mut line = csv::Writer::from_writer(Vec::new());
        line.write_record(cells.map(as_text))?;
        to.write_all(&line.into_inner().map_err(|error| error.into_error())?)
    };
    record(
        ["name", "from", "to", "sections", "points", "conflicts"],
        ["overlap", "overlap_points", "flank"],
    )?;
    for (row, conflicts) in with_conflicts(rows) {
        let (sections, conflicts) = (row.sections.join(" "), conflicts.join(" "));
        record(
            [&row.name, &row.from, &row.to, &sections, &lies(&row.points), &conflicts],
            [&row.overlap.join(" "), &lies(&row.overlap_points), &lies(&row.flank)],
        )?;
    }
    Ok(())
}

/// A spreadsheet would run a cell that begins as a formula does.
fn as_text(cell: &str) -> String {
    let is_formula = cell.trim_start().starts_with(['=', '+', '-', '@']);
    format!("{}{}", if is_formula { "'" } else { "" }, printable(cell))
}
