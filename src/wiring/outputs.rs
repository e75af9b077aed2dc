//! The driven wires, which go back to their safe level however the program stops using them.

use crate::backend::interface::{Driver, WireError};

#[derive(Default)]
pub struct Outputs {
    wires: Vec<Held>,
}

struct Held {
    index: usize,
    driver: Box<dyn Driver>,
    safe_level: bool,
    energised: bool,
}

impl Outputs {
    /// `drive` asks for this wire by `index`.
    pub fn add(&mut self, index: usize, driver: Box<dyn Driver>, safe_level: bool) {
        self.wires.push(Held { index, driver, safe_level, energised: false });
    }

    /// Breaks before it makes, so that two drives that exclude each other are never on together.
    pub fn drive(&mut self, wanted: impl Fn(usize) -> bool) -> Result<(), WireError> {
        for energise in [false, true] {
            for wire in &mut self.wires {
                if wire.energised != energise && wanted(wire.index) == energise {
                    wire.driver.drive(wire.safe_level != energise)?;
                    wire.energised = energise;
                }
            }
        }
        Ok(())
    }
}

/// A Pi goes on driving a line that has been released, so releasing is not enough.
impl Drop for Outputs {
    fn drop(&mut self) {
        for wire in &mut self.wires {
            // One wire that has failed must not keep the others energised.
            let _ = wire.driver.make_safe(wire.safe_level);
        }
    }
}
