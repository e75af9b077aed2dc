use std::path::PathBuf;

use super::{Failure, tell, write_file};
use crate::text::source::BadInput;

/// Write a starter rig and trial, with their schemas for an editor
#[derive(clap::Args)]
pub struct Args {
    /// The folder to write them in
    #[arg(default_value = ".")]
    folder: PathBuf,
    /// The rig to start from
    #[arg(long, value_enum, default_value = "section")]
    example: Example,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Example {
    /// One section with axle counters
    Section,
    /// A passing loop with track circuits, signals and routes
    Loop,
}

impl Example {
    /// The name of its shipped rig, that rig, and a trial of it.
    fn files(self) -> [&'static str; 3] {
        match self {
            Self::Section => [
                "single-section.yaml",
                include_str!("../../rigs/single-section.yaml"),
                include_str!("../../rigs/trials/counter/paired-train.yaml"),
            ],
            Self::Loop => [
                "loop.yaml",
                include_str!("../../rigs/loop.yaml"),
                include_str!("../../rigs/trials/loop/two-trains-cross.yaml"),
            ],
        }
    }
}

pub fn run(args: &Args) -> Result<(), Failure> {
    let pointing = |schema: &str, text: String| {
        format!("# yaml-language-server: $schema={schema}.schema.json\n{text}")
    };
    let [name, rig, trial] = args.example.files();
    let files = [
        ("rig.yaml", pointing("rig", rig.replace(&format!("rigs/{name}"), "rig.yaml"))),
        ("trial.yaml", pointing("trial", trial.replace(&format!("../../{name}"), "rig.yaml"))),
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
