use std::path::PathBuf;

use super::{Failure, tell, write_file};
use crate::text::source::BadInput;

/// Write a starter rig and trial, with their schemas for an editor
#[derive(clap::Args)]
pub struct Args {
    /// The folder to write them in
    #[arg(default_value = ".")]
    folder: PathBuf,
}

const RIG: &str = include_str!("../../rigs/single-section.yaml");
const TRIAL: &str = include_str!("../../rigs/trials/counter/paired-train.yaml");

pub fn run(args: &Args) -> Result<(), Failure> {
    let pointing = |schema: &str, text: String| {
        format!("# yaml-language-server: $schema={schema}.schema.json\n{text}")
    };
    let files = [
        ("rig.yaml", pointing("rig", RIG.replace("rigs/single-section.yaml", "rig.yaml"))),
        ("trial.yaml", pointing("trial", TRIAL.replace("../../single-section.yaml", "rig.yaml"))),
        ("rig.schema.json", include_str!("../../schemas/rig.schema.json").into()),
        ("trial.schema.json", include_str!("../../schemas/trial.schema.json").into()),
    ];
    let files = files.map(|(name, text)| (args.folder.join(name), text));
    if let Some((path, _)) = files.iter().find(|(path, _)| path.symlink_metadata().is_ok()) {
        return Err(BadInput::new(format!(
            "{} is there already, so nothing was written; name another folder",
            path.display()
        ))
        .into());
    }
    files.iter().try_for_each(|(path, text)| write_file(path, text))?;
    let (rig, trial) = (files[0].0.display(), files[1].0.display());
    tell(format_args!(
        "Wrote {rig} and {trial}. Next:\n  treadle check {rig}\n  treadle trial {trial}\n  treadle run {rig} --sim"
    ));
    Ok(())
}
