//! A rig file, read and checked: after this, nothing about it can be wrong.

#[cfg(test)]
pub mod tests;

use std::ops::Deref;
use std::path::Path;

use crate::action::Entry;
use crate::layout::Layout;
use crate::layout::circuit::Circuit;
use crate::scheme::Scheme;
use crate::text::field::{Field, Read, read_all};
use crate::text::source::{BadInput, Source};

const VERSION: u32 = 1;

/// The controller's scheme, whose fields it lends out, and the railway that can be simulated for it.
#[derive(Debug)]
pub struct Rig {
    pub source: Source,
    pub name: String,
    pub scheme: Scheme,
    pub layout: Layout,
    /// The file has it under `layout`.
    pub timetable: Vec<Entry>,
}

impl Deref for Rig {
    type Target = Scheme;

    fn deref(&self) -> &Scheme {
        &self.scheme
    }
}

impl Rig {
    pub fn load(path: &Path) -> Result<Self, BadInput> {
        Self::parse(&Source::read(path)?)
    }

    pub fn parse(source: &Source) -> Result<Self, BadInput> {
        source.parse(|root| Self::read(root, source))
    }

    /// Under `Mistakes::draft` the result may hold stand-ins, and must then never run.
    pub(crate) fn read(root: &Field, source: &Source) -> Read<Self> {
        root.version(VERSION)?;
        if let Some(steps) = root.entries()?.iter().find(|field| field.key == "steps") {
            return Err(steps
                .origin
                .mistake("this is a trial, not a rig")
                .cure("run it with `treadle trial`"));
        }
        let keys: Vec<_> =
            ["version", "name", "layout"].into_iter().chain(Scheme::keys()).collect();
        let file = root.table(&keys)?;
        let (name, scheme) = (file.need("name")?.text()?.into(), Scheme::read(&file)?);
        let (mut layout, timetable) = file.or("layout", Default::default(), |field| {
            let table = field.table(&[Layout::KEYS, &["timetable"]].concat())?;
            let layout = Layout::read(&table, &scheme)?;
            check_route_ends(&scheme, &layout, field)?;
            let entry = |entry: &Field| Entry::read(entry, &scheme, &layout);
            let timetable = read_all(&table.items("timetable")?, entry)?;
            Ok((layout, timetable))
        })?;
        layout.circuits.extend(scheme.outputs.iter().filter_map(Circuit::of_feedback));
        Ok(Self { source: source.clone(), name, scheme, layout, timetable })
    }
}

/// A rig without tracks may name any end, since only `check` and the panel use it.
fn check_route_ends(scheme: &Scheme, layout: &Layout, file: &Field) -> Read<()> {
    for route in scheme.routes.iter().filter(|_| !layout.tracks.is_empty()) {
        let Some((track, _)) = route.row.to.rsplit_once('.') else { continue };
        if layout.tracks.find(track).is_none() && !file.is_excused(track) {
            let known = layout.tracks.iter().map(|track| track.name.as_str());
            file.report(
                route.end.mistake(format!("unknown track `{track}`")).suggest(track, known),
            )?;
        }
    }
    Ok(())
}
