use std::io::{self, Write};
use std::path::PathBuf;

use super::progress::Progress;
use super::{Failure, file_name, table, tell, write_file};
use crate::text::source::BadInput;
use crate::trial::Trial;
use crate::trial::campaign::{self, Effect, Refusal};

/// Repeat a trial under every single fault, and print what each does
#[derive(clap::Args)]
pub struct Args {
    /// The trial file. It must pass as it stands
    trial: PathBuf,
    /// Where to write a trial for each unsafe row
    #[arg(long, value_name = "DIR", default_value = "campaign")]
    out: PathBuf,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

const HEADINGS: [&str; 7] = ["part", "fault", "begins", "runs", "effect", "seen", "trial"];

pub fn run(args: &Args) -> Result<(), Failure> {
    let (trial, mut progress) = (Trial::load(&args.trial)?, Progress::new());
    if !campaign::runs_trains(&trial)? {
        tell(
            "note: this trial runs no train, so a false clear or a late warning would pass for \
             `failed safe`; add a `run` step to judge those",
        );
    }
    let found = campaign::run(&trial, |runs, mode| {
        progress.show(|| format!("{runs} runs; now {} {}", mode.fault, mode.part))
    });
    drop(progress);
    let found = found.map_err(|refusal| match refusal {
        Refusal::Bad(error) => error.into(),
        Refusal::Baseline(outcome) => {
            let first = outcome
                .failures
                .first()
                .map_or("it meets a hazard".into(), |failure| outcome.describe_failure(failure));
            Failure::Failed(format!(
                "a campaign needs a trial that passes with no fault and no hazard, but {first}"
            ))
        }
    })?;

    let rig = std::fs::canonicalize(&trial.rig.source.path)
        .map_err(|error| BadInput::unreadable(trial.rig.source.path.as_ref(), &error))?;
    let mut rows = Vec::new();
    for (number, (mode, row)) in (1..).zip(&found) {
        let mut file = "-".into();
        if row.effect == Effect::FailedUnsafe {
            let path = args.out.join(format!(
                "{number:03}-{}.yaml",
                file_name(&format!("{} {} {}", mode.part, mode.fault, mode.begins))
            ));
            write_file(&path, campaign::reproduction(&trial, row, &rig))?;
            file = path.display().to_string();
        }
        let or_dash = |text: &str| if text.is_empty() { "-".into() } else { text.into() };
        let effect = row.effect.words().into();
        rows.push([
            mode.part.clone(),
            mode.fault.into(),
            or_dash(mode.begins),
            row.runs.to_string(),
            effect,
            or_dash(&row.seen),
            file,
        ]);
    }
    let count = |effect| found.values().filter(|row| row.effect == effect).count();
    let [none, safe, not_safe] =
        [Effect::None, Effect::FailedSafe, Effect::FailedUnsafe].map(count);
    let out = &mut io::stdout().lock();
    // A reader that has gone must not turn an unsafe row into status 0.
    let _ = if args.json {
        writeln!(
            out,
            "{:#}",
            serde_json::json!({"version": 1, "rows": table::objects(HEADINGS, &rows)})
        )
    } else {
        table::write(out, HEADINGS, &rows).and_then(|()| {
            writeln!(out, "\n{none} with no effect, {safe} failed safe, {not_safe} failed unsafe")
        })
    };
    if not_safe > 0 { Err(Failure::Failed(String::new())) } else { Ok(()) }
}
