//! The running rig: the one place where the control thread, the log and the web server are wired up.

mod bench;
mod control;
pub mod level;
mod log;
mod services;
mod stop_note;
mod systemd;

use std::io;
use std::net::SocketAddr;
use std::sync::Arc;

use crate::backend::interface::WireError;
use crate::engine::Engine;
use crate::history::History;
use crate::metrics::Metrics;
use crate::record::journal;
use crate::remote::Remote;
use crate::rig::Rig;
use crate::termination::Termination;
use crate::web;
use crate::web::{Access, Site};
use crate::wiring::note::{Driven, DrivenNote};
pub use control::take_real_time_priority;
use control::{Control, Ports};
use level::Level;
use log::Log;
use services::Services;
use stop_note::StopNote;

pub struct Options {
    pub simulated: bool,
    pub assume_empty: bool,
    /// How many times as fast as real time a simulation runs.
    pub pace: u32,
    pub listen: SocketAddr,
    pub access: Access,
    /// Where to note the driven lines, for `treadle safe`; the emergency stop is noted beside it.
    pub driven_note: Option<std::path::PathBuf>,
    pub journal: Option<journal::Settings>,
    /// The port of a real board, in place of the rig's own or the virtual one.
    pub board: Option<String>,
}

#[derive(Debug, thiserror::Error)]
pub enum DaemonError {
    /// The address is taken, or not this machine's.
    #[error(
        "cannot listen on {address}: {source}. Stop what is using it, or choose another with --listen"
    )]
    Listen { address: SocketAddr, source: io::Error },

    /// The wires could not be had, or failed.
    #[error(transparent)]
    Wire(#[from] WireError),

    /// The system refused a thread or a descriptor.
    #[error("cannot start: {0}. Check the limits on threads and open files")]
    System(#[from] io::Error),

    /// A bug. The outputs were made safe first.
    #[error("stopped in the safe state after an internal error; please report it")]
    Panic,
}

/// Runs until a signal or a failure. However it ends, the outputs are left at their safe level.
pub fn run(rig: Arc<Rig>, options: &Options) -> Result<(), DaemonError> {
    // Before any pin is claimed, so that no signal can end the process with a relay energised.
    let termination = Termination::catch()?;
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
    let metrics = Arc::new(Metrics::new(&rig, options.simulated));
    let history = Arc::new(History::default());
    let (log, writer) =
        Log::start(Arc::clone(&rig), metrics.log_dropped.clone(), Arc::clone(&history))?;
    let outcome = runtime.block_on(supervise(rig, options, termination, metrics, history, &log));
    writer.finish(&log);
    outcome
}

async fn supervise(
    rig: Arc<Rig>,
    options: &Options,
    termination: Termination,
    metrics: Arc<Metrics>,
    history: Arc<History>,
    log: &Log,
) -> Result<(), DaemonError> {
    let (remote, inbox) = Remote::new()?;
    let remote = Arc::new(remote);
    stop_on_panic(Arc::clone(&remote), log.clone());
    let (stopping, say) = (Arc::clone(&remote), log.clone());
    termination.on_signal(move |name| {
        say.say(format!("stopping on {name}"));
        stopping.stop();
    })?;
    let listener = tokio::net::TcpListener::bind(options.listen).await;
    let listener =
        listener.map_err(|source| DaemonError::Listen { address: options.listen, source })?;

    let driven = Driven::among(rig.wires());
    let driven_note = options.driven_note.as_ref().filter(|_| !options.simulated);
    let forget = || driven_note.into_iter().for_each(|path| _ = std::fs::remove_file(path));
    let keep = || {
        if let Some(path) = driven_note
            && let Err(error) = DrivenNote::new(driven).write(path)
        {
            forget();
            log.warn(format!(
                "cannot write {}: {error}. `treadle safe` will need the rig file as it is now",
                path.display()
            ));
        }
    };
    let bench = bench::open(&rig, options, &remote, keep)?;
    let place = if options.simulated { "a simulated bench" } else { "real pins" };
    log.say(format!(
        "{} is running on {place}; listening on http://{}",
        rig.name,
        listener.local_addr()?
    ));
    let services =
        Services { metrics: Arc::clone(&metrics), log: log.clone(), remote: Arc::clone(&remote) };
    let real_board = rig.board.clone().filter(|_| !options.simulated || options.board.is_some());
    let board = real_board.map(|mut board| {
        board.port = options.board.clone().unwrap_or(board.port);
        services.start_board(&board, rig.commutator().is_some())
    });
    if options.access.commands() == "off" {
        log.warn(
            "commands are off: this address is not loopback, and there is no --token-file".into(),
        );
    }
    let (say, access) = (log.clone(), options.access.clone());
    let site = Site::new(
        Arc::clone(&rig),
        options.simulated,
        Arc::clone(&remote),
        metrics,
        history,
        access,
        Box::new(move |text| say.say(text)),
    );
    tokio::spawn(systemd::report(Arc::clone(&rig), Arc::clone(&remote)));
    let engine = Engine::new(rig, &bench.levels(), options.assume_empty);
    let journal = options
        .journal
        .as_ref()
        .map(|settings| services.start_journal(settings, &engine, options.assume_empty));
    let (journal, journal_writer) = journal.transpose()?.unzip();
    let stop_path = driven_note.map(|path| path.with_extension("stop"));
    let stop_note = (!options.simulated)
        .then(|| StopNote::open(stop_path, options.assume_empty, Arc::clone(&remote), log.clone()))
        .transpose()?;
    let control = Control::new(bench, engine, Ports { services, inbox, board, journal, stop_note });
    let finished = control.spawn()?;
    tokio::spawn(web::serve(listener, site));

    let outcome = finished.await;
    journal_writer.into_iter().for_each(journal::Writer::finish);
    let outcome = outcome.map_err(|_| DaemonError::Panic)?;
    if outcome.is_ok() {
        forget();
    }
    let failed = if outcome.is_ok() { "" } else { " that can still be driven" };
    log.say(format!("stopped, with every output{failed} at its safe level"));
    if remote.has_failed() { Err(DaemonError::Panic) } else { Ok(outcome?) }
}

/// Replaces the default hook, which writes to standard error before anything unwinds, and so
/// could block with the relays still up.
fn stop_on_panic(remote: Arc<Remote>, log: Log) {
    std::panic::set_hook(Box::new(move |panic| {
        remote.fail();
        log.write(Level::Error, None, panic.to_string());
    }));
}
