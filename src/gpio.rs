//! GPIO character devices, over either of the kernel's two interfaces.

mod clock;
mod error;
mod find;
mod inputs;
mod outputs;
mod v1;
mod v2;

use std::io;
use std::os::fd::AsFd;

pub use clock::Clock;
pub use error::GpioError;
pub use find::{Finder, Located};
pub use inputs::Inputs;
pub use outputs::Outputs;

use crate::rig::Rig;
use crate::rig::pin::Bias;

/// What other programs see as the holder of our lines.
const CONSUMER: &str = "treadle";

/// An open chip. Levels are the wire's: nothing here inverts.
trait Chip {
    fn label(&self) -> &str;
    fn lines(&self) -> u32;
    fn info(&self, offset: u32) -> io::Result<LineInfo>;
    /// Asks for the bias and both edges in one request.
    fn input(&self, offset: u32, bias: Bias) -> io::Result<Box<dyn InputLine>>;
    /// Sets the level in the same request, or an active-low relay would click.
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

/// Finds every line of the rig and sees that it is free, and only then claims them, outputs first.
pub fn claim(rig: &Rig) -> Result<(Inputs, Outputs, Clock), GpioError> {
    let mut finder = Finder::new(rig.uapi);
    let outputs =
        rig.outputs.iter().map(|output| finder.locate_free(&output.name, output.pin.as_ref()));
    let outputs: Vec<_> = outputs.collect::<Result<_, _>>()?;
    let inputs = rig.inputs.iter().map(|input| finder.locate_free(&input.name, input.pin.as_ref()));
    let inputs: Vec<_> = inputs.collect::<Result<_, _>>()?;

    let outputs = Outputs::claim(
        outputs.iter().zip(&rig.outputs).map(|(at, output)| (at.as_ref(), output.level(false))),
    )?;
    let clock = Clock::start();
    Ok((Inputs::claim(rig, &inputs, clock)?, outputs, clock))
}
