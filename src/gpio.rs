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

/// The driven lines come first, so as to be made safe first: releasing an input takes a while.
pub struct Lines {
    pub outputs: Outputs,
    /// By input.
    pub stimuli: Outputs,
    pub inputs: Inputs,
    pub clock: Clock,
}

/// Finds every line of the rig and sees that it is free, and only then claims them, outputs first.
pub fn claim(rig: &Rig) -> Result<Lines, GpioError> {
    let mut finder = Finder::new(rig.uapi);
    let outputs = rig.outputs.iter().map(|output| {
        Ok((finder.locate_free(&output.name, output.pin.as_ref())?, output.level(false)))
    });
    let outputs: Vec<_> = outputs.collect::<Result<_, GpioError>>()?;
    let stimuli = rig.inputs.iter().map(|input| match &input.stimulus {
        Some(stimulus) => Ok((
            finder.locate_free(&format!("{}.stimulus", input.name), Some(&stimulus.pin))?,
            !stimulus.active_high,
        )),
        None => Ok((None, false)),
    });
    let stimuli: Vec<_> = stimuli.collect::<Result<_, GpioError>>()?;
    let inputs = rig.inputs.iter().map(|input| finder.locate_free(&input.name, input.pin.as_ref()));
    let inputs: Vec<_> = inputs.collect::<Result<_, _>>()?;

    let (outputs, stimuli, clock) =
        (Outputs::claim(&outputs)?, Outputs::claim(&stimuli)?, Clock::start());
    Ok(Lines { outputs, stimuli, inputs: Inputs::claim(rig, &inputs, clock)?, clock })
}
