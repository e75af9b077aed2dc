//! GPIO character devices, over either of the kernel's two interfaces.

mod chip;
mod error;
mod find;
mod host;
mod lines;
mod pin;
mod risks;
mod v1;
mod v2;

use super::interface::{BackEnd, Driver, Label, Reader, Verdict, Wire, WireError};
use crate::text::field::{Field, Read, Table};
use crate::text::source::Mistake;
use find::Finder;
use pin::{Address, Chip, Line, Pin, Uapi};

/// For a pull-up to charge the wire before its level is believed.
const BIAS_SETTLING: std::time::Duration = std::time::Duration::from_millis(2);

#[derive(Default)]
pub struct Gpio {
    uapi: Uapi,
    chip: Chip,
    chips_with_resistors: Vec<Chip>,
    finder: Finder,
}

impl BackEnd for Gpio {
    type Address = Address;

    const KEYS: &[&str] = &["line", "chip"];
    const SETTINGS: &str = "gpio";

    fn configure(&mut self, settings: &Field) -> Read<()> {
        let table = settings.table(&["chip", "uapi", "resistors"])?;
        let choices = [("auto", Uapi::Auto), ("v1", Uapi::V1), ("v2", Uapi::V2)];
        self.uapi = table.or("uapi", Uapi::Auto, |field| field.keyword(&choices))?;
        self.chips_with_resistors =
            table.items("resistors")?.iter().map(chip).collect::<Read<_>>()?;
        self.chip = table.or("chip", Chip::Header, chip)?;
        Ok(())
    }

    fn address(&self, wire: &Table) -> Read<Option<Address>> {
        let chip = wire.or("chip", self.chip.clone(), chip)?;
        wire.maybe("line", |field| {
            let text = field.text()?;
            let line = if text.starts_with(|c: char| c.is_alphabetic() || c == '_') {
                Line::Name(text.into())
            } else {
                Line::Offset(field.whole(0..=u16::MAX.into())?)
            };
            let has_resistors = self.chips_with_resistors.contains(&chip);
            Ok(Address { pin: Pin { chip, line }, uapi: self.uapi, has_resistors })
        })
    }

    fn label(Address { pin, .. }: &Address) -> Label {
        let short = pin.line.to_string();
        let full = match &pin.chip {
            Chip::Header => short.clone(),
            chip => format!("{short} of {chip}"),
        };
        // `17` and `GPIO17` are one line.
        let identity = pin.header_offset().map_or(full.clone(), |offset| offset.to_string());
        Label { short, full, header_pin: pin.header_pin(), identity }
    }

    fn find(&mut self, name: &str, at: &Address) -> Result<String, WireError> {
        self.finder.find_free(name, at)
    }

    fn claim_output(
        &mut self,
        at: &Address,
        safe_level: bool,
    ) -> Result<Box<dyn Driver>, WireError> {
        Ok(lines::output(self.finder.found(at)?, safe_level)?)
    }

    fn claim_inputs(
        &mut self,
        inputs: &[Wire<Address>],
    ) -> Result<Vec<Box<dyn Reader>>, WireError> {
        let mut readers = Vec::new();
        for (at, contact) in inputs.iter().filter_map(|wire| Some((wire.at, wire.contact()?))) {
            readers.push(lines::input(self.finder.found(at)?, contact)?);
        }
        std::thread::sleep(BIAS_SETTLING);
        Ok(readers)
    }

    fn warnings(&mut self, wires: &[Wire<Address>], may_look: bool) -> Vec<Mistake> {
        risks::risks(wires, |at| if may_look { self.finder.identify(at) } else { at.pin.clone() })
    }

    fn diagnose(&mut self, wires: &[Wire<Address>]) -> Vec<(Verdict, String)> {
        let boot = host::boot_lines(wires, &mut self.finder).map(|text| (Verdict::Advice, text));
        [host::strict_gpiod()].into_iter().chain(boot).collect()
    }
}

fn chip(field: &Field) -> Read<Chip> {
    Ok(match field.text()? {
        path if path.contains('/') => Chip::Path(path.into()),
        label => Chip::Label(label.into()),
    })
}
