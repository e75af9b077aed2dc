use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use super::{Failure, tell};
use crate::rig::Rig;
use crate::table::{self, Protection, print};
use crate::text::mistakes::Mistakes;
use crate::text::source::{BadInput, Source};
use crate::text::yaml::{Entry, Node, Value};
use crate::units::{Length, Quantity};

/// Derive the control table from the layout, and print it as a `routes:` block for the rig
#[derive(clap::Args)]
pub struct Args {
    /// The rig file
    rig: PathBuf,
    /// Print JSON: a list of the routes, each with its conflicts
    #[arg(long, conflicts_with = "csv")]
    json: bool,
    /// Print the same as CSV, for a spreadsheet
    #[arg(long)]
    csv: bool,
    /// Also hold this much track beyond the signal at the end of each route, like 180m
    #[arg(long, value_name = "LENGTH", value_parser = Length::parse)]
    overlap: Option<Length>,
    /// Also hold the points that turn other movements away from each route
    #[arg(long)]
    flank: bool,
}

pub fn run(args: &Args) -> Result<(), Failure> {
    let rig = load(&args.rig)?;
    let protection = Protection { overlap: args.overlap, flank: args.flank };
    let derived = table::derive(&rig, protection).map_err(|error| rig.source.error(&error))?;
    derived.warnings.iter().for_each(|warning| tell(rig.source.warning(warning) + "\n"));
    if derived.rows.is_empty() {
        return Err(rig.source.error(&table::no_route()).into());
    }
    let out = &mut BufWriter::new(io::stdout().lock());
    if args.json {
        print::json(out, &derived.rows, protection)?;
    } else if args.csv {
        print::csv(out, &derived.rows, protection)?;
    } else {
        out.write_all(print::block(&derived.rows).as_bytes())?;
    }
    Ok(out.flush()?)
}

/// An automatic signal needs its route, so until the table is in the rig, no signal is automatic.
fn load(path: &Path) -> Result<Rig, BadInput> {
    let (source, mistakes) = (Source::read(path)?, Mistakes::default());
    let mut tree = source.tree()?;
    if entries_under(&mut tree, "routes").is_none_or(|routes| routes.is_empty()) {
        let signals = entries_under(&mut tree, "signals").into_iter().flatten();
        for keys in signals.filter_map(|signal| entries(&mut signal.node)) {
            keys.retain(|entry| entry.key != "automatic");
        }
    }
    let draft = mistakes.draft(&tree, |root| Rig::read(root, &source));
    source.accept(draft, mistakes.take())
}

fn entries(node: &mut Node) -> Option<&mut Vec<Entry>> {
    if let Value::Map(entries) = &mut node.value { Some(entries) } else { None }
}

fn entries_under<'a>(node: &'a mut Node, key: &str) -> Option<&'a mut Vec<Entry>> {
    entries(&mut entries(node)?.iter_mut().find(|entry| entry.key == key)?.node)
}
