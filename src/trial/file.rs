//! A trial file, and the cases that its table makes of it.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use unicode_normalization::UnicodeNormalization;

use super::step::Step;
use crate::action::Entry;
use crate::layout::train::Fleet;
use crate::rig::Rig;
use crate::sim::HazardKind;
use crate::text::field::{Field, Read, Table};
use crate::text::source::{BadInput, Source};
use crate::text::yaml;
use crate::text::yaml::Node;

const VERSION: u32 = 1;
const MOST_CASES: usize = 100_000;
const KEYS: &[&str] = &[
    "version",
    "name",
    "rig",
    "assume_empty",
    "seed",
    "for_each",
    "timetable",
    "keep_going",
    "hazards",
    "meanwhile",
    "steps",
];

/// A name and its value in one case.
type Values = Vec<(String, String)>;

pub struct Trial {
    pub source: Source,
    pub name: String,
    pub rig: Arc<Rig>,
    tree: Node,
    table: Vec<Values>,
}

#[derive(Clone, Debug)]
pub struct Case {
    pub trial: String,
    /// Its values, as in `train=hslm-a1 speed=80km/h`.
    pub label: String,
    pub assume_empty: bool,
    pub seed: u64,
    pub timetable: bool,
    /// A failed step does not end it.
    pub keep_going: bool,
    /// It passes only if just these kinds come about.
    pub hazards: Vec<HazardKind>,
    pub meanwhile: Vec<Entry>,
    pub steps: Vec<Step>,
}

impl Trial {
    pub fn load(path: &Path) -> Result<Self, BadInput> {
        let source = Source::read(path)?;
        let rig = Arc::new(Rig::load(&Self::rig_path(&source)?)?);
        Self::parse(source, rig)
    }

    /// The rig that a trial names, relative to itself.
    pub fn rig_path(source: &Source) -> Result<PathBuf, BadInput> {
        let read = |tree: Node| {
            let root = Field::root(&tree);
            root.version(VERSION)?;
            if root.entries()?.iter().all(|field| field.key != "steps" && field.key != "rig") {
                return Err(root
                    .mistake("this is no trial: it has no `rig` and no `steps`")
                    .cure("if it is a rig, `treadle check` reads it"));
            }
            let named = root.table(KEYS)?.need("rig")?.clone();
            let (folder, name) =
                (Path::new(&source.path).with_file_name(""), named.text()?.replace('\\', "/"));
            let path = folder.join(&name);
            // The text's accents have been composed, and those of a file from a Mac may not be.
            let forms = [path.clone(), folder.join(name.nfd().collect::<String>())];
            if let Some(found) = forms.into_iter().find(|path| path.exists()) {
                return Ok(found);
            }
            Err(named
                .mistake(format!("there is no rig at {}", path.display()))
                .cure("give its path from this file's folder"))
        };
        yaml::parse(&source.text).and_then(read).map_err(|mistake| source.error(&mistake))
    }

    /// Reads it for this rig, whichever it names. `case` finds the mistakes in its steps.
    pub fn parse(source: Source, rig: Arc<Rig>) -> Result<Self, BadInput> {
        let read = |tree: Node| {
            Field::root(&tree).version(VERSION)?;
            let file = Field::root(&tree).table(KEYS)?;
            let name = file.need("name")?.text()?.into();
            let table = file.or("for_each", vec![Vec::new()], table)?;
            Ok(Self { source: source.clone(), name, rig, tree, table })
        };
        yaml::parse(&source.text).and_then(read).map_err(|mistake| source.error(&mistake))
    }

    pub fn cases(&self) -> usize {
        self.table.len()
    }

    /// Finds any mistake before any case is run.
    pub fn check(&self) -> Result<(), BadInput> {
        (0..self.cases()).try_for_each(|index| self.case(index).map(drop))
    }

    /// The file, with each `$name` filled in.
    pub fn tree_of(&self, index: usize) -> Node {
        let fill = |text: &str| {
            let mut pieces = text.split('$');
            let first = pieces.next().unwrap_or_default().to_owned();
            pieces.fold(first, |filled, piece| {
                let end =
                    piece.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(piece.len());
                match self.table[index].iter().find(|(name, _)| *name == piece[..end]) {
                    Some((_, value)) => filled + value + &piece[end..],
                    None => filled + "$" + piece,
                }
            })
        };
        let mut tree = self.tree.clone();
        if let yaml::Value::Map(entries) = &mut tree.value {
            entries.retain(|entry| entry.key != "for_each");
        }
        tree.edited(&fill)
    }

    pub fn case(&self, index: usize) -> Result<Case, BadInput> {
        let tree = self.tree_of(index);
        let case = Field::root(&tree)
            .table(KEYS)
            .and_then(|file| self.read_case(&file, &self.table[index]));
        case.map_err(|mistake| self.source.error(&mistake))
    }

    fn read_case(&self, file: &Table, values: &Values) -> Read<Case> {
        let rig = &*self.rig;
        let steps = file.need("steps")?.items()?;
        if steps.is_empty() {
            return Err(file
                .need("steps")?
                .mistake("a trial with no steps tries nothing")
                .cure("add some"));
        }
        let hazard = |field: &Field| {
            field
                .among("hazard", HazardKind::LABELS.into_iter())
                .map(|index| HazardKind::ALL[index])
        };
        Ok(Case {
            trial: self.name.clone(),
            label: values
                .iter()
                .map(|(name, value)| format!("{name}={value}"))
                .collect::<Vec<_>>()
                .join(" "),
            assume_empty: file.or("assume_empty", true, Field::flag)?,
            seed: file.or("seed", 0, |seed| seed.whole(0..=u32::MAX))?.into(),
            timetable: file.or("timetable", false, Field::flag)?,
            keep_going: file.or("keep_going", false, Field::flag)?,
            hazards: file.items("hazards")?.iter().map(hazard).collect::<Read<_>>()?,
            meanwhile: file
                .items("meanwhile")?
                .iter()
                .map(|entry| Entry::read(entry, rig, &rig.layout))
                .collect::<Read<_>>()?,
            steps: steps.iter().map(|step| Step::read(step, rig)).collect::<Read<_>>()?,
        })
    }
}

/// A map of lists gives every combination; a list of maps gives its rows.
fn table(field: &Field) -> Read<Vec<Values>> {
    let mut cases = vec![Vec::new()];
    if !field.is_map() {
        let cell = |cell: &Field| Ok((cell.key.to_owned(), cell.text()?.to_owned()));
        cases = field
            .items()?
            .iter()
            .map(|row| row.entries()?.iter().map(cell).collect())
            .collect::<Read<_>>()?;
    }
    for column in if field.is_map() { field.entries()? } else { Vec::new() } {
        let values: Vec<String> = match column.text() {
            Ok("standard-trains") => Fleet::standard_names(),
            _ => column
                .items()?
                .iter()
                .map(|item| item.text().map(String::from))
                .collect::<Read<_>>()?,
        };
        if cases.len().saturating_mul(values.len()) > MOST_CASES {
            return Err(field
                .mistake(format!("this makes over {MOST_CASES} cases"))
                .cure("split the trial"));
        }
        let with = |case: &Values, value: &String| {
            [&case[..], &[(column.key.into(), value.clone())]].concat()
        };
        cases =
            cases.iter().flat_map(|case| values.iter().map(|value| with(case, value))).collect();
    }
    if cases.is_empty() {
        return Err(field.mistake("this makes no case at all").cure("give each name a value"));
    }
    Ok(cases)
}
