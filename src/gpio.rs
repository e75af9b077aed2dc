//! GPIO character devices, over either of the kernel's two interfaces.

mod clock;
mod driven;
mod error;
mod find;
mod inputs;
mod outputs;
mod v1;
mod v2;

use std::io;
use std::os::fd::AsFd;

pub use clock::{Clock, timespec};
pub use driven::{Driven, Keepsake};
pub use error::GpioError;
pub use find::{Finder, Located};
pub use inputs::Inputs;
pub use outputs::Outputs;

use crate::rig::Rig;
use crate::wiring::pin::Bias;

/// What other programs see as the holder of our lines.
const CONSUMER: &str = "treadle";

/// An open chip. Levels are the wire's: nothing here inverts.
trait Chip {
    fn label(&self) -> &str;
    fn lines(&self) -> u32;
    fn info(&self, offset: u32) -> io::Result<LineInfo>;
    /// Asks for the bias and both edges in one request.
    fn input(&self, offset: u32, bias: Bias) -> io::Result<Box<dyn InputLine>>;
    /// Sets the level in the same request, or an active-low relay would click. It also asks for a
    /// bias towards that level, since a pin that is freed keeps its pull.
    fn output(&self, offset: u32, level: bool) -> io::Result<Box<dyn OutputLine>>;
}

struct LineInfo {
    name: String,
    holder: Option<String>,
}

trait InputLine: AsFd + Send {
    fn level(&self) -> io::Result<bool>;
    /// Hands over each waiting edge with the kernel's timestamp, and returns how many were lost.
    fn read(&mut self, edge: &mut dyn FnMut(u64, bool)) -> io::Result<u32>;
}

pub trait OutputLine: Send {
    fn set(&self, level: bool) -> io::Result<()>;
}

/// The driven lines come first, so as to be made safe first: releasing an input takes a while.
pub struct Lines {
    pub outputs: Outputs,
    pub heartbeat: Outputs,
    /// By input.
    pub stimuli: Outputs,
    pub inputs: Inputs,
    pub clock: Clock,
}

/// Finds every line of the rig and sees that it is free, and only then claims them, outputs first.
/// `found` is called between the two.
pub fn claim(rig: &Rig, found: impl FnOnce()) -> Result<Lines, GpioError> {
    let mut finder = Finder::new(rig.uapi);
    let [outputs, heartbeat, stimuli] = driven::by_kind(rig).map(|lines| {
        let locate = |line: Option<Driven>| {
            line.map(|line| Ok((finder.locate_free(&line.name, &line.pin)?, line.safe_level)))
                .transpose()
        };
        lines.into_iter().map(locate).collect::<Result<Vec<_>, GpioError>>()
    });
    let (outputs, heartbeat, stimuli, inputs) =
        (outputs?, heartbeat?, stimuli?, finder.locate_inputs(rig)?);
    found();
    let (outputs, heartbeat, stimuli) =
        (Outputs::claim(&outputs)?, Outputs::claim(&heartbeat)?, Outputs::claim(&stimuli)?);
    let clock = Clock::start();
    Ok(Lines { outputs, heartbeat, stimuli, inputs: Inputs::claim(rig, &inputs, clock)?, clock })
}
