mod on_bench;
mod stale;

use std::collections::HashSet;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use on_bench::Bench;

use super::progress::Progress;
use super::{Failure, file_name, tell, write_file};
use crate::record::write_vcd;
use crate::rig::Rig;
use crate::text::source::{BadInput, Source, marked_encoding, printable};
use crate::trial::html::{self, Chapter};
use crate::trial::{Outcome, Trial, junit, run_virtually};
use crate::units::{Span, Time};

/// Run trials: in virtual time, or on a daemon's bench
#[derive(clap::Args)]
pub struct Args {
    /// Trial files, or folders of them
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Have this daemon run them, on its own rig
    #[arg(long, value_name = "URL")]
    bench: Option<String>,
    /// A file with the daemon's token, if it has one
    #[arg(long, value_name = "FILE", env = "TREADLE_TOKEN_FILE")]
    token_file: Option<PathBuf>,
    /// Write JUnit XML
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
    /// Write index.html, and a VCD for each case
    #[arg(long, value_name = "DIR")]
    report: Option<PathBuf>,
    /// Print each outcome as a line of JSON
    #[arg(long)]
    json: bool,
}

/// Of cases that pass, and again of those that fail. The rest have their VCD.
const MOST_DIAGRAMS: usize = 50;
const MOST_FAILURES_SHOWN: usize = 10;

fn find(path: &Path, found: &mut Vec<PathBuf>) -> Result<(), BadInput> {
    if !path.is_dir() {
        found.push(path.into());
        return Ok(());
    }
    let entries =
        std::fs::read_dir(path).map_err(|error| BadInput::unreadable(path, &error))?.flatten();
    let is_wanted = |entry: &std::fs::DirEntry| {
        let name = entry.file_name().to_string_lossy().to_lowercase();
        !name.starts_with('.')
            && (name.ends_with(".yaml")
                || name.ends_with(".yml")
                || entry.file_type().is_ok_and(|kind| kind.is_dir()))
    };
    let mut paths: Vec<_> = entries.filter(is_wanted).map(|entry| entry.path()).collect();
    // Only a sound rig is passed over, so that no broken trial can be.
    paths.retain(|path| path.is_dir() || Rig::load(path).is_err());
    paths.sort();
    paths.iter().try_for_each(|path| find(path, found))
}

pub fn run(args: &Args) -> Result<(), Failure> {
    let mut files = Vec::new();
    args.paths.iter().try_for_each(|path| find(path, &mut files))?;
    if files.is_empty() {
        let place = args.paths[0].display();
        return Err(BadInput::new(format!(
            "there is no trial in {place}; name a .yaml file, or a folder that has some"
        ))
        .into());
    }
    let bench =
        args.bench.as_ref().map(|url| Bench::reach(url, args.token_file.as_deref())).transpose()?;
    let trials = load_all(&files, bench.as_ref())?;
    files.iter().for_each(|path| note_a_guessed_encoding(path));

    args.report.as_deref().map_or(Ok(()), stale::remove_report)?;
    let (outcomes, files, chapters, drawn) = Default::default();
    let mut evidence = Evidence { args, outcomes, files, chapters, drawn };
    let ran = run_all(&trials, bench.as_ref(), &mut evidence);
    // What was gathered is kept even if the bench was lost.
    evidence.write()?;
    ran?;
    let (total, failed) = (
        evidence.outcomes.len(),
        evidence.outcomes.iter().filter(|outcome| !outcome.has_passed()).count(),
    );
    if !args.json {
        let _ = writeln!(io::stdout(), "{} passed, {failed} failed", total - failed);
    }
    if failed > 0 { Err(Failure::Failed(String::new())) } else { Ok(()) }
}

/// The error has the mistakes of all the files, and of the rigs that they name.
fn load_all(files: &[PathBuf], bench: Option<&Bench>) -> Result<Vec<Trial>, BadInput> {
    let (mut trials, mut errors, mut bad_rigs) = (Vec::new(), Vec::new(), HashSet::new());
    for path in files {
        let loaded = match bench {
            Some(bench) => bench.load(path),
            None => Trial::load_beside(path, &mut bad_rigs),
        };
        match loaded.and_then(|trial| trial.check().map(|()| trial)) {
            Ok(trial) => trials.push(trial),
            Err(error) => errors.push((path, error)),
        }
    }
    if errors.is_empty() {
        return Ok(trials);
    }
    // A bad rig in a folder of trials was taken for one of them, but its own mistakes are shown.
    let is_rig = |path: &Path| {
        path.canonicalize().is_ok_and(|path| bad_rigs.contains(&path))
            && Source::read(path).is_ok_and(|source| Trial::rig_path(&source).is_none())
    };
    Err(BadInput::all(errors.into_iter().filter(|(path, _)| !is_rig(path)).map(|(_, error)| error)))
}

/// A file does not say which code page it is in, and its names go into the evidence.
fn note_a_guessed_encoding(path: &Path) {
    let bytes = path.is_file().then(|| std::fs::read(path).ok()).flatten().unwrap_or_default();
    if marked_encoding(&bytes).is_none() && str::from_utf8(&bytes).is_err() {
        let path = path.display();
        tell(format_args!(
            "note: {path} is not in UTF-8, so letters outside ASCII may come out wrong; save it as UTF-8"
        ));
    }
}

fn run_all(
    trials: &[Trial],
    bench: Option<&Bench>,
    evidence: &mut Evidence,
) -> Result<(), Failure> {
    let (mut progress, total) = (Progress::new(), trials.iter().map(Trial::cases).sum::<usize>());
    let (with_trace, json) = (evidence.args.report.is_some(), evidence.args.json);
    let cases = trials.iter().flat_map(|trial| (0..trial.cases()).map(move |index| (trial, index)));
    for (number, (trial, index)) in (1..).zip(cases) {
        let case = trial.case(index)?;
        let lines: Vec<_> = case.steps.iter().map(|step| step.place.clone()).collect();
        let place = format!("case {number} of {total}, {}", trial.name);
        let outcome = match bench {
            Some(bench) => bench.run(trial, index, with_trace, &place, &mut progress)?,
            None => run_virtually(&trial.rig, case, with_trace, &mut |step, now| {
                progress.show(|| {
                    format!("{place}: step {step} of {}, at {:.0} s", lines.len(), now.as_secs())
                });
            }),
        };
        progress.clear();
        let line_of = |step: usize| {
            trial.source.line_of(lines.get(step.wrapping_sub(1)).and_then(Option::as_ref))
        };
        let outcome = evidence.add(outcome, &trial.source.path)?;
        let text = if json {
            serde_json::to_string(outcome).unwrap_or_default() + "\n"
        } else {
            words(outcome, &trial.source.path, line_of)
        };
        // A reader that has gone must not turn a failure into status 0.
        let _ = io::stdout().write_all(text.as_bytes());
    }
    Ok(())
}

fn words(outcome: &Outcome, path: &str, line_of: impl Fn(usize) -> usize) -> String {
    let verdict = if outcome.has_passed() { "pass" } else { "FAIL" };
    let mut text = format!(
        "{verdict}  {}  ({})\n",
        printable(&outcome.title()),
        Span::from_secs(outcome.seconds)
    );
    let failures = outcome.failures.iter().take(MOST_FAILURES_SHOWN);
    let failures = failures.map(|failure| {
        format!("{path}:{}: {}", line_of(failure.step), outcome.describe_failure(failure))
    });
    let hazards = outcome
        .hazards
        .iter()
        .take(MOST_FAILURES_SHOWN)
        .map(|hazard| format!("hazard at {:.3} s: {}", hazard.time, hazard.text));
    for line in failures.chain(hazards).chain(outcome.findings()) {
        text.extend(line.lines().map(|line| format!("      {}\n", printable(line))));
    }
    text
}

struct Evidence<'a> {
    args: &'a Args,
    outcomes: Vec<Outcome>,
    /// The trial file of each outcome.
    files: Vec<String>,
    chapters: Vec<Chapter>,
    drawn: [usize; 2],
}

impl Evidence<'_> {
    fn add(&mut self, mut outcome: Outcome, file: &str) -> Result<&Outcome, Failure> {
        if let Some(folder) = &self.args.report {
            let (name, mut dump) = (
                format!("{:03}-{}.vcd", self.outcomes.len() + 1, file_name(&outcome.title())),
                Vec::new(),
            );
            let trace = outcome.trace.take().unwrap_or_default();
            write_vcd(
                &mut dump,
                &stale::mark(&name),
                &trace.signals,
                &trace.changes,
                Time::ZERO + Span::from_secs(outcome.seconds),
            )?;
            write_file(&folder.join(&name), dump)?;
            let drawn = &mut self.drawn[usize::from(outcome.has_passed())];
            *drawn += 1;
            self.chapters.push(Chapter::new(
                &outcome,
                Some(&trace).filter(|_| *drawn <= MOST_DIAGRAMS),
                name,
            ));
        }
        outcome.log = Vec::new();
        self.files.push(file.into());
        Ok(self.outcomes.push_mut(outcome))
    }

    fn write(&self) -> Result<(), Failure> {
        if let Some(path) = &self.args.junit {
            write_file(path, junit::render(&self.outcomes, &self.files)?)?;
        }
        if let Some(folder) = &self.args.report {
            write_file(&folder.join("index.html"), html::render(&self.outcomes, &self.chapters))?;
        }
        Ok(())
    }
}
