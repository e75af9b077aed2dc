//! The checks of the machine itself.

use std::fs;
use std::path::Path;

use super::{Findings, Verdict, say};
use crate::daemon::take_real_time_priority;
use crate::gpio::{Driven, Finder};
use crate::rig::Rig;
use crate::wiring::pin::Pin;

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

pub fn real_time(findings: &mut Findings) {
    if std::thread::spawn(take_real_time_priority).join().unwrap_or(false) {
        return findings.add(Verdict::Good, "real-time priority is allowed");
    }
    findings.add(
        Verdict::Doubtful,
        "real-time priority is not allowed, so load may delay the outputs. Use the service, or \
         add `YOUR_USER - rtprio 40` to /etc/security/limits.conf",
    );
}

pub fn strict_gpiod(findings: &mut Findings) {
    let settings: Vec<_> =
        PERSISTENCE.iter().filter_map(|path| fs::read_to_string(path).ok()).collect();
    let cure = format!("add `dtparam=strict_gpiod` to {}, and reboot", config_file());
    if settings.is_empty() {
        findings.add(
            Verdict::Doubtful,
            format!(
                "this kernel does not say whether it lets a line go when its process dies. On a \
                 Pi, {cure}"
            ),
        );
    } else if settings.iter().any(|setting| setting.starts_with('N')) {
        findings
            .add(Verdict::Good, "strict_gpiod is on: the lines of a process that dies are let go");
    } else {
        findings.add(
            Verdict::Doubtful,
            format!("strict_gpiod is off, so a relay stays energised if its process dies; {cure}"),
        );
    }
}

pub fn boot_lines(rig: &Rig, finder: &mut Finder) {
    let line = |driven: &Driven| {
        let pin = Pin { chip: finder.identify(&driven.pin.chip), ..driven.pin.clone() };
        let level = if driven.safe_level { "dh,pu" } else { "dl,pd" };
        Some(format!("# {}\ngpio={}=op,{level}\n", driven.name, pin.header_offset()?))
    };
    let lines: String = Driven::all(rig).iter().filter_map(line).collect();
    if !lines.is_empty() {
        say(format_args!(
            "\nTo hold the outputs safe during boot, put this in {}:\n\ndtparam=strict_gpiod\n{lines}\n\
             On plain Debian, the file is /etc/default/raspi-firmware-custom, and \
             `sudo update-initramfs -u` applies it.",
            config_file()
        ));
    }
}
