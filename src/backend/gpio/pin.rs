//! How a rig names a GPIO line, and the lines of a Pi's header.

use std::fmt;
use std::path::PathBuf;

use serde::{Deserialize, Serialize};

/// Which of the kernel's two GPIO interfaces to use.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub enum Uapi {
    /// The first, or the second where the kernel lacks the first.
    #[default]
    Auto,
    V1,
    V2,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Chip {
    /// The chip behind a Raspberry Pi's 40-pin header, whatever its number.
    #[default]
    Header,
    Label(String),
    Path(PathBuf),
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Line {
    Offset(u32),
    Name(String),
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Pin {
    pub chip: Chip,
    pub line: Line,
}

/// A line, with what the rig's `gpio` block says of it.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Address {
    pub pin: Pin,
    pub uapi: Uapi,
    /// Real resistors give the chip's inputs the bias that the rig names.
    #[serde(skip)]
    pub has_resistors: bool,
}

/// The labels of the header's chip, from the first Pi to the Pi 5.
pub const HEADER_LABELS: [&str; 3] = ["pinctrl-bcm2835", "pinctrl-bcm2711", "pinctrl-rp1"];

/// The header pin of GPIO0 to GPIO27.
const HEADER_PINS: [u8; 28] = [
    27, 28, 3, 5, 7, 29, 31, 26, 24, 21, 19, 23, 32, 33, 8, 10, 36, 11, 12, 35, 38, 40, 15, 16, 18,
    22, 37, 13,
];

/// What some Pi kernels call a header line in place of `GPIOn`.
const FUNCTION_NAMES: [(&str, u32); 14] = [
    ("ID_SDA", 0),
    ("ID_SCL", 1),
    ("SDA1", 2),
    ("SCL1", 3),
    ("GPIO_GCLK", 4),
    ("SPI_CE1_N", 7),
    ("SPI_CE0_N", 8),
    ("SPI_MISO", 9),
    ("SPI_MOSI", 10),
    ("SPI_SCLK", 11),
    ("TXD1", 14),
    ("RXD1", 15),
    ("TXD0", 14),
    ("RXD0", 15),
];

/// The n of the GPIOn that is on this physical pin of the header.
pub fn offset_on_pin(pin: u32) -> Option<usize> {
    HEADER_PINS.iter().position(|&own| u32::from(own) == pin)
}

impl Chip {
    /// Whether this is known without the hardware to be the chip behind a Pi's header.
    pub fn is_header(&self) -> bool {
        match self {
            Self::Header => true,
            Self::Label(label) => HEADER_LABELS.contains(&label.as_str()),
            Self::Path(_) => false,
        }
    }
}

impl Pin {
    /// The n of GPIOn, if this is known without the hardware to be a line of the Pi's header chip.
    pub fn header_offset(&self) -> Option<u32> {
        let offset = match &self.line {
            Line::Offset(offset) => Some(*offset),
            Line::Name(name) => {
                name.strip_prefix("GPIO").and_then(|number| number.parse().ok()).or_else(|| {
                    FUNCTION_NAMES.iter().find(|known| known.0 == name).map(|known| known.1)
                })
            }
        };
        offset.filter(|_| self.chip.is_header())
    }

    /// The physical pin of the 40-pin header.
    pub fn header_pin(&self) -> Option<u8> {
        HEADER_PINS.get(self.header_offset()? as usize).copied()
    }
}

impl fmt::Display for Chip {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Header => f.write_str("the Pi's header chip"),
            Self::Label(label) => f.write_str(label),
            Self::Path(path) => path.display().fmt(f),
        }
    }
}

impl fmt::Display for Line {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Offset(offset) => offset.fmt(f),
            Self::Name(name) => f.write_str(name),
        }
    }
}
