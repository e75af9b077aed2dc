use std::collections::HashSet;
use std::io::{self, Write};
use std::path::PathBuf;
use std::time::Duration;

use super::state_dir::StateDir;
use super::{Failure, tell};
use crate::backend::BackEnds;
use crate::backend::interface::WireError;
use crate::rig::Rig;
use crate::wiring::note::{Driven, DrivenNote};
use crate::wiring::outputs::Outputs;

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
    let note = args.state_dir.driven_note(&args.rig);
    let kept = note.as_deref().and_then(DrivenNote::read);
    let lines = match (Rig::load(&args.rig), kept) {
        // What the daemon that died was driving comes first, and a line is driven only once.
        (Ok(rig), Some(kept)) => [kept.lines, Driven::among(rig.wires())].concat(),
        (Ok(rig), None) => Driven::among(rig.wires()),
        (Err(_), Some(kept)) => {
            tell(format_args!(
                "note: {} cannot be read, so these are the lines that its daemon last drove",
                args.rig.display()
            ));
            kept.lines
        }
        (Err(error), None) => return Err(error.into()),
    };

    let (mut back_ends, mut seen) = (BackEnds::default(), HashSet::new());
    let (mut held, mut done, mut failures) = (Outputs::default(), String::new(), Vec::new());
    // One line that fails must not keep the others energised.
    for (index, Driven { name, endpoint, safe_level }) in lines.into_iter().enumerate() {
        let identity = (std::mem::discriminant(&endpoint), endpoint.label().identity);
        if seen.contains(&identity) {
            continue;
        }
        let claimed = back_ends
            .find(&name, &endpoint)
            .and_then(|title| Ok((title, back_ends.claim_output(&endpoint, safe_level)?)));
        match claimed {
            Ok((title, driver)) => {
                done += &format!("{title} is {}\n", if safe_level { "high" } else { "low" });
                held.add(index, driver, safe_level);
                seen.insert(identity);
            }
            Err(WireError::Shared { .. }) => {}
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

#[cfg(test)]
mod tests {
    use std::fs;

    use clap::Parser;

    use super::*;
    use crate::cli::Command;

    #[test]
    fn the_note_makes_the_wires_of_any_back_end_safe() {
        let folder = tempfile::tempdir().unwrap();
        let [state, rig, lamp] = ["", "r.yaml", "lamp"].map(|name| folder.path().join(name));
        let text = |keys| {
            format!("version: 1\nname: r\noutputs: {{o: {{file: {lamp:?}, when: true, {keys}}}}}")
        };
        let words =
            ["treadle", "safe", "--state-dir", state.to_str().unwrap(), rig.to_str().unwrap()];
        let Command::Safe(args) = Command::parse_from(words) else { unreachable!() };
        for edited in [text("active: high"), "{ broken".into()] {
            fs::write(&rig, text("active: low")).unwrap();
            let note = DrivenNote::new(Driven::among(Rig::load(&rig).unwrap().wires()));
            note.write(&DrivenNote::path(&state, &rig)).unwrap();
            fs::write(&lamp, "0").unwrap();
            fs::write(&rig, edited).unwrap();
            run(&args).unwrap();
            assert_eq!(fs::read_to_string(&lamp).unwrap(), "1");
        }
    }
}
