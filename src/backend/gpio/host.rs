//! What this machine does with the lines while treadle does not hold them.

use std::fs;
use std::path::Path;

use super::find::Finder;
use super::pin::Address;
use crate::backend::interface::{Verdict, Wire};

/// `dtparam=strict_gpiod` turns this parameter off, in whichever driver the Pi has.
const PERSISTENCE: [&str; 2] = [
    "/sys/module/pinctrl_rp1/parameters/persist_gpio_outputs",
    "/sys/module/pinctrl_bcm2835/parameters/persist_gpio_outputs",
];

/// Plain Debian writes `config.txt` anew at each kernel update, and adds this file to it.
fn config_file() -> &'static str {
    let is_plain_debian =
        Path::new("/etc/default/raspi-firmware").exists() && !Path::new("/etc/rpi-issue").exists();
    if is_plain_debian { "/etc/default/raspi-firmware-custom" } else { "/boot/firmware/config.txt" }
}

pub fn strict_gpiod() -> (Verdict, String) {
    let settings: Vec<_> =
        PERSISTENCE.iter().filter_map(|path| fs::read_to_string(path).ok()).collect();
    let cure = format!("add `dtparam=strict_gpiod` to {}, and reboot", config_file());
    if settings.is_empty() {
        (
            Verdict::Doubtful,
            format!(
                "this kernel does not say whether it lets a line go when its process dies. On a \
                 Pi, {cure}"
            ),
        )
    } else if settings.iter().any(|setting| setting.starts_with('N')) {
        (Verdict::Good, "strict_gpiod is on: the lines of a process that dies are let go".into())
    } else {
        (
            Verdict::Doubtful,
            format!("strict_gpiod is off, so a relay stays energised if its process dies; {cure}"),
        )
    }
}

pub fn boot_lines(wires: &[Wire<Address>], finder: &mut Finder) -> Option<String> {
    let line = |wire: &Wire<Address>| {
        let level = if wire.resting_level() { "dh,pu" } else { "dl,pd" };
        let offset = finder.identify(wire.at).header_offset()?;
        Some(format!("# {}\ngpio={offset}=op,{level}\n", wire.full_name()))
    };
    let lines: String =
        wires.iter().filter(|wire| wire.contact().is_none()).filter_map(line).collect();
    (!lines.is_empty()).then(|| format!(
            "\nTo hold the outputs safe during boot, put this in {}:\n\ndtparam=strict_gpiod\n{lines}\n\
             On plain Debian, the file is /etc/default/raspi-firmware-custom, and \
             `sudo update-initramfs -u` applies it.",
            config_file()
    ))
}
