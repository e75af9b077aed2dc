use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use serde_json::{Value, json};

use super::progress::Progress;
use super::{Failure, file_name, write_file};
use crate::rig::Rig;
use crate::text::source::{BadInput, printable, suggestion};
use crate::units::{Quantity, Span};
use crate::verify::{
    Bounds, Finding, Limits, MOST_AXLES, Method, News, Promise, Verdict, Verifier, Witness,
};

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
    /// For each promise, and for the whole run; in KiB, MiB or GiB
    #[arg(long, value_name = "SIZE", default_value = "2GiB", value_parser = super::size)]
    memory_limit: u64,
    /// Where to write a trial for each broken promise
    #[arg(long, value_name = "DIR", default_value = "verify")]
    out: PathBuf,
    /// Try only the promises with this name, and leave the rest of the rig unproved
    #[arg(long, value_name = "NAME")]
    only: Option<String>,
    /// List the promises with their names, and prove nothing
    #[arg(long)]
    list: bool,
    /// Write each problem of the SAT solver to this folder, for another model checker
    #[arg(long, value_name = "DIR")]
    aiger: Option<PathBuf>,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

impl Args {
    /// A reader that has gone must not turn a broken promise into status 0.
    fn say(&self, text: &str) {
        if !self.json {
            let _ = writeln!(io::stdout(), "{}", printable(text));
        }
    }
}

pub fn run(args: &Args) -> Result<(), Failure> {
    let rig = Arc::new(Rig::load(&args.rig)?);
    let all = Promise::all(&rig);
    let promises = chosen(args, &rig, &all)?;
    if args.list {
        return list(args, &rig, &promises);
    }
    let mut verifier = Verifier::new(
        Arc::clone(&rig),
        Bounds { axles: args.axles, faults: args.faults, missed: args.missed },
    );
    if args.aiger.is_some() {
        verifier.method = Method::Symbolic;
    }
    args.say(&format!(
        "{}, within the bounds --axles {} --faults {}, and assuming that",
        rig.name, args.axles, args.faults
    ));
    verifier.assumptions().iter().for_each(|assumption| args.say(&format!("  - {assumption}")));
    args.say("");

    let results = prove(args, &rig, &verifier, &promises)?;
    let untried = all.len() - promises.len();
    if untried > 0 {
        args.say(&format!(
            "\nThis is no proof of the whole rig: --only left out {untried} of its {} promises.",
            all.len()
        ));
    } else if !rig.stages.iter().any(|stage| stage.is_loop) {
        args.say("proved      the relays always settle (there is no loop)");
    }
    if args.json {
        let bounds = json!({"axles": args.axles, "faults": args.faults, "missed": args.missed});
        let whole = json!({
            "version": 1, "bounds": bounds, "assumptions": verifier.assumptions(),
            "promises": results, "untried": untried,
        });
        let _ = writeln!(io::stdout(), "{whole:#}");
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

fn chosen(args: &Args, rig: &Rig, all: &[Promise]) -> Result<Vec<Promise>, BadInput> {
    let Some(name) = &args.only else { return Ok(all.to_vec()) };
    let named: Vec<_> = all.iter().copied().filter(|one| one.subject(rig) == *name).collect();
    if named.is_empty() {
        let subjects: Vec<_> = all.iter().map(|one| one.subject(rig)).collect();
        return Err(BadInput::new(format!(
            "--only: {} has no promise `{name}`, so nothing was proved; {} (--list shows all promises)",
            args.rig.display(),
            suggestion(name, subjects.iter().map(String::as_str))
        )));
    }
    Ok(named)
}

fn list(args: &Args, rig: &Rig, promises: &[Promise]) -> Result<(), Failure> {
    let rows = promises.iter().map(|promise| (promise.subject(rig), promise.words(rig)));
    if args.json {
        let rows: Value =
            rows.map(|(subject, words)| json!({"subject": subject, "promise": words})).collect();
        writeln!(io::stdout(), "{:#}", json!({"version": 1, "promises": rows}))?;
    } else {
        rows.for_each(|(subject, words)| args.say(&format!("{subject}: {words}")));
    }
    Ok(())
}

/// Prints each verdict as it comes. Returns them as JSON, in the order of the promises.
fn prove(
    args: &Args,
    rig: &Rig,
    verifier: &Verifier,
    promises: &[Promise],
) -> Result<Vec<Value>, BadInput> {
    let limits = Limits {
        time: Duration::from_nanos(args.time_limit.0),
        bytes: args.memory_limit,
        states_beyond: STATES_BEYOND,
    };
    let (mut results, mut done) = (vec![Value::Null; promises.len()], 0);
    let mut progress = Progress::new();
    verifier.verify_all(promises, limits, |news| {
        match news {
            News::Working(working) => progress.show(|| {
                let each = working.iter().map(|&(number, (count, unit))| {
                    format!("; {}: {count} {unit}", promises[number].subject(rig))
                });
                format!("{done} of {} done{}", promises.len(), each.collect::<String>())
            }),
            News::Verdict(number, finding, time) => {
                progress.clear();
                results[number] = report(args, rig, promises[number], &finding, time)?;
                done += 1;
            }
        }
        Ok::<_, BadInput>(())
    })?;
    Ok(results)
}

/// Prints one verdict, and writes its trial. Returns it as JSON.
fn report(
    args: &Args,
    rig: &Rig,
    promise: Promise,
    finding: &Finding,
    time: Duration,
) -> Result<Value, BadInput> {
    let (subject, say) = (promise.subject(rig), |text: String| args.say(&text));
    let (verdict, why, witness) = match &finding.verdict {
        Verdict::Proved => ("proved", None, None),
        Verdict::Broken(witness) => ("VIOLATED", None, Some(witness)),
        Verdict::NotProved(why, witness) => ("NOT PROVED", Some(why), witness.as_ref()),
    };
    let seconds = time.as_secs_f64();
    let extent = match (&finding.solved, finding.states, promise) {
        (Some(solved), ..) => format!("{} gates, {seconds:.1} s", solved.gates),
        (_, 0, Promise::Settles(_)) if why.is_none() => "every way round it has a delay".into(),
        (_, 0, _) => format!("{seconds:.1} s"),
        (_, states, _) => format!("{states} states, {seconds:.1} s"),
    };
    say(format!("{verdict:10}  {subject}: {} ({extent})", promise.words(rig)));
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
        .map(|witness| write_trial(args, &file_of(rig, promise), witness))
        .transpose()?;
    trial.iter().for_each(|path| say(format!("            treadle trial {path}")));
    let aiger = args.aiger.as_ref().zip(finding.solved.as_ref()).map(|(folder, solved)| {
        let path = folder.join(format!("{}.aig", file_of(rig, promise)));
        write_file(&path, &solved.aiger).map(|()| path.display().to_string())
    });
    Ok(json!({
        "subject": subject, "promise": promise.words(rig), "verdict": verdict.to_lowercase(), "why": why,
        "states": finding.states, "axles": finding.axles, "part": finding.part, "sequence": sequence, "trial": trial,
        "gates": finding.solved.as_ref().map(|solved| solved.gates), "aiger": aiger.transpose()?,
    }))
}

/// Without its ending. Two subjects can come to one name, and then each also has its number.
fn file_of(rig: &Rig, promise: Promise) -> String {
    let (all, name) = (Promise::all(rig), file_name(&promise.subject(rig)));
    let alike: Vec<_> = all.into_iter().filter(|it| file_name(&it.subject(rig)) == name).collect();
    match alike.iter().position(|&it| it == promise) {
        Some(place @ 1..) => format!("{name}.{}", place + 1),
        _ => name,
    }
}

fn write_trial(args: &Args, name: &str, witness: &Witness) -> Result<String, BadInput> {
    let rig = std::fs::canonicalize(&args.rig)
        .map_err(|error| BadInput::unreadable(&args.rig, &error))?;
    let path = args.out.join(format!("{name}.yaml"));
    write_file(&path, witness.trial(&rig.display().to_string()))?;
    Ok(path.display().to_string())
}
