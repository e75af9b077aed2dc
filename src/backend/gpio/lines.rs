//! Claimed lines: reading edges from one, and driving one.

use std::os::fd::BorrowedFd;

use super::chip::{InputLine, OutputLine};
use super::error::GpioError;
use super::find::Located;
use crate::backend::edges::Edges;
use crate::backend::interface::{Contact, Driver, Reader, WireError};
use crate::units::{Span, Time};

struct Watched {
    title: String,
    line: Box<dyn InputLine>,
    contact: Contact,
    last_edge: Time,
    /// The last edge may not tell the level, so a poll has been asked for.
    is_in_doubt: bool,
}

struct Driven {
    title: String,
    line: Box<dyn OutputLine>,
}

pub fn input(at: &Located, contact: Contact) -> Result<Box<dyn Reader>, GpioError> {
    let line = at.chip.input(at.offset, contact.bias).map_err(GpioError::on(&at.title))?;
    let title = at.title.clone();
    Ok(Box::new(Watched { title, line, contact, last_edge: Time::ZERO, is_in_doubt: false }))
}

pub fn output(at: &Located, level: bool) -> Result<Box<dyn Driver>, GpioError> {
    let line = at.chip.output(at.offset, level).map_err(GpioError::on(&at.title))?;
    Ok(Box::new(Driven { title: at.title.clone(), line }))
}

impl Reader for Watched {
    fn descriptor(&self) -> Option<BorrowedFd<'_>> {
        Some(self.line.as_fd())
    }

    fn read(&mut self, now: Time, edges: &mut Edges) -> Result<(), WireError> {
        let (Contact { id, debounce, .. }, known_until) = (self.contact, self.last_edge);
        let lost = self.line.read(&mut |timestamp, rose| {
            // The kernel reads late whether an edge rose, so a short pulse gives two equal edges.
            self.is_in_doubt |= edges.levels()[id.index()] == rose;
            self.last_edge = edges.clock.time_of(timestamp);
            edges.edge(id, rose, self.last_edge);
        });
        // A stalled core can hold an edge back until its neighbour's later one has been acted on.
        // In that order a wheel would seem to come from the other side, so it is as good as lost.
        let is_overtaken =
            edges.first_reported().is_some_and(|first| edges.is_overtaken(id, first + debounce));
        let lost = lost.map_err(GpioError::on(&self.title))?.max(is_overtaken.into());
        if self.last_edge - now > Span::secs(86_400 * 365 * 30) {
            return Err(GpioError::OldKernel.into());
        }
        let latest = now.max(self.last_edge);
        if lost > 0 {
            edges.lost(id, lost, [known_until, latest]);
            self.is_in_doubt = true;
        }
        if self.is_in_doubt {
            // Inside the debounce, so that a wrong level is put right before it is accepted.
            edges.poll_at(latest + Span(debounce.0 / 2).max(Span::micros(100)));
        }
        Ok(())
    }

    fn poll(&mut self, now: Time, edges: &mut Edges) -> Result<(), WireError> {
        self.is_in_doubt = false;
        edges.level(self.contact.id, self.line.level().map_err(GpioError::on(&self.title))?, now);
        Ok(())
    }
}

impl Driver for Driven {
    fn drive(&mut self, level: bool) -> Result<(), WireError> {
        Ok(self.line.set(level).map_err(GpioError::on(&self.title))?)
    }
}
