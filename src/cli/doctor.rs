mod board;
mod host;
mod walk;

use std::io::{self, Write};
use std::path::PathBuf;

use super::Failure;
use crate::advice;
use crate::gpio::{Clock, Driven, Finder, GpioError, Inputs};
use crate::rig::Rig;
use crate::text::source::printable;

/// Test this machine and the bench against a rig, and give the cure for each fault
#[derive(clap::Args)]
pub struct Args {
    /// The rig file
    rig: PathBuf,
    /// Then go through the wiring with you: press each input, and click each relay
    #[arg(long)]
    walk: bool,
}

enum Verdict {
    Good,
    Doubtful,
    Bad,
}

/// Prints each finding as it comes, and counts the bad ones.
#[derive(Default)]
struct Findings {
    bad: usize,
}

impl Findings {
    fn add(&mut self, verdict: Verdict, text: impl AsRef<str>) {
        self.bad += usize::from(matches!(verdict, Verdict::Bad));
        say(format_args!(
            "{}  {}",
            ["ok  ", "warn", "FAIL"][verdict as usize],
            printable(text.as_ref())
        ));
    }
}

fn say(text: impl std::fmt::Display) {
    let _ = writeln!(io::stdout(), "{text}");
}

pub fn run(args: &Args) -> Result<(), Failure> {
    let (rig, findings) = (Rig::load(&args.rig)?, &mut Findings::default());
    super::run::require_lines(&rig)?;
    let mut finder = Finder::new(rig.uapi);
    advice::warnings_on_a_machine(&rig, &mut |chip| finder.identify(chip))
        .iter()
        .for_each(|warning| findings.add(Verdict::Doubtful, warning.brief()));
    let has_lines = lines(&rig, findings);
    if has_lines && let Err(error) = resting_levels(&rig, findings) {
        findings.add(Verdict::Bad, error.to_string());
    }
    rig.board.iter().for_each(|spec| board::check(spec, findings));
    host::real_time(findings);
    host::strict_gpiod(findings);
    host::boot_lines(&rig, &mut finder);
    if args.walk
        && has_lines
        && let Err(error) = walk::run(&rig, findings)
    {
        findings.add(Verdict::Bad, error.to_string());
    }
    match findings.bad {
        0 => Ok(()),
        bad => Err(Failure::Bench(format!("{bad} of the checks failed"))),
    }
}

/// Returns whether every line can be had.
fn lines(rig: &Rig, findings: &mut Findings) -> bool {
    let (mut finder, driven) = (Finder::new(rig.uapi), Driven::all(rig));
    let inputs = rig.inputs.iter().filter_map(|input| Some((&input.name, input.pin.as_ref()?)));
    let wanted: Vec<_> = inputs.chain(driven.iter().map(|line| (&line.name, &line.pin))).collect();
    let mut troubles: Vec<_> = wanted
        .iter()
        .filter_map(|(name, pin)| Some(finder.locate_free(name, pin).err()?.to_string()))
        .collect();
    troubles.sort();
    troubles.dedup();
    troubles.iter().for_each(|trouble| findings.add(Verdict::Bad, trouble));
    if troubles.is_empty() {
        findings.add(
            Verdict::Good,
            format!("the chips can be opened, and all {} lines are free", wanted.len()),
        );
    }
    troubles.is_empty()
}

/// It claims only the inputs, so no relay moves.
fn resting_levels(rig: &Rig, findings: &mut Findings) -> Result<(), GpioError> {
    let mut levels = rig.resting_levels();
    Inputs::claim(rig, &Finder::new(rig.uapi).locate_inputs(rig)?, Clock::start())?
        .levels(&mut levels);
    let active: Vec<_> =
        rig.input_ids().filter(|&id| rig.input(id).level(levels[id.index()])).collect();
    for &id in &active {
        let name = &rig.input(id).name;
        if rig.pedals().any(|pedal| pedal == id) {
            findings.add(
                Verdict::Bad,
                format!(
                    "{name} reads as a wheel. Take the train off, mend its wire, or correct its \
                     `active`"
                ),
            );
        } else {
            findings.add(
                Verdict::Doubtful,
                format!("{name} is active. If it should not be, look at its wire and its `active`"),
            );
        }
    }
    if active.is_empty() {
        findings.add(Verdict::Good, "every input is at rest");
    }
    Ok(())
}
