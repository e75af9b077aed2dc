//! Typed reading of a YAML tree, in which every refusal knows its place and key path.

use std::collections::HashSet;
use std::fmt::Display;
use std::ops::{Range, RangeInclusive};

use super::source::Mistake;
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
}

/// A map whose keys are all known.
pub struct Table<'a> {
    origin: Origin,
    fields: Vec<Field<'a>>,
}

impl<'a> Field<'a> {
    pub fn root(node: &'a Node) -> Self {
        Self {
            node,
            key: "",
            origin: Origin { place: node.place.clone(), key_path: String::new() },
        }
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

    pub fn is_map(&self) -> bool {
        matches!(self.node.value, Value::Map(_))
    }

    /// The entries of a map whose keys are the user's own.
    pub fn entries(&self) -> Read<Vec<Self>> {
        let entries = match &self.node.value {
            Value::Map(entries) => entries.as_slice(),
            Value::Empty => &[],
            _ => return Err(self.expected("a map, like {key: value}")),
        };
        let dot = if self.origin.key_path.is_empty() { "" } else { "." };
        let mut seen = HashSet::new();
        let fields = entries.iter().map(|entry| {
            let origin = Origin {
                place: entry.place.clone().or(self.origin.place.clone()),
                key_path: format!("{}{dot}{}", self.origin.key_path, entry.key),
            };
            if !seen.insert(&entry.key) {
                let repeated = origin.mistake(format!("duplicate key `{}`", entry.key));
                return Err(repeated.cure("remove or rename one of the two"));
            }
            Ok(Self { node: &entry.node, key: &entry.key, origin })
        });
        fields.collect()
    }

    pub fn table(&self, keys: &[&str]) -> Read<Table<'a>> {
        if matches!(self.node.value, Value::Text(_) | Value::List(_)) {
            let keys = keys.join(", ");
            return Err(self
                .expected("a map")
                .cure(format!("write {{KEY: VALUE}}, with keys among {keys}")));
        }
        let fields = self.entries()?;
        match fields.iter().find(|field| !keys.contains(&field.key)) {
            None => Ok(Table { origin: self.origin.clone(), fields }),
            Some(Self { key, origin, .. }) => {
                let unknown = origin.mistake(format!("unknown key `{key}`"));
                Err(if key.contains(':') {
                    unknown.cure("put a space after the colon")
                } else if key.starts_with(|c: char| c.is_ascii_digit()) {
                    unknown.cure("inside { } a comma ends the value: write a decimal point")
                } else {
                    unknown.suggest(key, keys.iter().copied())
                })
            }
        }
    }

    /// A table, for which a single value is short for `{main: value}`.
    pub fn table_or(&self, main: &'a str, keys: &[&str]) -> Read<Table<'a>> {
        match self.node.value {
            Value::Text(_) => Ok(Table {
                origin: self.origin.clone(),
                fields: vec![Self { key: main, ..self.clone() }],
            }),
            _ => self.table(keys),
        }
    }

    pub fn node(&self) -> &'a Node {
        self.node
    }

    /// Comes before any other check, so that a newer file is refused as that, not for its new keys.
    pub fn version(&self, newest: u32) -> Read<u32> {
        let cure = format!("begin the file with `version: {newest}`");
        let entries = self
            .entries()
            .map_err(|wrong| if self.is_map() { wrong } else { wrong.cure(&cure) })?;
        let Some(field) = entries.iter().find(|field| field.key == "version") else {
            return Err(self.mistake("`version` is missing").cure(cure));
        };
        field.whole(1..=newest).map_err(|_| {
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
                    Self { node, key: "", origin: Origin { place, key_path } }
                };
                Ok(items.iter().enumerate().map(item).collect())
            }
            Value::Text(_) => Ok(vec![self.clone()]),
            Value::Empty => Ok(Vec::new()),
            _ => Err(self.expected("a list, like [a, b]")),
        }
    }

    pub fn text(&self) -> Read<&'a str> {
        match &self.node.value {
            Value::Text(text) => Ok(text.trim()),
            _ => Err(self.expected("a single value")),
        }
    }

    pub fn quantity<Q: Quantity>(&self) -> Read<Q> {
        Q::parse(self.text()?).map_err(|message| self.mistake(message))
    }

    pub fn positive<Q: Quantity + Default + PartialOrd>(&self) -> Read<Q> {
        let quantity = self.quantity()?;
        if quantity > Q::default() {
            return Ok(quantity);
        }
        Err(self.mistake(format!("this {} cannot be zero", Q::KIND)).cure("give a larger one"))
    }

    pub fn between<Q: Quantity + PartialOrd + Display>(&self, least: Q, most: Q) -> Read<Q> {
        match self.quantity()? {
            value if value < least => {
                Err(self.mistake("this is too small").cure(format!("give {least} or more")))
            }
            value if value > most => {
                Err(self.mistake("this is too large").cure(format!("give {most} or less")))
            }
            value => Ok(value),
        }
    }

    /// For a list of exactly two.
    pub fn pair(&self, what: &str) -> Read<[Self; 2]> {
        self.items()?
            .try_into()
            .map_err(|_| self.mistake("this takes two names").cure(format!("write [{what}]")))
    }

    pub fn whole(&self, range: RangeInclusive<u32>) -> Read<u32> {
        let text = self.text()?;
        text.parse().ok().filter(|number| range.contains(number)).ok_or_else(|| {
            let (least, most) = (range.start(), range.end());
            self.mistake(format!("`{text}` will not do here"))
                .cure(format!("write a whole number from {least} to {most}"))
        })
    }

    pub fn keyword<T: Copy>(&self, choices: &[(&str, T)]) -> Read<T> {
        let text = self.text()?;
        let word = text.to_lowercase().replace(['_', ' '], "-");
        let chosen = choices.iter().find(|choice| choice.0 == word);
        chosen.map(|choice| choice.1).ok_or_else(|| {
            let names = choices.iter().map(|choice| choice.0);
            self.mistake(format!("unknown value `{text}`")).suggest(text, names)
        })
    }

    /// The place of this field's text among `names`.
    pub fn among<'n>(
        &self,
        noun: &str,
        names: impl Iterator<Item = &'n str> + Clone,
    ) -> Read<usize> {
        let name = self.text()?;
        let found = names.clone().position(|known| known == name);
        found.ok_or_else(|| self.mistake(format!("unknown {noun} `{name}`")).suggest(name, names))
    }

    pub fn flag(&self) -> Read<bool> {
        const YES: [(&str, bool); 4] = [("true", true), ("yes", true), ("on", true), ("1", true)];
        const NO: [(&str, bool); 4] =
            [("false", false), ("no", false), ("off", false), ("0", false)];
        self.keyword(&[YES, NO].concat())
    }
}

impl<'a> Table<'a> {
    pub fn mistake(&self, message: impl Into<String>) -> Mistake {
        self.origin.mistake(message)
    }

    pub fn get(&self, key: &str) -> Option<&Field<'a>> {
        self.fields.iter().find(|field| field.key == key)
    }

    pub fn need(&self, key: &str) -> Read<&Field<'a>> {
        self.get(key).ok_or_else(|| {
            self.origin.mistake(format!("`{key}` is missing")).cure(format!("add `{key}: …`"))
        })
    }

    pub fn maybe<T>(&self, key: &str, read: impl FnOnce(&Field<'a>) -> Read<T>) -> Read<Option<T>> {
        self.get(key).map(read).transpose()
    }

    pub fn or<T>(
        &self,
        key: &str,
        default: T,
        read: impl FnOnce(&Field<'a>) -> Read<T>,
    ) -> Read<T> {
        Ok(self.maybe(key, read)?.unwrap_or(default))
    }

    pub fn items(&self, key: &str) -> Read<Vec<Field<'a>>> {
        self.or(key, Vec::new(), Field::items)
    }

    pub fn entries(&self, key: &str) -> Read<Vec<Field<'a>>> {
        self.or(key, Vec::new(), Field::entries)
    }

    /// Sorted by name, so that nothing downstream can depend on the order of the file.
    pub fn named(&self, key: &str) -> Read<Vec<Field<'a>>> {
        let mut fields = self.entries(key)?;
        fields.sort_by_key(|field| field.key);
        Ok(fields)
    }

    /// Reads each of the named entries under `key`.
    pub fn each<T>(&self, key: &str, read: impl FnMut(&Field<'a>) -> Read<T>) -> Read<Vec<T>> {
        self.named(key)?.iter().map(read).collect()
    }

    /// The one field that is among `keys`.
    pub fn one_of(&self, keys: &[&str]) -> Read<&Field<'a>> {
        let mut present = self.fields.iter().filter(|field| keys.contains(&field.key));
        match (present.next(), present.next()) {
            (Some(only), None) => Ok(only),
            (Some(first), Some(second)) => Err(second
                .origin
                .mistake(format!("`{}` cannot share an entry with `{}`", second.key, first.key))
                .cure("give each its own entry")),
            (None, _) => Err(self
                .origin
                .mistake("something is missing")
                .cure(format!("add one of {}", keys.join(", ")))),
        }
    }
}
