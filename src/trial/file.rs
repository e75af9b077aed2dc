//! A trial file, and the cases that its table makes of it.

use std::collections::{BTreeMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use unicode_normalization::UnicodeNormalization;

use super::step::Step;
use crate::action::Entry;
use crate::layout::train::Fleet;
use crate::rig::Rig;
use crate::sim::HazardKind;
use crate::text::field::{Field, Read, Table, read_all};
use crate::text::mistakes::Mistakes;
use crate::text::source::{BadInput, MOST_SHOWN, Mistake, Source};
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
        Self::load_beside(path, &mut HashSet::new())
    }

    /// For one of several trials. The mistakes of a rig are shown only if it is new to `bad_rigs`.
    pub fn load_beside(path: &Path, bad_rigs: &mut HashSet<PathBuf>) -> Result<Self, BadInput> {
        let source = Source::read(path)?;
        let (tree, mistakes) = (source.tree()?, Mistakes::default());
        let named = mistakes.draft(&tree, |root| named_rig(root, &source));
        let own = mistakes.take();
        let Some(named) = named else { return Err(source.errors(own)) };

        let mistakes = Mistakes::default();
        let (mut rig, mut of_rig) = (None, None);
        if let Some(path) = named {
            (rig, of_rig) = draft_rig(&path, &mistakes);
            if of_rig.is_some() && !bad_rigs.insert(path.canonicalize().unwrap_or(path)) {
                of_rig = Some(BadInput(String::new()));
            }
        }
        let rig = match rig {
            Some(rig) => rig,
            None => {
                mistakes.excuse_all();
                Rig::parse(&Source::new("", "version: 1\nname: unread"))?
            }
        };
        Self::read(source, tree, Arc::new(rig), &mistakes, own, of_rig)
    }

    /// The rig that a trial names, relative to itself.
    pub fn rig_path(source: &Source) -> Option<PathBuf> {
        Mistakes::default().draft(&source.tree().ok()?, |root| named_rig(root, source))?
    }

    /// Reads it for this rig, whichever it names. `check` finds the mistakes in its steps.
    pub fn parse(source: Source, rig: Arc<Rig>) -> Result<Self, BadInput> {
        let tree = source.tree()?;
        Self::read(source, tree, rig, &Mistakes::default(), Vec::new(), None)
    }

    /// If anything is wrong so far, the error has the mistakes of the steps too.
    fn read(
        source: Source,
        tree: Node,
        rig: Arc<Rig>,
        mistakes: &Mistakes,
        mut found: Vec<Mistake>,
        of_rig: Option<BadInput>,
    ) -> Result<Self, BadInput> {
        let head = mistakes.draft(&tree, |root| {
            root.version(VERSION)?;
            let file = root.table(KEYS)?;
            let name = file.need("name")?.text()?.into();
            Ok((name, file.or("for_each", vec![Vec::new()], table)?, file.are_sound(&["for_each"])))
        });
        found.extend(mistakes.take());
        let Some((name, table, has_all_values)) = head else { return Err(source.errors(found)) };
        let trial = Self { source, name, rig, tree, table };
        if found.is_empty() && of_rig.is_none() {
            return Ok(trial);
        }
        let is_filled_in = |mistake: &Mistake| {
            let written = mistake.place().and_then(|place| trial.source.text.get(place));
            written.is_some_and(|text| text.contains('$'))
        };
        let of_cases = trial.mistakes_in_cases(mistakes).into_iter();
        found.extend(of_cases.filter(|mistake| has_all_values || !is_filled_in(mistake)));
        Err(BadInput::all(of_rig.into_iter().chain([trial.source.errors(found)])))
    }

    pub fn cases(&self) -> usize {
        self.table.len()
    }

    /// Finds all mistakes before any case is run.
    pub fn check(&self) -> Result<(), BadInput> {
        self.source.accept(Some(()), self.mistakes_in_cases(&Mistakes::default()))
    }

    /// A key that is wrong in every case is one mistake. Otherwise each wrong value is one.
    fn mistakes_in_cases(&self, mistakes: &Mistakes) -> Vec<Mistake> {
        let (mut found, mut seen) = (Vec::new(), HashSet::new());
        let (mut cases_read, mut cases_wrong) = (0, BTreeMap::<String, usize>::new());
        while cases_read < self.cases() && cases_wrong.len() <= MOST_SHOWN {
            self.draft_case(cases_read, mistakes);
            let own = mistakes.take();
            for key_path in own.iter().map(Mistake::key_path).collect::<HashSet<_>>() {
                *cases_wrong.entry(key_path.into()).or_default() += 1;
            }
            let new = own.into_iter().filter(|mistake| seen.insert(mistake.identity()));
            found.extend(new.map(|mistake| (cases_read, mistake)));
            cases_read += 1;
        }
        found.retain(|(case, mistake)| *case == 0 || cases_wrong[mistake.key_path()] < cases_read);
        found.into_iter().map(|(_, mistake)| mistake).collect()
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
        let mistakes = Mistakes::default();
        let case = self.draft_case(index, &mistakes);
        self.source.accept(case, mistakes.take())
    }

    fn draft_case(&self, index: usize, mistakes: &Mistakes) -> Option<Case> {
        let values = &self.table[index];
        mistakes.draft(&self.tree_of(index), |root| self.read_case(&root.table(KEYS)?, values))
    }

    fn read_case(&self, file: &Table, values: &Values) -> Read<Case> {
        let (rig, listed) = (&*self.rig, file.need("steps")?);
        let steps = listed.items()?;
        if steps.is_empty() {
            listed
                .report(listed.mistake("a trial with no steps tries nothing").cure("add some"))?;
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
            hazards: read_all(&file.items("hazards")?, hazard)?,
            meanwhile: read_all(&file.items("meanwhile")?, |entry| {
                Entry::read(entry, rig, &rig.layout)
            })?,
            steps: read_all(&steps, |step| Step::read(step, rig))?,
        })
    }
}

/// `None` if the `rig` key has a mistake. An error if the file is no trial at all.
fn named_rig(root: &Field, source: &Source) -> Read<Option<PathBuf>> {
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
    if let Some(found) = forms.into_iter().find(|path| !name.is_empty() && path.exists()) {
        return Ok(Some(found));
    }
    let nowhere = named.mistake(format!("there is no rig at {}", path.display()));
    named.stand_in(nowhere.cure("give its path from this file's folder"), None)
}

/// As much of a rig as can be read, and its mistakes. A trial is checked even against a draft.
fn draft_rig(path: &Path, mistakes: &Mistakes) -> (Option<Rig>, Option<BadInput>) {
    match Source::read(path).and_then(|source| Ok((source.tree()?, source))) {
        Ok((tree, source)) => {
            let draft = mistakes.draft(&tree, |root| Rig::read(root, &source));
            let error = source.accept(draft.as_ref(), mistakes.take()).err();
            (draft, error)
        }
        Err(error) => (None, Some(error)),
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
        let values: Vec<String> = match &column.node().value {
            yaml::Value::Text(text) if text.trim() == "standard-trains" => Fleet::standard_names(),
            _ => read_all(&column.items()?, |item| item.text().map(String::from))?,
        };
        if values.is_empty() {
            let empty = column.mistake("this makes no case at all").cure("give each name a value");
            column.stand_in(empty, ())?;
            continue;
        }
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
