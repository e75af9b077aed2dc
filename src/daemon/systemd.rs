//! Tells systemd that the daemon is ready, how the rig stands, and that control goes on.

use std::sync::Arc;
use std::time::Duration;

use sd_notify::NotifyState;

use crate::remote::{Remote, Request, Snapshot};
use crate::rig::Rig;
use crate::signal::SignalId;
use crate::text::source::printable;

const STATUS_PERIOD: Duration = Duration::from_secs(1);
const MOST_NAMED: usize = 4;

/// Every word waits for an answer from the control thread, so a stuck one starves the watchdog.
pub async fn report(rig: Arc<Rig>, remote: Arc<Remote>) {
    if std::env::var_os("NOTIFY_SOCKET").is_none() {
        return;
    }
    let period =
        sd_notify::watchdog_enabled().map_or(STATUS_PERIOD, |limit| STATUS_PERIOD.min(limit / 4));
    let mut told = None;
    loop {
        if let Some(snapshot) = remote.ask(|reply| Request::Snapshot(false, reply)).await {
            let status = printable(&status(&rig, &snapshot));
            let news = [NotifyState::Watchdog, NotifyState::Status(&status), NotifyState::Ready];
            let count = told.as_ref().map_or(3, |told| 1 + usize::from(*told != status));
            // If systemd cannot be reached, its watchdog will say so.
            if sd_notify::notify(&news[..count]).is_ok() {
                told = Some(status);
            }
        }
        tokio::time::sleep(period).await;
    }
}

fn status(rig: &Rig, snapshot: &Snapshot) -> String {
    if let Some(reason) = snapshot.safe_state {
        return format!("{}: SAFE STATE: {}", rig.name, reason.describe(rig));
    }
    let is_on = |signal: SignalId| snapshot.values[signal.index()] != 0;
    let states = ["disturbed", "caution", "occupied", "clear"].into_iter().filter_map(|state| {
        let sections = rig
            .section_states()
            .filter(|(_, states)| states.iter().any(|own| own.0 == state && is_on(own.1)));
        match &sections.map(|(name, _)| name).collect::<Vec<_>>()[..] {
            [] => None,
            names if names.len() <= MOST_NAMED => Some(format!("{} {state}", names.join(", "))),
            names => Some(format!("{} sections {state}", names.len())),
        }
    });
    let offline = rig
        .board_signals
        .filter(|board| !is_on(board.online))
        .map(|_| "no link to the board".into());
    let words: Vec<String> = states.chain(offline).collect();
    format!("{}: {}", rig.name, if words.is_empty() { "running".into() } else { words.join("; ") })
}
