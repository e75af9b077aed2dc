mod board;
mod walk;

use std::io::{self, Write};
use std::path::PathBuf;

use super::Failure;
use crate::advice;
use crate::backend::BackEnds;
use crate::backend::interface::{Verdict, WireError};
use crate::daemon::take_real_time_priority;
use crate::rig::Rig;
use crate::text::source::printable;
use crate::wiring::claim::claim;

/// Test this machine and the bench against a rig, and give the cure for each fault
#[derive(clap::Args)]
pub struct Args {
    /// The rig file
    rig: PathBuf,
    /// Then go through the wiring with you: press each input, and click each relay
    #[arg(long)]
    walk: bool,
}

/// Prints each finding as it comes, and counts the bad ones.
#[derive(Default)]
struct Findings {
    bad: usize,
}

impl Findings {
    fn add(&mut self, verdict: Verdict, text: impl AsRef<str>) {
        self.bad += usize::from(matches!(verdict, Verdict::Bad));
        let mark = match verdict {
            Verdict::Good => "ok  ",
            Verdict::Doubtful => "warn",
            Verdict::Bad => "FAIL",
            Verdict::Advice => return say(text.as_ref()),
        };
        say(format_args!("{mark}  {}", printable(text.as_ref())));
    }
}

fn say(text: impl std::fmt::Display) {
    let _ = writeln!(io::stdout(), "{text}");
}

pub fn run(args: &Args) -> Result<(), Failure> {
    let (rig, findings) = (Rig::load(&args.rig)?, &mut Findings::default());
    super::run::require_lines(&rig)?;
    advice::warnings_on_a_machine(&rig, true)
        .iter()
        .for_each(|warning| findings.add(Verdict::Doubtful, warning.brief()));
    let has_lines = lines(&rig, findings);
    if has_lines && let Err(error) = resting_levels(&rig, findings) {
        findings.add(Verdict::Bad, error.to_string());
    }
    rig.board.iter().for_each(|spec| board::check(spec, findings));
    real_time(findings);
    let mut wires = rig.wires();
    wires.sort_by_key(|wire| wire.role.rank());
    for (verdict, text) in BackEnds::default().diagnose(&wires) {
        findings.add(verdict, text);
    }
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
    let (mut back_ends, mut wanted) = (BackEnds::default(), rig.wires());
    wanted.retain(|wire| wire.at.is_wired());
    let mut troubles: Vec<_> = wanted
        .iter()
        .filter_map(|wire| Some(back_ends.find(&wire.full_name(), wire.at).err()?.to_string()))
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
fn resting_levels(rig: &Rig, findings: &mut Findings) -> Result<(), WireError> {
    let mut inputs = rig.wires();
    inputs.retain(|wire| wire.contact().is_some());
    let levels = claim(inputs, &[], || {})?.inputs.edges.levels().to_vec();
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

fn real_time(findings: &mut Findings) {
    if std::thread::spawn(take_real_time_priority).join().unwrap_or(false) {
        return findings.add(Verdict::Good, "real-time priority is allowed");
    }
    findings.add(
        Verdict::Doubtful,
        "real-time priority is not allowed, so load may delay the outputs. Use the service, or \
         add `YOUR_USER - rtprio 40` to /etc/security/limits.conf",
    );
}
