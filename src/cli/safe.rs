use std::io::{self, Write};
use std::path::PathBuf;
use std::time::Duration;

use super::state_dir::StateDir;
use super::{Failure, tell};
use crate::gpio::{Driven, Finder, GpioError, Keepsake, Outputs};
use crate::rig::Rig;
use crate::wiring::pin::Uapi;

/// Put every output at its safe level, also after a crash, and even if the rig file has changed since
#[derive(clap::Args)]
pub struct Args {
    /// The rig file, by the path that the daemon was given
    rig: PathBuf,
    #[command(flatten)]
    state_dir: StateDir,
}

/// Long enough for a relay to drop, on a kernel that lets a line go once it is released.
const HOLD: Duration = Duration::from_millis(200);

pub fn run(args: &Args) -> Result<(), Failure> {
    let note = args.state_dir.keepsake(&args.rig);
    let kept = note.as_deref().and_then(Keepsake::read);
    let lines = match (Rig::load(&args.rig), kept) {
        // What the daemon that died was driving comes first, and a line is driven only once.
        (Ok(rig), Some(kept)) => [kept.lines, Driven::all(&rig)].concat(),
        (Ok(rig), None) => Driven::all(&rig),
        (Err(_), Some(kept)) => {
            tell(format_args!(
                "note: {} cannot be read, so these are the lines that its daemon last drove",
                args.rig.display()
            ));
            kept.lines
        }
        (Err(error), None) => return Err(error.into()),
    };

    let mut finder = Finder::new(lines.first().map_or(Uapi::Auto, |line| line.uapi));
    let (mut held, mut done, mut failures) = (Vec::new(), String::new(), Vec::new());
    // One line that fails must not keep the others energised.
    for Driven { name, pin, safe_level, .. } in lines {
        let claimed = finder
            .locate_free(&name, &pin)
            .and_then(|at| Ok((at.title.clone(), Outputs::claim(&[Some((at, safe_level))])?)));
        match claimed {
            Ok((title, line)) => {
                done += &format!("{title} is {}\n", if safe_level { "high" } else { "low" });
                held.push(line);
            }
            Err(GpioError::Shared { .. }) => {}
            Err(error) => failures.push(error.to_string()),
        }
    }
    std::thread::sleep(HOLD);
    let _ = io::stdout().write_all(done.as_bytes());
    failures.dedup();
    if !failures.is_empty() {
        return Err(Failure::Bench(failures.join("\nerror: ")));
    }
    note.into_iter().for_each(|path| _ = std::fs::remove_file(path));
    Ok(())
}
