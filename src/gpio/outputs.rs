//! The driven lines, which go back to their safe level however the program stops using them.

use super::{GpioError, Located, OutputLine};

pub struct Outputs {
    lines: Vec<Held>,
}

struct Held {
    index: usize,
    title: String,
    line: Box<dyn OutputLine>,
    safe_level: bool,
    energised: bool,
}

impl Outputs {
    /// Takes each output's line, if it has one, and its safe level.
    pub fn claim(wanted: &[Option<(Located, bool)>]) -> Result<Self, GpioError> {
        let mut outputs = Self { lines: Vec::new() };
        for (index, wanted) in wanted.iter().enumerate() {
            let &Some((ref at, safe_level)) = wanted else { continue };
            let line = at.chip.output(at.offset, safe_level).map_err(GpioError::on(&at.title))?;
            outputs.lines.push(Held {
                index,
                title: at.title.clone(),
                line,
                safe_level,
                energised: false,
            });
        }
        Ok(outputs)
    }

    #[cfg(test)]
    pub fn of(line: Box<dyn OutputLine>, safe_level: bool) -> Self {
        Self {
            lines: vec![Held {
                index: 0,
                title: String::new(),
                line,
                safe_level,
                energised: false,
            }],
        }
    }

    /// Breaks before it makes, so that two drives that exclude each other are never on together.
    pub fn drive(&mut self, wanted: impl Fn(usize) -> bool) -> Result<(), GpioError> {
        for energise in [false, true] {
            for output in &mut self.lines {
                if output.energised != energise && wanted(output.index) == energise {
                    output
                        .line
                        .set(output.safe_level != energise)
                        .map_err(GpioError::on(&output.title))?;
                    output.energised = energise;
                }
            }
        }
        Ok(())
    }
}

/// A Pi goes on driving a line that has been released, so releasing is not enough.
impl Drop for Outputs {
    fn drop(&mut self) {
        for output in &self.lines {
            // One line that has failed must not keep the others energised.
            let _ = output.line.set(output.safe_level);
        }
    }
}
