//! Wires that end in files. A file holds `1` for a high level and `0` for a low one.

use std::fs;
use std::path::{Path, PathBuf};

use super::edges::Edges;
use super::interface::{BackEnd, Driver, Label, Reader, Wire, WireError};
use crate::signal::InputId;
use crate::text::field::{Read, Table};
use crate::units::{Span, Time};

#[derive(Default)]
pub struct Files {}

struct InputFiles(Vec<(InputId, PathBuf)>);
struct OutputFile(PathBuf);

impl BackEnd for Files {
    type Address = PathBuf;

    const KEYS: &[&str] = &["file"];

    fn address(&self, wire: &Table) -> Read<Option<PathBuf>> {
        wire.maybe("file", |field| Ok(field.text()?.into()))
    }

    fn label(path: &PathBuf) -> Label {
        Label::plain(path.display().to_string())
    }

    fn find(&mut self, name: &str, path: &PathBuf) -> Result<String, WireError> {
        fs::metadata(path).map_err(|error| failed(path, error))?;
        Ok(format!("{name} ({})", path.display()))
    }

    fn claim_output(&mut self, path: &PathBuf, safe: bool) -> Result<Box<dyn Driver>, WireError> {
        let mut file = OutputFile(path.clone());
        file.drive(safe)?;
        Ok(Box::new(file))
    }

    fn claim_inputs(&mut self, wires: &[Wire<PathBuf>]) -> Result<Vec<Box<dyn Reader>>, WireError> {
        let files = wires.iter().filter_map(|wire| Some((wire.contact()?.id, wire.at.clone())));
        let reader = InputFiles(files.collect());
        Ok(if wires.is_empty() { Vec::new() } else { vec![Box::new(reader)] })
    }
}

impl Reader for InputFiles {
    fn poll(&mut self, now: Time, edges: &mut Edges) -> Result<(), WireError> {
        for (input, path) in &self.0 {
            match fs::read_to_string(path).map_err(|error| failed(path, error))?.trim() {
                "0" => edges.level(*input, false, now),
                "1" => edges.level(*input, true, now),
                _ => return Err(failed(path, "the level is not known")),
            }
        }
        edges.poll_at(now + Span::millis(10));
        Ok(())
    }
}

impl Driver for OutputFile {
    fn drive(&mut self, level: bool) -> Result<(), WireError> {
        fs::write(&self.0, if level { "1" } else { "0" }).map_err(|error| failed(&self.0, error))
    }
}

fn failed(path: &Path, why: impl std::fmt::Display) -> WireError {
    WireError::Endpoint(format!("{}: {why}. Give a file that holds 0 or 1", path.display()))
}
