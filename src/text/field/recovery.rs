//! How reading goes on after a mistake. Under `Field::root` it does not: each of these is an `Err`.

use super::{Field, Origin, Read};
use crate::text::mistakes::Mistakes;
use crate::text::source::{BadInput, Mistake, Source};
use crate::text::yaml::{self, Node, Value};

static NOTHING: Node = Node { value: Value::Empty, place: None };

impl Source {
    /// Reads the file as YAML. The error shows all its mistakes.
    pub fn parse<T>(&self, read: impl FnOnce(&Field) -> Read<T>) -> Result<T, BadInput> {
        let mistakes = Mistakes::default();
        let draft = mistakes.draft(&self.tree()?, read);
        self.accept(draft, mistakes.take())
    }

    pub fn tree(&self) -> Result<Node, BadInput> {
        yaml::parse(&self.text).map_err(|mistake| self.error(&mistake))
    }

    /// A draft is the real thing only if it has no mistakes.
    pub fn accept<T>(&self, draft: Option<T>, mistakes: Vec<Mistake>) -> Result<T, BadInput> {
        draft.filter(|_| mistakes.is_empty()).ok_or_else(|| self.errors(mistakes))
    }
}

impl Mistakes {
    /// What `read` makes of the tree, with a stand-in for each value that has a mistake.
    pub fn draft<T>(&self, tree: &Node, read: impl FnOnce(&Field) -> Read<T>) -> Option<T> {
        let root = Field { mistakes: Some(self), ..Field::root(tree) };
        root.attempt(read).ok().flatten()
    }
}

impl<'a> Field<'a> {
    /// Whether the value, and all inside it, has been read without a stand-in so far.
    pub fn is_sound(&self) -> bool {
        self.is_sound_at(&self.origin)
    }

    /// The same for another part of the file.
    pub fn is_sound_at(&self, origin: &Origin) -> bool {
        self.mistakes.is_none_or(|mistakes| mistakes.is_sound(&origin.key_path))
    }

    /// Reports a mistake after which the reader can go on.
    pub fn report(&self, mistake: Mistake) -> Read<()> {
        match self.mistakes {
            Some(mistakes) => mistakes.note(mistake),
            None => return Err(mistake),
        }
        Ok(())
    }

    /// Reports that this value is wrong, and gives `value` to go on with.
    pub fn stand_in<T>(&self, mistake: Mistake, value: T) -> Read<T> {
        self.report(mistake)?;
        self.spoil();
        Ok(value)
    }

    /// The same where there may be no value to go on with.
    pub fn stand_in_if_any<T>(&self, mistake: Mistake, value: Option<T>) -> Read<T> {
        self.stand_in(mistake.clone(), value)?.ok_or(mistake)
    }

    /// For a value whose mistake has been reported already, here or elsewhere.
    pub fn quiet_stand_in<T>(&self, value: T) -> T {
        self.spoil();
        value
    }

    pub(super) fn spoil(&self) {
        self.mistakes.inspect(|mistakes| mistakes.spoil(&self.origin.key_path));
    }

    /// Reports the error of `read`, unless a stand-in that it was given may be the cause.
    pub fn attempt<T>(&self, read: impl FnOnce(&Self) -> Read<T>) -> Read<Option<T>> {
        let Some(mistakes) = self.mistakes else { return read(self).map(Some) };
        let before = mistakes.stand_ins();
        read(self).map(Some).or_else(|mistake| {
            if mistakes.stand_ins() == before {
                mistakes.note(mistake);
            }
            self.spoil();
            Ok(None)
        })
    }

    /// The same key with no value, of which every reading is a stand-in.
    pub(super) fn blank(&self) -> Self {
        Self { node: &NOTHING, ..self.clone() }
    }

    /// From now on it is no mistake of its own to use `name`, even if nothing declares it.
    pub fn excuse(&self, name: &str) {
        self.mistakes.inspect(|mistakes| mistakes.excuse(name));
    }

    /// Gives up on this value, and excuses the names inside it.
    pub fn pass_over(&self) {
        self.mistakes.inspect(|mistakes| mistakes.excuse_within(self.node));
    }

    pub fn is_excused(&self, name: &str) -> bool {
        self.mistakes.is_some_and(|mistakes| mistakes.is_excused(name))
    }

    /// The mistake of using a name that nothing declares. It is not shown if the name is excused.
    pub fn unknown(&self, noun: &str, name: &str, suggest: impl FnOnce() -> Mistake) -> Mistake {
        let Some(mistakes) = self.mistakes else { return suggest() };
        if mistakes.is_excused(name) {
            self.spoil();
        }
        let (path, plain) = (&self.origin.key_path, || format!("unknown {noun} `{name}`"));
        let suggested =
            (!mistakes.is_spoilt(path)).then(|| mistakes.suggested(path, name, suggest));
        suggested.flatten().unwrap_or_else(|| self.mistake(plain()))
    }

    /// Reports that the rig lacks a key that is needed here: once, and not if the key is excused.
    pub fn lacking(&self, key: &str, mistake: Mistake) -> Mistake {
        if let Some(mistakes) = self.mistakes.filter(|mistakes| !mistakes.is_excused(key)) {
            mistakes.note(mistake.clone());
            mistakes.excuse(key);
        }
        self.quiet_stand_in(mistake)
    }
}

/// Reads each field. One that cannot be read is reported and left out, and its name is excused.
pub fn read_all<'a, T>(
    fields: &[Field<'a>],
    mut read: impl FnMut(&Field<'a>) -> Read<T>,
) -> Read<Vec<T>> {
    let mut all = Vec::with_capacity(fields.len());
    for field in fields {
        match field.attempt(&mut read)? {
            Some(value) => all.push(value),
            None => field.excuse(field.key),
        }
    }
    Ok(all)
}
