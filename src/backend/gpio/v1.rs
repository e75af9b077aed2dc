//! The kernel's first interface, through gpio-cdev.

use std::cell::RefCell;
use std::io::{self, Read};
use std::path::Path;
use std::rc::Rc;

use gpio_cdev::{EventRequestFlags, Line, LineEventHandle, LineHandle, LineRequestFlags};

use super::chip::{CONSUMER, Chip, InputLine, LineInfo, OutputLine};
use crate::backend::interface::Bias;

/// The kernel queues this many edges for a line, and drops the next without a word.
const QUEUE: usize = 16;

/// `struct gpioevent_data`: a 64-bit timestamp, then a 32-bit kind.
const EVENT_SIZE: usize = size_of::<(u64, u32)>();
const RISING: u32 = 1;

struct V1 {
    chip: RefCell<gpio_cdev::Chip>,
    label: String,
}

pub fn open(path: &Path) -> io::Result<Rc<dyn Chip>> {
    let chip = gpio_cdev::Chip::new(path).map_err(io::Error::other)?;
    let chip = V1 { label: chip.label().into(), chip: RefCell::new(chip) };
    // A kernel without this interface opens the chip, and refuses only here.
    chip.info(0)?;
    Ok(Rc::new(chip))
}

impl V1 {
    fn line(&self, offset: u32) -> io::Result<Line> {
        self.chip.borrow_mut().get_line(offset).map_err(io::Error::other)
    }
}

/// gpio-cdev has no names for the bias bits, but passes them on.
fn bias_flag(bias: Bias) -> LineRequestFlags {
    LineRequestFlags::from_bits_retain(match bias {
        Bias::PullUp => 1 << 5,
        Bias::PullDown => 1 << 6,
        Bias::None => 1 << 7,
    })
}

impl Chip for V1 {
    fn label(&self) -> &str {
        &self.label
    }

    fn lines(&self) -> u32 {
        self.chip.borrow().num_lines()
    }

    fn info(&self, offset: u32) -> io::Result<LineInfo> {
        let info = self.line(offset)?.info().map_err(io::Error::other)?;
        let holder = info.is_kernel().then(|| info.consumer().unwrap_or("the kernel").into());
        Ok(LineInfo { name: info.name().unwrap_or_default().into(), holder })
    }

    fn input(&self, offset: u32, bias: Bias) -> io::Result<Box<dyn InputLine>> {
        let flags = LineRequestFlags::INPUT | bias_flag(bias);
        let handle = self.line(offset)?.events(flags, EventRequestFlags::BOTH_EDGES, CONSUMER);
        Ok(Box::new(handle.map_err(io::Error::other)?))
    }

    fn output(&self, offset: u32, level: bool) -> io::Result<Box<dyn OutputLine>> {
        let flags = LineRequestFlags::OUTPUT | bias_flag(Bias::towards(level));
        let handle = self.line(offset)?.request(flags, level.into(), CONSUMER);
        Ok(Box::new(handle.map_err(io::Error::other)?))
    }
}

impl InputLine for LineEventHandle {
    fn level(&self) -> io::Result<bool> {
        Ok(self.get_value().map_err(io::Error::other)? != 0)
    }

    /// Not `get_event`, which reads one at a time: only a single read shows that the queue was full.
    fn read(&mut self, edge: &mut dyn FnMut(u64, bool)) -> io::Result<u32> {
        let mut buffer = [0; QUEUE * EVENT_SIZE];
        let filled = self.file().read(&mut buffer)?;
        for event in buffer[..filled].chunks_exact(EVENT_SIZE) {
            if let Some((timestamp, rest)) = event.split_first_chunk() {
                edge(u64::from_ne_bytes(*timestamp), rest.starts_with(&RISING.to_ne_bytes()));
            }
        }
        Ok((filled == buffer.len()).into())
    }
}

impl OutputLine for LineHandle {
    fn set(&self, level: bool) -> io::Result<()> {
        self.set_value(level.into()).map_err(io::Error::other)
    }
}
