//! A folder of numbered journal files, kept within a size.

use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::{Path, PathBuf};

use super::format::{Heading, LONGEST_LINE, VERSION, unseal, version};

const EXTENSION: &str = "journal";

/// Oldest first. Their names are numbers, not timestamps, because a Pi's clock jumps.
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

/// The last run in a folder.
pub struct Run {
    /// In order.
    pub files: Vec<PathBuf>,
    /// Newer files that do not open, each with what is wrong with it.
    pub passed_over: Vec<String>,
}

pub fn newest_run(folder: &Path) -> io::Result<Run> {
    let mut files: Vec<_> =
        numbered(folder)?.into_iter().map(|(_, path)| (run_of(&path), path)).collect();
    let mut passed_over = Vec::new();
    while let Some((Err(fault), path)) = files.pop_if(|last| last.0.is_err()) {
        passed_over.push(format!("{} {fault}", path.display()));
    }
    let newest = files.last().map(|last| last.0.clone());
    files.retain(|file| Some(&file.0) == newest.as_ref());
    Ok(Run { files: files.into_iter().map(|file| file.1).collect(), passed_over })
}

/// `None` for a journal of a later version: that one is not damaged, and the reader will say so.
fn run_of(path: &Path) -> Result<Option<String>, String> {
    let unreadable = |error| format!("cannot be read ({error})");
    let (mut file, mut line) = (BufReader::new(File::open(path).map_err(unreadable)?), Vec::new());
    if file.by_ref().take(100).read_until(b'\n', &mut line).map_err(unreadable)? == 0 {
        return Err("is empty".into());
    }
    match version(&line) {
        Some(version) if version > VERSION => return Ok(None),
        Some(1..) => line.clear(),
        _ => return Err("is damaged in its first line".into()),
    }
    file.take(LONGEST_LINE).read_until(b'\n', &mut line).map_err(unreadable)?;
    let heading = unseal(&line).and_then(|json| serde_json::from_str::<Heading>(json).ok());
    heading.map(|heading| Some(heading.run)).ok_or_else(|| "is damaged in its heading".into())
}
