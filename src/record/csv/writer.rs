//! Changes of signals as `time_s,signal,value`.

use std::io::{self, Write};

use crate::rig::Rig;
use crate::signal::SignalId;
use crate::units::Time;

pub struct CsvWriter<'a, W: Write> {
    to: W,
    /// `None` for a signal that is left out. A name needs no quoting, and cannot begin a formula.
    names: Vec<Option<&'a str>>,
    /// Kept, so that writing a row can be a callback with nothing to return.
    failure: Option<io::Error>,
}

impl<'a, W: Write> CsvWriter<'a, W> {
    /// Writes the header and each signal's value at the start. A signal without one is left out.
    pub fn new(
        mut to: W,
        rig: &'a Rig,
        start: Time,
        value: impl Fn(SignalId) -> Option<i64>,
    ) -> Self {
        let names = rig
            .signals
            .iter()
            .map(|(id, signal)| value(id).and(Some(signal.name.as_str())))
            .collect();
        let failure = to.write_all(b"time_s,signal,value\n").err();
        let mut writer = Self { to, names, failure };
        for (id, _) in rig.signals.iter() {
            value(id).into_iter().for_each(|value| writer.row(start, id, value));
        }
        writer
    }

    pub fn row(&mut self, at: Time, signal: SignalId, value: i64) {
        if let Some(name) = self.names[signal.index()]
            && let Err(error) = write_row(&mut self.to, at, name, value)
        {
            self.failure.get_or_insert(error);
        }
    }

    pub fn has_failed(&self) -> bool {
        self.failure.is_some()
    }

    pub fn finish(mut self) -> io::Result<()> {
        self.failure.take().map_or_else(|| self.to.flush(), Err)
    }
}

fn write_row(to: &mut impl Write, at: Time, name: &str, value: i64) -> io::Result<()> {
    let mut write = |piece: &str| to.write_all(piece.as_bytes());
    at.spell(&mut write)?;
    [",", name, ",", itoa::Buffer::new().format(value), "\n"].into_iter().try_for_each(write)
}
