use std::fs::File;
use std::io::{self, BufWriter};
use std::path::PathBuf;
use std::sync::Arc;

use super::{Failure, tell};
use crate::engine::Report;
use crate::logic::{Note, Reason};
use crate::record::{Channels, CsvReader, CsvWriter, Recording, Replay};
use crate::rig::{BadInput, Rig};
use crate::units::{Quantity, Span, Time};

/// Run a recording through the rig's logic, and print every change as CSV
#[derive(clap::Args)]
pub struct Args {
    /// The rig file
    rig: PathBuf,
    /// A CSV of wire levels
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

pub fn run(args: &Args) -> Result<(), Failure> {
    let rig = Arc::new(Rig::load(&args.rig)?);
    let path = args.recording.display().to_string();
    let mut channels = Channels::new(&rig, &args.map)?;
    let file = File::open(&args.recording)
        .map_err(|error| BadInput::unreadable(&args.recording, &error))?;
    let read_to_the_end = print(args, &rig, CsvReader::new(&path, file, &mut channels)?)?;
    if read_to_the_end {
        let ignored =
            channels.finish().map_err(|message| BadInput::new(format!("{path}: {message}")))?;
        if !ignored.is_empty() {
            let names = ignored.iter().map(String::as_str).collect::<Vec<_>>().join(", ");
            tell(format_args!(
                "note: left out, as no inputs of the rig: {}",
                crate::rig::source::printable(&names)
            ));
        }
    }
    Ok(())
}

fn print(args: &Args, rig: &Arc<Rig>, recording: impl Recording) -> Result<bool, Failure> {
    let find = |name: &String| {
        rig.signals.find(name.trim()).map_err(|why| BadInput::new(format!("--signals: {why}")))
    };
    let only = args.signals.iter().map(find).collect::<Result<Vec<_>, _>>()?;
    let until = args.until.map(|until| Time::ZERO + until);
    let mut replay = Replay::new(Arc::clone(rig), recording, args.assume_empty, until)?;
    let went_safe = |at: Time, reason: Reason| {
        tell(format_args!("safe state at {at} s: {}", reason.describe(rig)))
    };
    replay.engine.safe_state().into_iter().for_each(|reason| went_safe(Time::ZERO, reason));

    let out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
    let mut csv = CsvWriter::new(out, rig, &only, replay.engine.values());
    let mut going = true;
    while going && !csv.has_failed() {
        going = replay.step(&mut |at, report| match report {
            Report::Change { signal, value, .. } => csv.row(at, signal, value),
            Report::Note(Note::SafeState(reason)) => went_safe(at, reason),
            _ => {}
        })?;
    }
    csv.finish()?;
    Ok(replay.has_read_all())
}
