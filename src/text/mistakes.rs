//! Gathers all the mistakes of a file, and keeps out those that only follow from another.
//!
//! A value that cannot be read is noted here, and its reader gets a stand-in, so that it can go
//! on. What is built from a stand-in is a draft: it serves to find more mistakes, and never runs.

use std::cell::RefCell;
use std::collections::{BTreeSet, HashMap, HashSet};

use super::source::Mistake;
use super::yaml::{Node, Value};

/// Each suggestion compares a word with every known name.
const MOST_SUGGESTIONS: usize = 200;

#[derive(Default)]
pub struct Mistakes(RefCell<State>);

#[derive(Default)]
struct State {
    noted: Vec<Mistake>,
    /// A mistake has been found, here or in a text that was read before.
    has_failed: bool,
    /// The key paths of the values that could not be read. Nothing more is said about them.
    spoilt: BTreeSet<String>,
    stand_ins: usize,
    /// Names that a part which could not be read may have been meant to declare.
    excused: HashSet<String>,
    excuses_all: bool,
    /// By key path and name, since each case of a trial meets the same unknown names again.
    suggested: HashMap<(String, String), Mistake>,
}

impl Mistakes {
    /// Makes ready for the next text. Excused names stay, since a trial uses those of its rig.
    pub fn take(&self) -> Vec<Mistake> {
        let state = &mut *self.0.borrow_mut();
        state.spoilt.clear();
        std::mem::take(&mut state.noted)
    }

    /// For when the file that declares the names cannot be read at all.
    pub fn excuse_all(&self) {
        let state = &mut *self.0.borrow_mut();
        (state.excuses_all, state.has_failed) = (true, true);
    }

    pub(super) fn note(&self, mistake: Mistake) {
        let state = &mut *self.0.borrow_mut();
        if !state.spoilt.contains(mistake.key_path()) {
            state.noted.push(mistake);
            state.has_failed = true;
        }
    }

    pub(super) fn spoil(&self, key_path: &str) {
        // A stand-in must never pass for the real value, even if its reader reported nothing.
        if !self.0.borrow().has_failed {
            self.note(Mistake::new(None, key_path, "this cannot be read"));
        }
        let state = &mut *self.0.borrow_mut();
        state.spoilt.insert(key_path.into());
        state.stand_ins += 1;
    }

    pub(super) fn is_spoilt(&self, key_path: &str) -> bool {
        self.0.borrow().spoilt.contains(key_path)
    }

    /// Neither this value nor any inside it is spoilt.
    pub(super) fn is_sound(&self, key_path: &str) -> bool {
        let spoilt = &self.0.borrow().spoilt;
        let is_spoilt_inside = |separator| {
            let prefix = format!("{key_path}{separator}");
            spoilt.range(prefix.clone()..).next().is_some_and(|path| path.starts_with(&prefix))
        };
        spoilt.is_empty()
            || !(spoilt.contains(key_path) || is_spoilt_inside('.') || is_spoilt_inside('['))
    }

    pub(super) fn stand_ins(&self) -> usize {
        self.0.borrow().stand_ins
    }

    pub(super) fn excuse(&self, name: &str) {
        self.0.borrow_mut().excused.insert(name.into());
    }

    /// Excuses all that may be a name in a part that is passed over.
    pub(super) fn excuse_within(&self, node: &Node) {
        match &node.value {
            Value::Text(text) => self.excuse(text),
            Value::List(items) => items.iter().for_each(|item| self.excuse_within(item)),
            Value::Map(entries) => {
                for entry in entries {
                    self.excuse(&entry.key);
                    if entry.key == "name" || !matches!(entry.node.value, Value::Text(_)) {
                        self.excuse_within(&entry.node);
                    }
                }
            }
            Value::Empty | Value::Tagged(_) => {}
        }
    }

    /// An excuse for `block` holds for `block.clear` too.
    pub(super) fn is_excused(&self, name: &str) -> bool {
        let state = self.0.borrow();
        let owner = name.split('.').next().unwrap_or(name);
        state.excuses_all || state.excused.contains(name) || state.excused.contains(owner)
    }

    /// What `suggest` makes, or `None` once too many have been made.
    pub(super) fn suggested(
        &self,
        key_path: &str,
        name: &str,
        suggest: impl FnOnce() -> Mistake,
    ) -> Option<Mistake> {
        let key = (key_path.to_owned(), name.to_owned());
        let (known, count) = {
            let suggested = &self.0.borrow().suggested;
            (suggested.get(&key).cloned(), suggested.len())
        };
        if known.is_some() || count >= MOST_SUGGESTIONS {
            return known;
        }
        let mistake = suggest();
        self.0.borrow_mut().suggested.insert(key, mistake.clone());
        Some(mistake)
    }
}
