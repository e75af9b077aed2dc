//! What the kernel's two interfaces have in common.

use std::io;
use std::os::fd::AsFd;

use crate::backend::interface::Bias;

/// What other programs see as the holder of our lines.
pub const CONSUMER: &str = "treadle";

/// An open chip. Levels are the wire's: nothing here inverts.
pub trait Chip {
    fn label(&self) -> &str;
    fn lines(&self) -> u32;
    fn info(&self, offset: u32) -> io::Result<LineInfo>;
    /// Asks for the bias and both edges in one request.
    fn input(&self, offset: u32, bias: Bias) -> io::Result<Box<dyn InputLine>>;
    /// Sets the level in the same request, or an active-low relay would click. It also asks for a
    /// bias towards that level, since a pin that is freed keeps its pull.
    fn output(&self, offset: u32, level: bool) -> io::Result<Box<dyn OutputLine>>;
}

pub struct LineInfo {
    pub name: String,
    pub holder: Option<String>,
}

pub trait InputLine: AsFd + Send {
    fn level(&self) -> io::Result<bool>;
    /// Hands over each waiting edge with the kernel's timestamp, and returns how many were lost.
    fn read(&mut self, edge: &mut dyn FnMut(u64, bool)) -> io::Result<u32>;
}

pub trait OutputLine: Send {
    fn set(&self, level: bool) -> io::Result<()>;
}
