//! Aligned columns for the terminal.

use std::io::{self, Write};

use serde_json::Value;

use crate::text::source::printable;

/// Writes nothing if there are no rows.
pub fn write<const N: usize>(
    to: &mut impl Write,
    headings: [&str; N],
    rows: &[[String; N]],
) -> io::Result<()> {
    if rows.is_empty() {
        return Ok(());
    }
    let headings = headings.map(String::from);
    let lines = || [&headings].into_iter().chain(rows);
    let width =
        |column: usize| lines().map(|line| line[column].chars().count()).max().unwrap_or(0).min(80);
    let widths: [usize; N] = std::array::from_fn(width);
    writeln!(to)?;
    for line in lines() {
        let cells =
            line.iter().zip(widths).map(|(cell, width)| format!("{:width$}  ", printable(cell)));
        writeln!(to, "{}", cells.collect::<String>().trim_end())?;
    }
    Ok(())
}

/// The same rows as JSON, with `-` as null.
pub fn objects<const N: usize>(headings: [&str; N], rows: &[[String; N]]) -> Vec<Value> {
    let member = |(key, cell): (&&str, &String)| {
        (key.replace(' ', "_"), (cell != "-").then(|| cell.clone()))
    };
    rows.iter().map(|row| headings.iter().zip(row).map(member).collect()).collect()
}
