use std::fs::File;
use std::io::{self, BufRead, BufReader, BufWriter, StdoutLock};
use std::panic::{self, AssertUnwindSafe};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::{Failure, tell};
use crate::engine::{Engine, Report};
use crate::logic::Note;
use crate::record::journal::{self, JournalReplay};
use crate::record::{Channels, CsvReader, CsvWriter, Recording, Replay, VcdReader};
use crate::rig::source::printable;
use crate::rig::{BadInput, Rig};
use crate::units::{Quantity, Span, Time};

/// Run a recording through the rig's logic, and print every change as CSV
#[derive(clap::Args)]
pub struct Args {
    /// The rig file
    rig: PathBuf,
    /// A CSV or VCD of wire levels, a journal, or a folder of journals (its last run)
    recording: PathBuf,
    /// The bench was empty when the recording began, so sections start clear
    #[arg(long)]
    assume_empty: bool,
    /// Print only these signals
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    signals: Vec<String>,
    /// Feed an input from a channel of another name
    #[arg(long, value_name = "INPUT=CHANNEL", value_delimiter = ',')]
    map: Vec<String>,
    /// Stop at this time, such as 90s
    #[arg(long, value_name = "TIME", value_parser = Span::parse)]
    until: Option<Span>,
}

fn open(path: &Path) -> Result<BufReader<File>, BadInput> {
    File::open(path)
        .map(|file| BufReader::with_capacity(1 << 16, file))
        .map_err(|error| BadInput::unreadable(path, &error))
}

pub fn run(args: &Args) -> Result<(), Failure> {
    let rig = Arc::new(Rig::load(&args.rig)?);
    let (path, unreadable) = (args.recording.display().to_string(), |error| {
        BadInput::unreadable(&args.recording, &error)
    });
    if args.recording.is_dir() {
        return journals(args, &rig, &journal::newest_run(&args.recording).map_err(unreadable)?);
    }
    let (mut file, mut channels) = (open(&args.recording)?, Channels::new(&rig, &args.map)?);
    let read_to_the_end = match file.fill_buf().map_err(unreadable)?.trim_ascii_start() {
        start if start.starts_with(journal::MARK.as_bytes()) => {
            return journals(args, &rig, std::slice::from_ref(&args.recording));
        }
        [0x1f, 0x8b, ..] | [b'P', b'K', 3, 4, ..] => {
            return Err(BadInput::new(format!(
                "{path} is packed; unpack it, or export it as CSV or VCD"
            ))
            .into());
        }
        [b'$', ..] => levels(args, &rig, VcdReader::new(&path, file, &mut channels)?)?,
        _ => levels(args, &rig, CsvReader::new(&path, file, &mut channels)?)?,
    };
    if read_to_the_end {
        channels.finish().map_err(|message| BadInput::new(format!("{path}: {message}")))?;
        channels.notes().iter().for_each(|note| tell(format_args!("note: {}", printable(note))));
    }
    Ok(())
}

struct Printer<'a> {
    rig: &'a Rig,
    csv: CsvWriter<'a, BufWriter<StdoutLock<'static>>>,
}

impl<'a> Printer<'a> {
    fn start(args: &Args, rig: &'a Rig, engine: &Engine) -> Result<Self, BadInput> {
        let find = |name: &String| {
            rig.signals.find(name.trim()).map_err(|why| BadInput::new(format!("--signals: {why}")))
        };
        let only = args.signals.iter().map(find).collect::<Result<Vec<_>, _>>()?;
        let out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
        let mut printer =
            Self { rig, csv: CsvWriter::new(out, rig, &only, engine.now(), engine.values()) };
        engine
            .safe_state()
            .into_iter()
            .for_each(|reason| printer.print(engine.now(), Report::Note(Note::SafeState(reason))));
        Ok(printer)
    }

    fn print(&mut self, at: Time, report: Report) {
        match report {
            Report::Change { signal, value, .. } => self.csv.row(at, signal, value),
            Report::Note(Note::SafeState(reason)) => {
                tell(format_args!("safe state at {at} s: {}", reason.describe(self.rig)))
            }
            _ => {}
        }
    }
}

/// Returns whether all of it was read.
fn levels(args: &Args, rig: &Arc<Rig>, recording: impl Recording) -> Result<bool, Failure> {
    let until = args.until.map(|until| Time::ZERO + until);
    let mut replay = Replay::new(Arc::clone(rig), recording, args.assume_empty, until)?;
    let mut printer = Printer::start(args, rig, &replay.engine)?;
    while !printer.csv.has_failed() && replay.step(&mut |at, report| printer.print(at, report))? {}
    printer.csv.finish()?;
    Ok(replay.has_read_all())
}

fn journals(args: &Args, rig: &Arc<Rig>, files: &[PathBuf]) -> Result<(), Failure> {
    let place = args.recording.display();
    if files.is_empty() || !args.map.is_empty() {
        let why = if files.is_empty() {
            "has no journal; name the daemon's --state-dir"
        } else {
            "is a journal, which needs no --map"
        };
        return Err(BadInput::new(format!("{place} {why}")).into());
    }
    // A checkpoint is the engine's inner state. Its CRC stops accidents; this stops one that was edited.
    panic::set_hook(Box::new(|_| {}));
    let played = panic::catch_unwind(AssertUnwindSafe(|| play(args, rig, files)));
    drop(panic::take_hook());
    let replay = played.map_err(|_| {
        BadInput::new(format!(
            "{place}: its checkpoint does not fit the rig; replay from the run's first file"
        ))
    })??;

    replay.notes.iter().for_each(|note| tell(format_args!("note: {note}")));
    let end = replay.engine.as_ref().map_or(Time::ZERO, Engine::now);
    match (&replay.difference, &replay.missing) {
        (Some(difference), _) => {
            Err(Failure::Failed(format!("the first difference: {difference}")))
        }
        _ if !replay.is_exact() => Ok(()),
        (None, Some(name)) => Err(Failure::Failed(format!(
            "the journal has the signal {name}, and the rig has not; those that both have came out alike"
        ))),
        (None, None) => {
            tell(format_args!(
                "all {} instants came out as the journal has them, up to {end} s",
                replay.instants
            ));
            Ok(())
        }
    }
}

fn play(args: &Args, rig: &Arc<Rig>, files: &[PathBuf]) -> Result<JournalReplay, Failure> {
    let (mut replay, mut printer) =
        (JournalReplay::new(Arc::clone(rig), args.assume_empty), None::<Printer>);
    for path in files {
        let (mut file, path) = (open(path)?, path.display().to_string());
        replay.open(&path, &mut file, &mut |at, report| {
            printer.iter_mut().for_each(|printer| printer.print(at, report))
        })?;
        if let (None, Some(engine)) = (&printer, &replay.engine) {
            printer = Some(Printer::start(args, rig, engine)?);
        }
        let mut print =
            |at, report| printer.iter_mut().for_each(|printer| printer.print(at, report));
        if !replay.play(&path, &mut file, args.until.map(|until| Time::ZERO + until), &mut print)? {
            break;
        }
    }
    printer.map_or(Ok(()), |printer| printer.csv.finish())?;
    Ok(replay)
}
