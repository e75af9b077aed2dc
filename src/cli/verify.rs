use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use serde_json::json;

use super::progress::Progress;
use super::{Failure, file_name, write_file};
use crate::rig::Rig;
use crate::text::source::{BadInput, printable};
use crate::units::{Quantity, Span};
use crate::verify::{Bounds, Limits, MOST_AXLES, Promise, Verdict, Verifier, Witness};

/// A few seconds of work. A bound that costs more is for the user to ask for.
const STATES_BEYOND: u64 = 1_000_000;

/// Prove a rig safe in every state that it can reach, or hand back the trial that breaks it
#[derive(clap::Args)]
pub struct Args {
    /// The rig file
    rig: PathBuf,
    /// The most wheels in one movement over a section or an approach; a promise that needs more gets more
    #[arg(long, value_name = "N", default_value = "4", value_parser = clap::value_parser!(u8).range(1..=i64::from(MOST_AXLES)))]
    axles: u8,
    /// The most pedals that are dead, stuck, shorted or broken
    #[arg(long, value_name = "N", default_value = "0", value_parser = clap::value_parser!(u8).range(0..=4))]
    faults: u8,
    /// With --faults: a pedal may also miss one wheel, and then work again
    #[arg(long, requires = "faults")]
    missed: bool,
    /// For each promise
    #[arg(long, value_name = "TIME", default_value = "10min", value_parser = Span::parse)]
    time_limit: Span,
    /// In KiB, MiB or GiB
    #[arg(long, value_name = "SIZE", default_value = "2GiB", value_parser = super::size)]
    memory_limit: u64,
    /// Where to write a trial for each broken promise
    #[arg(long, value_name = "DIR", default_value = "verify")]
    out: PathBuf,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

pub fn run(args: &Args) -> Result<(), Failure> {
    let rig = Arc::new(Rig::load(&args.rig)?);
    let verifier = Verifier::new(
        Arc::clone(&rig),
        Bounds { axles: args.axles, faults: args.faults, missed: args.missed },
    );
    // A reader that has gone must not turn a broken promise into status 0.
    let say =
        |text: String| _ = (!args.json).then(|| writeln!(io::stdout(), "{}", printable(&text)));
    say(format!(
        "{}, within the bounds --axles {} --faults {}, and assuming that",
        rig.name, args.axles, args.faults
    ));
    verifier.assumptions().iter().for_each(|assumption| say(format!("  - {assumption}")));
    say(String::new());

    let (promises, mut progress, mut results) = (Promise::all(&rig), Progress::new(), Vec::new());
    let mut memory = args.memory_limit;
    for (number, &promise) in (1..).zip(&promises) {
        let (subject, began) = (promise.subject(&rig), Instant::now());
        let progress_of = &mut |states| {
            progress.show(|| format!("{number} of {}, {subject}: {states} states", promises.len()))
        };
        let limits = &mut Limits {
            deadline: began + Duration::from_nanos(args.time_limit.0),
            memory,
            states_beyond: STATES_BEYOND,
            progress: progress_of,
        };
        let finding = verifier.verify(promise, limits);
        memory = limits.memory;
        progress.clear();

        let (verdict, why, witness) = match &finding.verdict {
            Verdict::Proved => ("proved", None, None),
            Verdict::Broken(witness) => ("VIOLATED", None, Some(witness)),
            Verdict::NotProved(why, witness) => ("NOT PROVED", Some(why), witness.as_ref()),
        };
        let extent = match finding.states {
            0 if matches!(finding.verdict, Verdict::Proved) => {
                "every way round it has a delay".into()
            }
            states => format!("{states} states, {:.1} s", began.elapsed().as_secs_f64()),
        };
        say(format!("{verdict:10}  {subject}: {} ({extent})", promise.words(&rig)));
        if finding.axles > args.axles {
            say(format!(
                "            this promise needed {} axles, and is proved with them",
                finding.axles
            ));
        }
        why.into_iter().for_each(|why| say(format!("            {why}")));
        let sequence: Vec<&str> = witness
            .iter()
            .flat_map(|witness| {
                witness.events.iter().map(|event| &*event.0).chain([&*witness.breach.words])
            })
            .collect();
        (1..).zip(&sequence).for_each(|(number, words)| say(format!("{number:>14}. {words}")));
        let trial = witness
            .filter(|_| why.is_none())
            .map(|witness| write_trial(args, &subject, witness))
            .transpose()?;
        trial.iter().for_each(|path| say(format!("            treadle trial {path}")));
        results.push(json!({
            "subject": subject, "promise": promise.words(&rig), "verdict": verdict.to_lowercase(), "why": why,
            "states": finding.states, "axles": finding.axles, "part": finding.part, "sequence": sequence, "trial": trial,
        }));
    }
    if !rig.stages.iter().any(|stage| stage.is_loop) {
        say("proved      the relays always settle (there is no loop)".into());
    }
    if args.json {
        let bounds = json!({"axles": args.axles, "faults": args.faults, "missed": args.missed});
        let _ = writeln!(
            io::stdout(),
            "{:#}",
            json!({"version": 1, "bounds": bounds, "assumptions": verifier.assumptions(), "promises": results})
        );
    }
    let count = |verdict: &str| results.iter().filter(|one| one["verdict"] == verdict).count();
    if count("proved") < promises.len() {
        Err(Failure::Failed(format!(
            "{} violated, {} not proved",
            count("violated"),
            count("not proved")
        )))
    } else {
        Ok(())
    }
}

fn write_trial(args: &Args, subject: &str, witness: &Witness) -> Result<String, BadInput> {
    let rig = std::fs::canonicalize(&args.rig)
        .map_err(|error| BadInput::unreadable(&args.rig, &error))?;
    let path = args.out.join(format!("{}.yaml", file_name(subject)));
    write_file(&path, witness.trial(&rig.display().to_string()))?;
    Ok(path.display().to_string())
}
