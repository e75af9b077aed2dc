//! The note of the wires that a daemon drives, which outlasts both the daemon and the rig file.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::backend::Endpoint;
use crate::backend::interface::Wire;

const VERSION: u32 = 2;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Driven {
    pub name: String,
    pub endpoint: Endpoint,
    pub safe_level: bool,
}

impl Driven {
    pub fn among(mut wires: Vec<Wire<Endpoint>>) -> Vec<Self> {
        wires.retain(|wire| wire.contact().is_none() && wire.at.is_wired());
        wires.sort_by_key(|wire| wire.role.rank());
        wires
            .iter()
            .map(|wire| Self {
                name: wire.full_name(),
                endpoint: wire.at.clone(),
                safe_level: wire.resting_level(),
            })
            .collect()
    }
}

/// What a daemon drives for the rig at some path. It is removed once the lines have been left safe,
/// since the bench may then be rewired.
#[derive(Serialize, Deserialize)]
pub struct DrivenNote {
    version: u32,
    /// No line stays driven through a reboot.
    boot: String,
    pub lines: Vec<Driven>,
}

impl DrivenNote {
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
        let mut note: Value = serde_json::from_slice(&fs::read(path).ok()?).ok()?;
        if note["version"] == 1 {
            // It knew only GPIO, and had the address beside the name.
            for line in note["lines"].as_array_mut()? {
                let endpoint = json!({"Gpio": line});
                line.as_object_mut()?.insert("endpoint".into(), endpoint);
            }
        }
        serde_json::from_value(note)
            .ok()
            .filter(|kept: &Self| kept.version <= VERSION && kept.boot == this_boot())
    }
}

fn this_boot() -> String {
    fs::read_to_string("/proc/sys/kernel/random/boot_id").unwrap_or_default()
}
