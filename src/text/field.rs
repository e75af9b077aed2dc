//! Typed reading of a YAML tree, in which every refusal knows its place and key path.
//!
//! A reader goes on after a mistake with no work of its own: a value that is wrong or missing is
//! reported, and a stand-in is returned for it. A reader's own `Err` ends only its entry. To go on
//! after that too, it uses `Table::refuse` or `Field::stand_in`.
//!
//! So a value cannot be tried as one type and then as another. Ask `Field::is_map` first.

mod recovery;
mod table;

use std::collections::HashSet;
use std::fmt::Display;
use std::ops::{Range, RangeInclusive};

pub use recovery::read_all;
pub use table::Table;

use super::mistakes::Mistakes;
use super::source::{Mistake, nearest};
use super::yaml::{Node, Value};
use crate::units::Quantity;

pub type Read<T> = Result<T, Mistake>;

/// Where something was written, kept for the warnings and errors that come after reading.
#[derive(Clone, Debug, Default)]
pub struct Origin {
    pub place: Option<Range<usize>>,
    pub key_path: String,
}

impl Origin {
    pub fn mistake(&self, message: impl Into<String>) -> Mistake {
        Mistake::new(self.place.clone(), &self.key_path, message)
    }
}

#[derive(Clone)]
pub struct Field<'a> {
    node: &'a Node,
    /// The key that this is the value of; empty in a list.
    pub key: &'a str,
    /// Points at the key.
    pub origin: Origin,
    mistakes: Option<&'a Mistakes>,
}

impl<'a> Field<'a> {
    /// Reading stops at the first mistake. `Source::parse` finds them all.
    pub fn root(node: &'a Node) -> Self {
        let origin = Origin { place: node.place.clone(), key_path: String::new() };
        Self { node, key: "", origin, mistakes: None }
    }

    fn path_to(&self, key: &str) -> String {
        let dot = if self.origin.key_path.is_empty() { "" } else { "." };
        format!("{}{dot}{key}", self.origin.key_path)
    }

    /// A mistake in the value.
    pub fn mistake(&self, message: impl Into<String>) -> Mistake {
        let own = self.node.place.clone().filter(|_| matches!(self.node.value, Value::Text(_)));
        Mistake::new(own.or(self.origin.place.clone()), &self.origin.key_path, message)
    }

    fn expected(&self, what: &str) -> Mistake {
        match &self.node.value {
            Value::Tagged(tag) => self
                .mistake(format!("YAML reads `!{tag}` as a tag, not as a negation"))
                .cure(format!("did you mean `not {tag}`?")),
            Value::Empty => self.mistake("the value is missing").cure(format!("write {what}")),
            _ => self.mistake(format!("expected {what}")),
        }
    }

    fn unknown_key(&self) -> Mistake {
        self.origin.mistake(format!("unknown key `{}`", self.key))
    }

    pub fn is_map(&self) -> bool {
        matches!(self.node.value, Value::Map(_))
    }

    /// The entries of a map whose keys are the user's own.
    pub fn entries(&self) -> Read<Vec<Self>> {
        let entries = match &self.node.value {
            Value::Map(entries) => entries.as_slice(),
            Value::Empty => &[],
            _ => {
                self.excuse(self.key);
                self.pass_over();
                return self.stand_in(self.expected("a map, like {key: value}"), Vec::new());
            }
        };
        let (mut seen, mut fields) = (HashSet::new(), Vec::with_capacity(entries.len()));
        for entry in entries {
            let origin = Origin {
                place: entry.place.clone().or(self.origin.place.clone()),
                key_path: self.path_to(&entry.key),
            };
            let field = Self { node: &entry.node, key: &entry.key, origin, ..*self };
            if seen.insert(&entry.key) {
                fields.push(field);
            } else {
                let repeated = field.origin.mistake(format!("duplicate key `{}`", entry.key));
                self.report(repeated.cure("remove or rename one of the two"))?;
                field.pass_over();
            }
        }
        Ok(fields)
    }

    pub fn node(&self) -> &'a Node {
        self.node
    }

    /// Comes before any other check, so that a newer file is refused as that, not for its new keys.
    pub fn version(&self, newest: u32) -> Read<u32> {
        let cure = format!("begin the file with `version: {newest}`");
        let strict = |field: &Self| Self { mistakes: None, ..field.clone() };
        let entries = match self.is_map() {
            true => self.entries()?,
            false => strict(self).entries().map_err(|wrong| wrong.cure(&cure))?,
        };
        let Some(field) = entries.iter().find(|field| field.key == "version") else {
            let missing = self.mistake("`version` is missing").cure(cure);
            // Without a name either, it is some other program's file, and all its keys are unknown.
            if entries.iter().all(|field| field.key != "name") {
                return Err(missing);
            }
            let misspelt = entries.iter().find(|field| nearest(field.key, &["version"]).is_some());
            self.report(
                misspelt
                    .map_or(missing, |field| field.unknown_key().suggest(field.key, ["version"])),
            )?;
            return Ok(newest);
        };
        strict(field).whole(1..=newest).map_err(|_| {
            let unknown = field.mistake("this treadle does not know that version of the format");
            unknown.cure(format!("{cure}, or use a newer treadle"))
        })
    }

    /// The items of a list. A lone value counts as a list of one.
    pub fn items(&self) -> Read<Vec<Self>> {
        match &self.node.value {
            Value::List(items) => {
                let item = |(index, node): (usize, &'a Node)| {
                    let place = node.place.clone().or(self.origin.place.clone());
                    let key_path = format!("{}[{index}]", self.origin.key_path);
                    Self { node, key: "", origin: Origin { place, key_path }, ..*self }
                };
                Ok(items.iter().enumerate().map(item).collect())
            }
            Value::Text(_) => Ok(vec![self.clone()]),
            Value::Empty => Ok(Vec::new()),
            _ => {
                self.pass_over();
                self.stand_in(self.expected("a list, like [a, b]"), Vec::new())
            }
        }
    }

    pub fn text(&self) -> Read<&'a str> {
        match &self.node.value {
            Value::Text(text) => Ok(text.trim()),
            _ => self.stand_in(self.expected("a single value"), ""),
        }
    }

    pub fn quantity<Q: Quantity + Default>(&self) -> Read<Q> {
        Q::parse(self.text()?).or_else(|message| self.stand_in(self.mistake(message), Q::default()))
    }

    pub fn positive<Q: Quantity + Default + PartialOrd>(&self) -> Read<Q> {
        let quantity = self.quantity()?;
        if quantity > Q::default() {
            return Ok(quantity);
        }
        let zero = self.mistake(format!("this {} cannot be zero", Q::KIND));
        self.stand_in(zero.cure("give a larger one"), quantity)
    }

    /// The stand-in is `most`, since a value is more often the upper limit of another.
    pub fn between<Q: Quantity + PartialOrd + Display>(&self, least: Q, most: Q) -> Read<Q> {
        let mistake = match Q::parse(self.text()?) {
            Err(message) => self.mistake(message),
            Ok(value) if value < least => {
                self.mistake("this is too small").cure(format!("give {least} or more"))
            }
            Ok(value) if value > most => {
                self.mistake("this is too large").cure(format!("give {most} or less"))
            }
            Ok(value) => return Ok(value),
        };
        self.stand_in(mistake, most)
    }

    /// For a list of exactly two.
    pub fn pair(&self, what: &str) -> Read<[Self; 2]> {
        self.items()?.try_into().or_else(|_| {
            let count = self.mistake("this takes two names").cure(format!("write [{what}]"));
            self.stand_in(count, [self.blank(), self.blank()])
        })
    }

    pub fn whole(&self, range: RangeInclusive<u32>) -> Read<u32> {
        let (text, least, most) = (self.text()?, *range.start(), *range.end());
        if let Some(number) = text.parse().ok().filter(|number| range.contains(number)) {
            return Ok(number);
        }
        let wrong = self.mistake(format!("`{text}` will not do here"));
        self.stand_in(wrong.cure(format!("write a whole number from {least} to {most}")), least)
    }

    pub fn keyword<T: Copy>(&self, choices: &[(&str, T)]) -> Read<T> {
        let text = self.text()?;
        let word = text.to_lowercase().replace(['_', ' '], "-");
        if let Some(chosen) = choices.iter().find(|choice| choice.0 == word) {
            return Ok(chosen.1);
        }
        let names = choices.iter().map(|choice| choice.0);
        let unknown = self.mistake(format!("unknown value `{text}`")).suggest(text, names);
        self.stand_in_if_any(unknown, choices.first().map(|choice| choice.1))
    }

    /// The place of this field's text among `names`.
    pub fn among<'n>(
        &self,
        noun: &str,
        mut names: impl Iterator<Item = &'n str> + Clone,
    ) -> Read<usize> {
        let name = self.text()?;
        if let Some(found) = names.clone().position(|known| known == name) {
            return Ok(found);
        }
        let unknown = self.unknown(noun, name, || {
            self.mistake(format!("unknown {noun} `{name}`")).suggest(name, names.clone())
        });
        self.stand_in_if_any(unknown, names.next().map(|_| 0))
    }

    pub fn flag(&self) -> Read<bool> {
        const YES: [(&str, bool); 4] = [("true", true), ("yes", true), ("on", true), ("1", true)];
        const NO: [(&str, bool); 4] =
            [("false", false), ("no", false), ("off", false), ("0", false)];
        self.keyword(&[YES, NO].concat())
    }
}
