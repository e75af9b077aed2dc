use std::io::{self, Write};
use std::path::PathBuf;

use serde_json::json;

use super::{Failure, table, tell};
use crate::advice;
use crate::advice::limits;
use crate::backend::Endpoint;
use crate::backend::interface::{Bias, Role, Wire};
use crate::rig::Rig;
use crate::text::source::{BadInput, Mistake, printable};

/// Validate rigs, and print the wiring table, the limits and any warnings of each
#[derive(clap::Args)]
pub struct Args {
    /// The rig files
    #[arg(required = true, value_name = "RIG")]
    rigs: Vec<PathBuf>,
    /// Print JSON: one object for each valid rig
    #[arg(long)]
    json: bool,
}

const WIRING: [&str; 8] =
    ["name", "kind", "line", "header pin", "active", "safe", "bias", "debounce"];
const LIMITS: [&str; 4] = ["of", "limit", "value", "basis"];

pub fn run(args: &Args) -> Result<(), Failure> {
    let (mut errors, mut is_first) = (Vec::new(), true);
    for path in &args.rigs {
        match Rig::load(path) {
            Ok(rig) => {
                if !std::mem::take(&mut is_first) && !args.json {
                    writeln!(io::stdout())?;
                }
                describe(&rig, args)?;
            }
            Err(error) => errors.push(error),
        }
    }
    if errors.is_empty() { Ok(()) } else { Err(BadInput::all(errors).into()) }
}

fn describe(rig: &Rig, args: &Args) -> Result<(), Failure> {
    let (wiring, warnings) = (wiring(rig), advice::warnings(rig));
    let file = (args.rigs.len() > 1).then_some(&rig.source.path);
    let limit = |limit: limits::Limit| [limit.subject, limit.what.into(), limit.value, limit.basis];
    let limits: Vec<_> = limits::limits(rig).into_iter().map(limit).collect();

    let out = &mut io::stdout().lock();
    if args.json {
        let warnings: Vec<_> = warnings.iter().map(Mistake::brief).collect();
        let (wiring, limits) = (table::objects(WIRING, &wiring), table::objects(LIMITS, &limits));
        let mut checked = json!({"version": 1, "name": rig.name, "wiring": wiring, "limits": limits, "warnings": warnings});
        if let Some(file) = file {
            checked["file"] = file.as_str().into();
            return Ok(writeln!(out, "{checked}")?);
        }
        return Ok(writeln!(out, "{checked:#}")?);
    }
    let file = file.map(|file| format!("{}: ", printable(file))).unwrap_or_default();
    writeln!(out, "{file}{}: the rig is valid", printable(&rig.name))?;
    table::write(out, WIRING, &wiring)?;
    table::write(out, LIMITS, &limits)?;
    warnings.iter().for_each(|warning| tell(format_args!("\n{}", rig.source.warning(warning))));
    Ok(())
}

/// In the order of the file.
fn wiring(rig: &Rig) -> Vec<[String; 8]> {
    let level = |high| if high { "high" } else { "low" };
    let row = |wire: &Wire<Endpoint>| {
        let (active, safe) = (level(wire.active_high), level(wire.resting_level()));
        let [kind, active, safe, bias] = match wire.role {
            Role::Input(contact) => ["input", active, "-", Bias::WORDS[contact.bias as usize].0],
            Role::Output(_) => ["output", active, safe, "-"],
            Role::Stimulus(_) => ["stimulus", active, safe, "-"],
            Role::Heartbeat => ["heartbeat", "-", safe, "-"],
        };
        let label = wire.at.label();
        let header = label.header_pin.map_or("-".into(), |pin| pin.to_string());
        let debounce = wire.contact().map_or("-".into(), |contact| contact.debounce.to_string());
        [wire.name, kind, &label.full, &header, active, safe, bias, &debounce].map(String::from)
    };
    let mut wires = rig.wires();
    wires.sort_by_key(|wire| wire.origin.place.as_ref().map(|place| place.start));
    wires.iter().map(row).collect()
}
