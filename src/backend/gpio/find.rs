//! From a rig's chip labels and line names to the devices of this machine.

use std::collections::BTreeMap;
use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::chip::Chip;
use super::error::GpioError;
use super::pin::{self, Address, HEADER_LABELS, Line, Pin, Uapi};
use super::{v1, v2};
use crate::backend::interface::WireError;
use crate::text::source::suggestion;

#[derive(Default)]
pub struct Finder {
    chips: BTreeMap<pin::Chip, (PathBuf, Rc<dyn Chip>)>,
    taken: BTreeMap<(PathBuf, u32), String>,
    found: BTreeMap<Pin, Located>,
}

/// A line that exists.
pub struct Located {
    pub chip: Rc<dyn Chip>,
    pub offset: u32,
    /// For messages.
    pub title: String,
}

impl Finder {
    /// Finds the line, and sees that nobody holds it. Returns its title.
    pub fn find_free(&mut self, name: &str, at: &Address) -> Result<String, WireError> {
        let (path, chip) = self.chip(at)?;
        let offset = offset_of(name, &*chip, &at.pin)?;
        let title = format!("{name} (line {offset} of {})", chip.label());
        if let Some(other) = self.taken.insert((path, offset), name.into()) {
            return Err(WireError::Shared { line: title, other });
        }
        if let Some(holder) = chip.info(offset).map_err(GpioError::on(&title))?.holder {
            return Err(GpioError::Busy { line: title, holder }.into());
        }
        self.found.insert(at.pin.clone(), Located { chip, offset, title: title.clone() });
        Ok(title)
    }

    pub fn found(&mut self, at: &Address) -> Result<&Located, WireError> {
        if !self.found.contains_key(&at.pin) {
            self.find_free("a wire", at)?;
        }
        Ok(&self.found[&at.pin])
    }

    /// The same pin with its chip named by label, if this machine has the chip.
    pub fn identify(&mut self, at: &Address) -> Pin {
        let label = self.chip(at).map(|(_, chip)| pin::Chip::Label(chip.label().into()));
        Pin { chip: label.unwrap_or(at.pin.chip.clone()), line: at.pin.line.clone() }
    }

    fn chip(&mut self, at: &Address) -> Result<(PathBuf, Rc<dyn Chip>), GpioError> {
        let wanted = &at.pin.chip;
        if !self.chips.contains_key(wanted) {
            let found = match wanted {
                // `/dev/gpiochip4` may be a link to another chip.
                pin::Chip::Path(path) if let Ok(real) = path.canonicalize() => {
                    let chip = open(&real, at.uapi)?;
                    (real, chip)
                }
                _ => search(wanted, at.uapi)?,
            };
            self.chips.insert(wanted.clone(), found);
        }
        Ok(self.chips[wanted].clone())
    }
}

fn search(wanted: &pin::Chip, uapi: Uapi) -> Result<(PathBuf, Rc<dyn Chip>), GpioError> {
    let devices = fs::read_dir("/dev").into_iter().flatten().flatten();
    let chips =
        devices.filter(|device| device.file_name().to_string_lossy().starts_with("gpiochip"));
    let mut paths: Vec<PathBuf> =
        chips.filter_map(|chip| chip.path().canonicalize().ok()).collect();
    paths.sort();
    paths.dedup();

    let (mut present, mut refusal) = (Vec::new(), None);
    for path in paths {
        match open(&path, uapi) {
            Ok(chip) if is_wanted(wanted, &path, chip.label()) => return Ok((path, chip)),
            Ok(chip) => present.push(format!("{} at {}", chip.label(), path.display())),
            Err(error) => refusal = refusal.or(Some(error)),
        }
    }
    // A chip that would not open may be the one.
    Err(refusal.filter(|_| !matches!(wanted, pin::Chip::Path(_))).unwrap_or_else(|| {
        let present = if present.is_empty() { "none".into() } else { present.join(", ") };
        GpioError::NoChip { wanted: wanted.to_string(), present }
    }))
}

fn open(path: &Path, uapi: Uapi) -> Result<Rc<dyn Chip>, GpioError> {
    let unusable = |source| GpioError::Unusable { path: path.into(), source };
    match fs::File::open(path) {
        Err(error) if error.kind() == ErrorKind::PermissionDenied => {
            return Err(GpioError::Permission(path.into()));
        }
        opened => opened.map_err(unusable)?,
    };
    match uapi {
        Uapi::V1 => v1::open(path),
        Uapi::V2 => v2::open(path),
        Uapi::Auto => v1::open(path).or_else(|_| v2::open(path)),
    }
    .map_err(unusable)
}

fn is_wanted(wanted: &pin::Chip, path: &Path, label: &str) -> bool {
    match wanted {
        pin::Chip::Header => HEADER_LABELS.contains(&label),
        pin::Chip::Label(wanted) => wanted == label || path.ends_with(wanted),
        pin::Chip::Path(_) => false,
    }
}

fn offset_of(name: &str, chip: &dyn Chip, pin: &Pin) -> Result<u32, GpioError> {
    let cure = match &pin.line {
        Line::Offset(offset) if *offset < chip.lines() => return Ok(*offset),
        Line::Offset(_) => format!("its offsets are below {}", chip.lines()),
        Line::Name(wanted) => {
            let named =
                (0..chip.lines()).filter_map(|offset| Some((offset, chip.info(offset).ok()?.name)));
            let named: Vec<_> = named.filter(|line| !line.1.is_empty()).collect();
            // Kernels differ in what they call a header line: `SDA1` here, `GPIO2` there.
            let on_this_chip =
                Pin { chip: pin::Chip::Label(chip.label().into()), line: pin.line.clone() };
            let by_name = named.iter().find(|line| line.1 == *wanted).map(|line| line.0);
            match by_name.or(on_this_chip.header_offset().filter(|&offset| offset < 28)) {
                Some(offset) => return Ok(offset),
                None if named.is_empty() => "its lines have no names, so give an offset".into(),
                None => suggestion(wanted, named.iter().map(|line| line.1.as_str())),
            }
        }
    };
    Err(GpioError::NoLine {
        name: name.into(),
        chip: chip.label().into(),
        line: pin.line.to_string(),
        cure,
    })
}
