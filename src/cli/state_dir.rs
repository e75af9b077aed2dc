//! Where a daemon keeps its files.

use std::path::{Path, PathBuf};

use crate::wiring::note::DrivenNote;

#[derive(clap::Args)]
pub struct StateDir {
    /// Where the journal, the driven lines and the emergency stop are noted [default: under ~/.local/state/treadle]
    #[arg(long, value_name = "DIR", env = "STATE_DIRECTORY")]
    state_dir: Option<PathBuf>,
}

fn usual() -> Option<PathBuf> {
    let home = || Some(std::env::home_dir()?.join(".local/state"));
    Some(std::env::var_os("XDG_STATE_HOME").map(PathBuf::from).or_else(home)?.join("treadle"))
}

impl StateDir {
    pub fn journal(&self, rig_name: &str) -> Option<PathBuf> {
        self.state_dir.clone().or_else(|| Some(usual()?.join(super::file_name(rig_name))))
    }

    /// It goes by the rig's path, not its name, which a broken file does not tell.
    pub fn driven_note(&self, rig: &Path) -> Option<PathBuf> {
        Some(DrivenNote::path(&self.state_dir.clone().or_else(usual)?, rig))
    }
}
