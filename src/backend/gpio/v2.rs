//! The kernel's second interface, through gpiocdev.

use std::io;
use std::os::fd::{AsFd, BorrowedFd};
use std::path::Path;
use std::rc::Rc;

use gpiocdev::Request;
use gpiocdev::line::{self, EdgeDetection, EdgeKind, Value};
use gpiocdev::request::Builder;

use super::chip::{CONSUMER, Chip, InputLine, LineInfo, OutputLine};
use crate::backend::interface::Bias;

/// Room for the bounce of many wheels. A controller that is further behind is no longer in control.
const QUEUE: usize = 128;

struct V2 {
    chip: gpiocdev::Chip,
    info: gpiocdev::chip::Info,
}

struct Watched {
    request: Request,
    buffer: Vec<u64>,
    sequence: u32,
}

pub fn open(path: &Path) -> io::Result<Rc<dyn Chip>> {
    let chip = gpiocdev::Chip::from_path(path).map_err(io::Error::other)?;
    let chip = V2 { info: chip.info().map_err(io::Error::other)?, chip };
    chip.info(0)?;
    Ok(Rc::new(chip))
}

impl V2 {
    fn builder(&self, offset: u32) -> Builder {
        let mut builder = Request::builder();
        builder.on_chip(self.chip.path()).with_consumer(CONSUMER).with_line(offset);
        builder
    }
}

fn value(level: bool) -> Value {
    if level { Value::Active } else { Value::Inactive }
}

fn pull(bias: Bias) -> line::Bias {
    match bias {
        Bias::PullUp => line::Bias::PullUp,
        Bias::PullDown => line::Bias::PullDown,
        Bias::None => line::Bias::Disabled,
    }
}

impl Chip for V2 {
    fn label(&self) -> &str {
        &self.info.label
    }

    fn lines(&self) -> u32 {
        self.info.num_lines
    }

    fn info(&self, offset: u32) -> io::Result<LineInfo> {
        let info = self.chip.line_info(offset).map_err(io::Error::other)?;
        let holder = if info.consumer.is_empty() { "the kernel".into() } else { info.consumer };
        Ok(LineInfo { name: info.name, holder: info.used.then_some(holder) })
    }

    /// One request for each line, so that a chattering line cannot push out another's edges.
    fn input(&self, offset: u32, bias: Bias) -> io::Result<Box<dyn InputLine>> {
        let mut builder = self.builder(offset);
        builder.as_input().with_bias(pull(bias)).with_edge_detection(EdgeDetection::BothEdges);
        let request = builder
            .with_kernel_event_buffer_size(QUEUE as u32)
            .request()
            .map_err(io::Error::other)?;
        let buffer = vec![0; QUEUE * request.edge_event_u64_size()];
        Ok(Box::new(Watched { request, buffer, sequence: 0 }))
    }

    fn output(&self, offset: u32, level: bool) -> io::Result<Box<dyn OutputLine>> {
        let mut builder = self.builder(offset);
        builder.as_output(value(level)).with_bias(pull(Bias::towards(level)));
        Ok(Box::new(builder.request().map_err(io::Error::other)?))
    }
}

impl AsFd for Watched {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.request.as_fd()
    }
}

impl InputLine for Watched {
    fn level(&self) -> io::Result<bool> {
        Ok(self.request.lone_value().map_err(io::Error::other)? == Value::Active)
    }

    fn read(&mut self, edge: &mut dyn FnMut(u64, bool)) -> io::Result<u32> {
        let filled =
            self.request.read_edge_events_into_slice(&mut self.buffer).map_err(io::Error::other)?;
        let mut lost = 0u32;
        for words in self.buffer[..filled].chunks_exact(self.request.edge_event_u64_size()) {
            let event = self.request.edge_event_from_slice(words).map_err(io::Error::other)?;
            lost =
                lost.saturating_add(event.line_seqno.wrapping_sub(self.sequence).wrapping_sub(1));
            self.sequence = event.line_seqno;
            edge(event.timestamp_ns, event.kind == EdgeKind::Rising);
        }
        Ok(lost)
    }
}

impl OutputLine for Request {
    fn set(&self, level: bool) -> io::Result<()> {
        self.set_lone_value(value(level)).map_err(io::Error::other)
    }
}
