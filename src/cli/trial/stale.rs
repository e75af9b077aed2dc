//! Takes an earlier report out of a folder, and leaves every other file alone.

use std::fs::{self, File};
use std::io::Read;
use std::path::Path;

use crate::text::source::BadInput;

/// A VCD's first comment. It has the file's name, so a copy under another name is the user's own.
pub fn mark(name: &str) -> String {
    format!("treadle wrote this for a trial report, as {name}")
}

pub fn remove_report(folder: &Path) -> Result<(), BadInput> {
    let index = folder.join("index.html");
    let is_a_report = beginning(&index).contains("<title>Trial report</title>");
    let page = is_a_report.then(|| fs::read_to_string(&index).ok()).flatten().unwrap_or_default();
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        let name = entry.file_name().to_string_lossy().into_owned();
        if !name.ends_with(".vcd") || !entry.file_type().is_ok_and(|kind| kind.is_file()) {
            continue;
        }
        let dump = beginning(&entry.path());
        // The dumps of version 0.1 have no mark, but their page links to them.
        let is_linked = || {
            dump.contains("$scope module treadle $end")
                && page.contains(&format!("href=\"{name}\""))
        };
        if dump.contains(&format!("{}\n", mark(&name))) || is_linked() {
            remove(&entry.path())?;
        }
    }
    if is_a_report { remove(&index) } else { Ok(()) }
}

fn beginning(path: &Path) -> String {
    let mut bytes = Vec::new();
    // What cannot be read is not known to be a report's, and so it stays.
    let _ = File::open(path).and_then(|file| file.take(512).read_to_end(&mut bytes));
    String::from_utf8_lossy(&bytes).into_owned()
}

fn remove(path: &Path) -> Result<(), BadInput> {
    fs::remove_file(path).map_err(|error| {
        let path = path.display();
        BadInput::new(format!(
            "cannot remove {path}, of an earlier report: {error}; check the folder's permissions"
        ))
    })
}
