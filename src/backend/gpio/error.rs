//! What can go wrong with GPIO. Each message ends with its cure.

use std::io;
use std::path::PathBuf;

use crate::backend::interface::WireError;

#[derive(Debug, thiserror::Error)]
pub enum GpioError {
    /// No chip has the label or path.
    #[error(
        "GPIO chip not found: {wanted}. This machine has {present}. \
         Name the right one with `gpio: {{chip: LABEL}}`, or add --sim to run without hardware"
    )]
    NoChip { wanted: String, present: String },

    /// The device file may not be opened.
    #[error(
        "no permission to open {}. Join its group (`sudo usermod -aG gpio $USER`) and log in again; \
         if it belongs to root alone, install treadle's udev rule", .0.display()
    )]
    Permission(PathBuf),

    /// The file is no GPIO chip, or does not speak the chosen interface.
    #[error("cannot use {} as a GPIO chip: {source}. Check `gpio: {{chip, uapi}}` in the rig", path.display())]
    Unusable { path: PathBuf, source: io::Error },

    /// The chip has no such offset or name.
    #[error("{name}: {chip} has no line {line}; {cure}")]
    NoLine { name: String, chip: String, line: String, cure: String },

    /// Another program, or a driver, holds the line.
    #[error(
        "{line} is busy: it is held by \"{holder}\". Stop that program or remove that overlay, or use another line"
    )]
    Busy { line: String, holder: String },

    /// A request, read or write failed.
    #[error(
        "{line} failed: {source}. Check that the chip is still there, and that this line can be used so"
    )]
    Line { line: String, source: io::Error },

    /// Timestamps are not on the monotonic clock.
    #[error("the kernel stamps GPIO edges with wall time. Use Linux 5.7 or later")]
    OldKernel,
}

impl From<GpioError> for WireError {
    fn from(error: GpioError) -> Self {
        Self::Endpoint(error.to_string())
    }
}

impl GpioError {
    pub(super) fn on(line: &str) -> impl FnOnce(io::Error) -> Self {
        move |source| Self::Line { line: line.into(), source }
    }
}
