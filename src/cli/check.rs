use std::io::{self, Write};
use std::path::PathBuf;

use serde_json::json;

use super::{Failure, table, tell};
use crate::advice;
use crate::advice::limits;
use crate::rig::Rig;
use crate::text::source::{Mistake, printable};
use crate::wiring::pin::{Bias, Chip, Pin};

/// Validate a rig, and print its wiring table, its limits and any warnings
#[derive(clap::Args)]
pub struct Args {
    /// The rig file
    rig: PathBuf,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

const WIRING: [&str; 8] =
    ["name", "kind", "line", "header pin", "active", "safe", "bias", "debounce"];
const LIMITS: [&str; 4] = ["of", "limit", "value", "basis"];

pub fn run(args: &Args) -> Result<(), Failure> {
    let rig = Rig::load(&args.rig)?;
    let (wiring, warnings) = (wiring(&rig), advice::warnings(&rig));
    let limit = |limit: limits::Limit| [limit.subject, limit.what.into(), limit.value, limit.basis];
    let limits: Vec<_> = limits::limits(&rig).into_iter().map(limit).collect();

    let out = &mut io::stdout().lock();
    if args.json {
        let warnings: Vec<_> = warnings.iter().map(Mistake::brief).collect();
        let (wiring, limits) = (table::objects(WIRING, &wiring), table::objects(LIMITS, &limits));
        let checked = json!({"version": 1, "name": rig.name, "wiring": wiring, "limits": limits, "warnings": warnings});
        return Ok(writeln!(out, "{checked:#}")?);
    }
    writeln!(out, "{}: the rig is valid", printable(&rig.name))?;
    table::write(out, WIRING, &wiring)?;
    table::write(out, LIMITS, &limits)?;
    warnings.iter().for_each(|warning| tell(format_args!("\n{}", rig.source.warning(warning))));
    Ok(())
}

/// In the order of the file.
fn wiring(rig: &Rig) -> Vec<[String; 8]> {
    let level = |high| if high { "high" } else { "low" };
    let row = |name: &str, kind: &str, pin: Option<&Pin>, rest: [&str; 4]| {
        let line = pin.map_or("-".into(), |pin| match &pin.chip {
            Chip::Header => pin.line.to_string(),
            chip => format!("{} of {chip}", pin.line),
        });
        let header = pin.and_then(Pin::header_pin).map_or("-".into(), |pin| pin.to_string());
        [name, kind, &line, &header, rest[0], rest[1], rest[2], rest[3]].map(String::from)
    };
    let inputs = rig.inputs.iter().map(|input| {
        let bias = Bias::WORDS[input.bias as usize].0;
        let rest = [level(input.active_high), "-", bias, &input.debounce.to_string()];
        (&input.origin, row(&input.name, "input", input.pin.as_ref(), rest))
    });
    let outputs = rig.outputs.iter().map(|output| {
        let rest = [level(output.active_high), level(output.level(false)), "-", "-"];
        (&output.origin, row(&output.name, "output", output.pin.as_ref(), rest))
    });
    let stimuli = rig.inputs.iter().filter_map(|input| {
        let stimulus = input.stimulus.as_ref()?;
        let rest = [level(stimulus.active_high), level(!stimulus.active_high), "-", "-"];
        Some((&input.origin, row(&input.name, "stimulus", Some(&stimulus.pin), rest)))
    });
    let heartbeat = rig.heartbeat.iter().map(|beat| {
        (&beat.origin, row("heartbeat", "heartbeat", Some(&beat.pin), ["-", "low", "-", "-"]))
    });
    let mut rows: Vec<_> = inputs.chain(stimuli).chain(outputs).chain(heartbeat).collect();
    rows.sort_by_key(|(origin, _)| origin.place.as_ref().map(|place| place.start));
    rows.into_iter().map(|(_, row)| row).collect()
}
