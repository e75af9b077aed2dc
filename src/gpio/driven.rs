//! The lines that a rig drives, and the note of them that outlasts both the daemon and the rig file.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use crate::rig::Rig;
use crate::wiring::pin::{Pin, Uapi};

const VERSION: u32 = 1;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Driven {
    pub name: String,
    pub pin: Pin,
    pub uapi: Uapi,
    pub safe_level: bool,
}

/// The outputs, the heartbeat, and the stimuli by input.
pub(super) fn by_kind(rig: &Rig) -> [Vec<Option<Driven>>; 3] {
    let driven = |name: String, pin: &Pin, safe_level| {
        Some(Driven { name, pin: pin.clone(), uapi: rig.uapi, safe_level })
    };
    let outputs = rig
        .outputs
        .iter()
        .map(|output| driven(output.name.clone(), output.pin.as_ref()?, output.level(false)));
    let heartbeat = rig.heartbeat.iter().map(|beat| driven("heartbeat".into(), &beat.pin, false));
    let stimuli = rig.inputs.iter().map(|input| {
        let stimulus = input.stimulus.as_ref()?;
        driven(format!("{}.stimulus", input.name), &stimulus.pin, !stimulus.active_high)
    });
    [outputs.collect(), heartbeat.collect(), stimuli.collect()]
}

impl Driven {
    pub fn all(rig: &Rig) -> Vec<Self> {
        by_kind(rig).into_iter().flatten().flatten().collect()
    }
}

/// What a daemon drives for the rig at some path. It is removed once the lines have been left safe,
/// since the bench may then be rewired.
#[derive(Serialize, Deserialize)]
pub struct Keepsake {
    version: u32,
    /// No line stays driven through a reboot.
    boot: String,
    pub lines: Vec<Driven>,
}

impl Keepsake {
    pub fn path(folder: &Path, rig: &Path) -> PathBuf {
        let rig = std::path::absolute(rig).unwrap_or(rig.into());
        let id = crc::Crc::<u32>::new(&crc::CRC_32_ISO_HDLC)
            .checksum(rig.as_os_str().as_encoded_bytes());
        folder.join(format!("lines-{id:08x}.json"))
    }

    pub fn new(lines: Vec<Driven>) -> Self {
        Self { version: VERSION, boot: this_boot(), lines }
    }

    /// Whole or not at all. It is not synced: after a power cut no line is driven anyway.
    pub fn write(&self, path: &Path) -> io::Result<()> {
        let draft = path.with_extension("new");
        path.parent().map_or(Ok(()), fs::create_dir_all)?;
        fs::write(&draft, serde_json::to_vec(self)?)?;
        fs::rename(draft, path)
    }

    pub fn read(path: &Path) -> Option<Self> {
        serde_json::from_slice(&fs::read(path).ok()?)
            .ok()
            .filter(|kept: &Self| kept.version <= VERSION && kept.boot == this_boot())
    }
}

fn this_boot() -> String {
    fs::read_to_string("/proc/sys/kernel/random/boot_id").unwrap_or_default()
}
