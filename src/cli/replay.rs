use std::fs::File;
use std::io::{self, BufRead, BufReader, BufWriter, StdoutLock};
use std::panic::{self, AssertUnwindSafe};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::{Failure, tell};
use crate::engine::{Engine, Note, Report};
use crate::record::journal::{self, JournalReplay};
use crate::record::{self, Channels, CsvWriter, Recording, Replay, Text, Threshold};
use crate::rig::Rig;
use crate::signal::SignalId;
use crate::text::source::{BadInput, printable};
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
    /// Feed an input from a channel of another name, such as D0, tb.dut.pedal or bus[3]
    #[arg(long, value_name = "INPUT=CHANNEL", value_delimiter = ',')]
    map: Vec<String>,
    /// Read voltages as levels: 1 above this, such as 1.65V, or with your own band, such as 0.8V..2V
    #[arg(long, value_name = "VOLTAGE", value_parser = Threshold::parse, allow_hyphen_values = true)]
    threshold: Option<Threshold>,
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
        let run = journal::newest_run(&args.recording).map_err(unreadable)?;
        let Some(last) = run.files.last() else {
            return Err(BadInput::new(match run.passed_over.join(", and ") {
                none if none.is_empty() => {
                    format!("{path} has no journal; name the daemon's --state-dir")
                }
                faults => format!("{faults}; the folder has no older journal to replay"),
            })
            .into());
        };
        for fault in &run.passed_over {
            tell(format_args!("note: {fault}, so the replay ends with {}", last.display()));
        }
        return journals(args, &rig, &run.files);
    }
    let (mut file, mut channels) = (open(&args.recording)?, Channels::new(&rig, &args.map)?);
    let is_named_a_journal = args.recording.extension().is_some_and(|end| end == "journal");
    let refuse = |why| Err(BadInput::new(format!("{path} {why}")).into());
    match file.fill_buf().map_err(unreadable)? {
        [] if is_named_a_journal => {
            return refuse("is empty; replay its folder, or the file before it");
        }
        [] => return refuse("is empty; name a recording that has levels in it"),
        start
            if start.trim_ascii_start().starts_with(journal::MARK.as_bytes())
                || is_named_a_journal =>
        {
            return journals(args, &rig, std::slice::from_ref(&args.recording));
        }
        [b'P', b'K', 3, 4, ..] if path.ends_with(".sr") => {
            return refuse("is a sigrok session; convert it with `sigrok-cli -i FILE -O vcd`");
        }
        [0x1f, 0x8b, ..] | [b'P', b'K', 3, 4, ..] => {
            return refuse("is packed; unpack it, or export it as CSV or VCD");
        }
        _ => {}
    }
    let again = || match args.recording.is_file() {
        true => Text::new(&path, open(&args.recording)?),
        false => Err(BadInput::new(format!(
            "{path} has several time columns, so it must be read more than once; save it as a file"
        ))),
    };
    let recording = record::read(Text::new(&path, file)?, &again, &mut channels, args.threshold)?;
    if levels(args, &rig, recording)? {
        channels.finish().map_err(|why| BadInput::new(format!("{path}: {}", printable(&why))))?;
        tell_notes(&channels.notes());
    }
    Ok(())
}

fn tell_notes(notes: &[String]) {
    notes.iter().for_each(|note| tell(format_args!("note: {}", printable(note))));
}

struct Printer<'a> {
    rig: &'a Rig,
    csv: CsvWriter<'a, BufWriter<StdoutLock<'static>>>,
}

impl<'a> Printer<'a> {
    fn start(
        args: &Args,
        rig: &'a Rig,
        now: Time,
        values: &[Option<i64>],
        engine: Option<&Engine>,
    ) -> Result<Self, BadInput> {
        let find = |name: &String| {
            rig.signals.find(name.trim()).map_err(|why| BadInput::new(format!("--signals: {why}")))
        };
        let only = args.signals.iter().map(find).collect::<Result<Vec<_>, _>>()?;
        let out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
        let value =
            |id: SignalId| values[id.index()].filter(|_| only.is_empty() || only.contains(&id));
        let mut printer = Self { rig, csv: CsvWriter::new(out, rig, now, value) };
        if let Some(reason) = engine.and_then(Engine::safe_state) {
            printer.print(now, Report::Note(Note::SafeState(reason)));
        }
        Ok(printer)
    }

    fn print(&mut self, at: Time, report: Report) {
        match report {
            Report::Change { signal, value, .. } => self.csv.row(at, signal, value),
            Report::Note(Note::SafeState(reason)) => {
                tell(format_args!("safe state at {at} s: {}", reason.describe(self.rig)))
            }
            Report::Note(Note::SafeStateEnded) => {
                tell(format_args!("the safe state ends at {at} s"))
            }
            _ => {}
        }
    }
}

/// Returns whether all of it was read.
fn levels(
    args: &Args,
    rig: &Arc<Rig>,
    recording: Box<dyn Recording + '_>,
) -> Result<bool, Failure> {
    let until = args.until.map(|until| Time::ZERO + until);
    let mut replay = Replay::new(Arc::clone(rig), recording, args.assume_empty, until)?;
    let values: Vec<_> = replay.engine.values().iter().copied().map(Some).collect();
    let mut printer = Printer::start(args, rig, Time::ZERO, &values, Some(&replay.engine))?;
    while !printer.csv.has_failed() && replay.step(&mut |at, report| printer.print(at, report))? {}
    printer.csv.finish()?;
    tell_notes(&replay.notes());
    Ok(replay.has_read_all())
}

fn journals(args: &Args, rig: &Arc<Rig>, files: &[PathBuf]) -> Result<(), Failure> {
    let place = args.recording.display();
    if !args.map.is_empty() || args.threshold.is_some() {
        let why = "is a journal, which needs no --map and no --threshold";
        return Err(BadInput::new(format!("{place} {why}")).into());
    }
    // A checkpoint is the engine's inner state. Its CRC stops accidents; this stops one that was edited.
    panic::set_hook(Box::new(|_| {}));
    let mut replay = JournalReplay::new(Arc::clone(rig));
    let played = panic::catch_unwind(AssertUnwindSafe(|| play(args, rig, files, &mut replay)));
    drop(panic::take_hook());
    let played = played.map_err(|_| {
        BadInput::new(format!(
            "{place}: its checkpoint does not fit the rig; replay from the run's first file"
        ))
    })?;

    // Rows have been printed even if the replay broke off, so what is known of them is said first.
    replay.notes.iter().for_each(|note| tell(format_args!("note: {note}")));
    let difference =
        replay.difference.map(|difference| format!("the first difference: {difference}"));
    played.inspect_err(|_| difference.iter().for_each(tell))?;
    match (difference, &replay.missing) {
        (Some(difference), _) => Err(Failure::Failed(difference)),
        _ if !replay.is_all_compared => Ok(()),
        (None, Some(name)) => Err(Failure::Failed(format!(
            "the journal has the signal {name}, and the rig has not; those that both have came out alike"
        ))),
        (None, None) => {
            tell(format_args!(
                "all {} instants came out as the journal has them, up to {} s",
                replay.instants, replay.now
            ));
            Ok(())
        }
    }
}

fn play(
    args: &Args,
    rig: &Rig,
    files: &[PathBuf],
    replay: &mut JournalReplay,
) -> Result<(), Failure> {
    let mut printer = None::<Printer>;
    for path in files {
        let (mut file, path) = (open(path)?, path.display().to_string());
        replay.open(&path, &mut file, &mut |at, report| {
            printer.iter_mut().for_each(|printer| printer.print(at, report))
        })?;
        if printer.is_none() {
            let engine = replay.engine.as_ref();
            printer = Some(Printer::start(args, rig, replay.now, &replay.values, engine)?);
        }
        let mut print =
            |at, report| printer.iter_mut().for_each(|printer| printer.print(at, report));
        if !replay.play(&path, &mut file, args.until.map(|until| Time::ZERO + until), &mut print)? {
            break;
        }
    }
    Ok(printer.map_or(Ok(()), |printer| printer.csv.finish())?)
}
