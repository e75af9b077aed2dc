//! Catches every signal that would end or suspend the process, so that none leaves a relay energised.

use std::io;

use nix::sys::signal::{SigSet, Signal};
use nix::sys::signalfd::{SfdFlags, SignalFd};

/// They neither end nor suspend a process. Rust ignores `SIGPIPE`.
const HARMLESS: [Signal; 5] =
    [Signal::SIGCHLD, Signal::SIGCONT, Signal::SIGPIPE, Signal::SIGURG, Signal::SIGWINCH];

/// The signals are held back from its creation on, until `on_signal` takes them.
pub struct Termination(SignalFd);

impl Termination {
    /// Call this before any other thread starts, since a thread inherits what is blocked.
    ///
    /// Handlers would not do: none may be set for a `SIGSEGV` that `kill` sends.
    pub fn catch() -> io::Result<Self> {
        let mut signals = SigSet::all();
        HARMLESS.into_iter().for_each(|signal| signals.remove(signal));
        signals.thread_block()?;
        Ok(Self(SignalFd::with_flags(&signals, SfdFlags::SFD_CLOEXEC)?))
    }

    /// Calls `end` on a thread of its own, with the name of the first signal.
    pub fn on_signal(self, end: impl FnOnce(String) + Send + 'static) -> io::Result<()> {
        let wait = move || {
            let number = self.0.read_signal().ok().flatten().map_or(0, |info| info.ssi_signo);
            end(match Signal::try_from(number as i32) {
                Ok(Signal::SIGTSTP) => {
                    "SIGTSTP (Ctrl-Z), because a suspended controller could not drop a relay".into()
                }
                Ok(signal) => signal.to_string(),
                Err(_) => format!("signal {number}"),
            })
        };
        std::thread::Builder::new().name("signals".into()).spawn(wait).map(drop)
    }
}
