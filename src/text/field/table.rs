//! A map whose keys are all known.

use std::cell::OnceCell;

use super::{Field, Origin, Read};
use crate::text::source::{Mistake, nearest};
use crate::text::yaml::Value;

pub struct Table<'a> {
    whole: Field<'a>,
    fields: Vec<Field<'a>>,
    /// It has an unknown key that is like no known one. That may be any key which seems missing.
    has_stray_key: bool,
    /// Stands in for each key that is needed and missing.
    absent: OnceCell<Field<'a>>,
}

impl<'a> Field<'a> {
    pub fn table(&self, keys: &[&'a str]) -> Read<Table<'a>> {
        if matches!(self.node.value, Value::Text(_) | Value::List(_)) {
            let cure = format!("write {{KEY: VALUE}}, with keys among {}", keys.join(", "));
            self.pass_over();
            return self.stand_in(self.expected("a map").cure(cure), Table::of(self, Vec::new()));
        }
        let mut table = Table::of(self, self.entries()?);
        if table.fields.iter().any(|field| !keys.contains(&field.key)) {
            table.sort_out_unknown_keys(keys)?;
        }
        Ok(table)
    }

    /// A table, for which a single value is short for `{main: value}`.
    pub fn table_or(&self, main: &'a str, keys: &[&'a str]) -> Read<Table<'a>> {
        match self.node.value {
            Value::Text(_) => Ok(Table::of(self, vec![Self { key: main, ..self.clone() }])),
            _ => self.table(keys),
        }
    }
}

impl<'a> Table<'a> {
    fn of(whole: &Field<'a>, fields: Vec<Field<'a>>) -> Self {
        Self { whole: whole.clone(), fields, has_stray_key: false, absent: OnceCell::new() }
    }

    /// Reports each. A misspelt key is then read as the one that was meant, and others are dropped.
    fn sort_out_unknown_keys(&mut self, keys: &[&'a str]) -> Read<()> {
        let written = std::mem::take(&mut self.fields);
        let mut taken: Vec<&str> =
            written.iter().map(|field| field.key).filter(|key| keys.contains(key)).collect();
        for field in written {
            let key = field.key;
            if keys.contains(&key) {
                self.fields.push(field);
                continue;
            }
            let unknown = field.unknown_key();
            let is_decimals = key.starts_with(|c: char| c.is_ascii_digit());
            let (unknown, meant) = if key.contains(':') {
                (unknown.cure("put a space after the colon"), None)
            } else if is_decimals {
                (unknown.cure("inside { } a comma ends the value: write a decimal point"), None)
            } else {
                (unknown.suggest(key, keys.iter().copied()), nearest(key, keys))
            };
            field.stand_in(unknown, ())?;
            if let Some(cut_short) = self.fields.last().filter(|_| is_decimals) {
                cut_short.spoil();
            }
            if let Some(meant) = meant.filter(|meant| !taken.contains(meant)) {
                taken.push(meant);
                self.fields.push(Field { key: meant, ..field });
            } else {
                self.has_stray_key |= meant.is_none();
                field.excuse(key);
                field.pass_over();
            }
        }
        Ok(())
    }

    pub fn mistake(&self, message: impl Into<String>) -> Mistake {
        self.whole.origin.mistake(message)
    }

    /// Whether these keys have been read as the user meant them, or were left out on purpose.
    pub fn are_sound(&self, keys: &[&str]) -> bool {
        let Some(mistakes) = self.whole.mistakes else { return true };
        let is_sound = |key: &&str| match self.get(key) {
            Some(field) => field.is_sound(),
            None => !self.has_stray_key && !mistakes.is_spoilt(&self.whole.path_to(key)),
        };
        !mistakes.is_spoilt(&self.whole.origin.key_path) && keys.iter().all(is_sound)
    }

    /// Reports that the values of `keys` do not go together, unless one of them is a stand-in.
    pub fn refuse(&self, keys: &[&str], mistake: Mistake) -> Read<()> {
        if self.are_sound(keys) { self.whole.report(mistake) } else { Ok(()) }
    }

    /// The value that it was read from.
    pub fn field(&self) -> &Field<'a> {
        &self.whole
    }

    pub fn get(&self, key: &str) -> Option<&Field<'a>> {
        self.fields.iter().find(|field| field.key == key)
    }

    pub fn need(&self, key: &str) -> Read<&Field<'a>> {
        if let Some(field) = self.get(key) {
            return Ok(field);
        }
        let missing = self.mistake(format!("`{key}` is missing")).cure(format!("add `{key}: …`"));
        self.refuse(&[key], missing)?;
        let origin = Origin { key_path: self.whole.path_to(key), ..self.whole.origin.clone() };
        let absent = Field { key: "", origin, ..self.whole.blank() };
        absent.spoil();
        Ok(self.absent.get_or_init(|| absent))
    }

    pub fn maybe<T>(&self, key: &str, read: impl FnOnce(&Field<'a>) -> Read<T>) -> Read<Option<T>> {
        self.get(key).map_or(Ok(None), |field| field.attempt(read))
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

    /// Reads each of the named entries under `key`. Others find them by index, so none is left
    /// out: an entry that cannot be read is reported, and a blank one is read in its place.
    pub fn each<T>(&self, key: &str, read: impl FnMut(&Field<'a>) -> Read<T>) -> Read<Vec<T>> {
        self.each_that(key, |_| true, read)
    }

    /// The same for only some of the entries.
    pub fn each_that<T>(
        &self,
        key: &str,
        is_wanted: impl Fn(&Field<'a>) -> bool,
        mut read: impl FnMut(&Field<'a>) -> Read<T>,
    ) -> Read<Vec<T>> {
        let entry = |field: &Field<'a>| match field.attempt(&mut read)? {
            Some(value) => Ok(Ok(value)),
            None => Ok(read(&field.blank())),
        };
        let mut fields = self.named(key)?;
        fields.retain(is_wanted);
        let entries: Vec<Read<T>> = fields.iter().map(entry).collect::<Read<_>>()?;
        entries.into_iter().collect()
    }

    /// The one field that is among `keys`.
    pub fn one_of(&self, keys: &[&str]) -> Read<&Field<'a>> {
        let mut present = self.fields.iter().filter(|field| keys.contains(&field.key));
        let Some(first) = present.next() else {
            let cure = format!("add one of {}", keys.join(", "));
            let missing = self.mistake("something is missing").cure(cure);
            self.refuse(keys, missing.clone())?;
            self.whole.spoil();
            return Err(missing);
        };
        for other in present {
            let both = format!("`{}` cannot share an entry with `{}`", other.key, first.key);
            let both = other.origin.mistake(both).cure("give each its own entry");
            self.refuse(&[first.key, other.key], both)?;
        }
        Ok(first)
    }
}
