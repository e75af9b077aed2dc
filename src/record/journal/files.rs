//! A folder of numbered journal files, kept within a size.

use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, Write};
use std::path::{Path, PathBuf};

use super::format::{Heading, unseal};

const EXTENSION: &str = "journal";

/// Oldest first. They are numbered, not dated, because a Pi's clock jumps.
fn numbered(folder: &Path) -> io::Result<Vec<(u64, PathBuf)>> {
    let paths = fs::read_dir(folder)?.flatten().map(|entry| entry.path());
    let journals =
        paths.filter(|path| path.extension().is_some_and(|extension| extension == EXTENSION));
    let mut files: Vec<_> = journals
        .filter_map(|path| Some((path.file_stem()?.to_str()?.parse().ok()?, path)))
        .collect();
    files.sort();
    Ok(files)
}

/// Removes the oldest files until the others take no more than `room`.
pub fn prune(folder: &Path, room: u64) -> io::Result<()> {
    let mut taken = 0;
    for (_, path) in numbered(folder)?.iter().rev() {
        taken += fs::metadata(path)?.len();
        if taken > room {
            fs::remove_file(path)?;
        }
    }
    Ok(())
}

/// The file gets its name only when it has its `beginning`, so that every journal opens.
pub fn create(folder: &Path, beginning: &str) -> io::Result<File> {
    let draft = folder.join("unfinished");
    let mut file = File::create(&draft)?;
    file.write_all(beginning.as_bytes())?;
    file.sync_data()?;
    let number = numbered(folder)?.last().map_or(1, |last| last.0.saturating_add(1));
    fs::rename(draft, folder.join(format!("{number:06}.{EXTENSION}")))?;
    File::open(folder)?.sync_all()?;
    Ok(file)
}

/// The files of the last run in a folder, in order.
pub fn newest_run(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let run_of = |path: &Path| {
        let (mut file, mut line) = (BufReader::new(File::open(path).ok()?), Vec::new());
        file.skip_until(b'\n').and_then(|_| file.read_until(b'\n', &mut line)).ok()?;
        Some(serde_json::from_str::<Heading>(unseal(&line)?).ok()?.run)
    };
    let files: Vec<_> =
        numbered(folder)?.into_iter().map(|(_, path)| (run_of(&path), path)).collect();
    let newest = files.last().and_then(|last| last.0.clone());
    Ok(files.into_iter().filter(|file| file.0 == newest).map(|file| file.1).collect())
}
