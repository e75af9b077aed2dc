//! YAML text to a tree that remembers where each node was written.
//!
//! serde_yaml is no longer maintained, so this module alone names it. It offers no positions,
//! but it lends out slices of the source, and a slice's address is its position.

use std::cell::Cell;
use std::collections::HashSet;
use std::fmt;
use std::ops::Range;

use serde::de::{self, DeserializeSeed, EnumAccess, MapAccess, SeqAccess, Visitor};

use super::source::Mistake;

/// With aliases expanded. A rig of a thousand sections has some 30,000.
const MOST_NODES: usize = 1_000_000;
const DEEPEST: usize = 128;
const MOST_TEXT: usize = 64 << 20;

#[derive(Clone, Debug)]
pub struct Node {
    pub value: Value,
    /// Bytes of the source; `None` where serde_yaml lends nothing, as for a number.
    pub place: Option<Range<usize>>,
}

#[derive(Clone, Debug)]
pub enum Value {
    Empty,
    Text(String),
    List(Vec<Node>),
    /// In the order written, repeated keys included.
    Map(Vec<Entry>),
    /// `!name`, which YAML reads as a tag.
    Tagged(String),
}

#[derive(Clone, Debug)]
pub struct Entry {
    pub key: String,
    pub place: Option<Range<usize>>,
    pub node: Node,
}

impl Node {
    pub fn text(text: impl Into<String>) -> Self {
        Self { value: Value::Text(text.into()), place: None }
    }

    /// A copy with each key and single value put through `edit`.
    pub fn edited(&self, edit: &impl Fn(&str) -> String) -> Self {
        let value = match &self.value {
            Value::Text(text) => Value::Text(edit(text)),
            Value::List(items) => Value::List(items.iter().map(|item| item.edited(edit)).collect()),
            Value::Map(entries) => {
                let entry = |entry: &Entry| Entry {
                    key: edit(&entry.key),
                    place: entry.place.clone(),
                    node: entry.node.edited(edit),
                };
                Value::Map(entries.iter().map(entry).collect())
            }
            other => other.clone(),
        };
        Self { value, place: self.place.clone() }
    }
}

/// On one line, and so that it reads back the same.
impl fmt::Display for Node {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match &self.value {
            Value::Empty => f.write_str("null"),
            Value::Tagged(tag) => write!(f, "!{tag} null"),
            Value::Text(text) => {
                let is_plain = text.starts_with(|c: char| c.is_alphanumeric() || "(/.".contains(c))
                    && text.chars().all(|c| c.is_alphanumeric() || " _-./()<>=!%".contains(c))
                    && !text.ends_with(' ')
                    && !text.eq_ignore_ascii_case("null");
                if is_plain {
                    f.write_str(text)
                } else {
                    write!(f, "{}", serde_json::Value::from(text.as_str()))
                }
            }
            Value::List(items) => {
                write!(f, "[{}]", items.iter().map(Self::to_string).collect::<Vec<_>>().join(", "))
            }
            Value::Map(entries) => {
                let entries = entries
                    .iter()
                    .map(|entry| format!("{}: {}", Self::text(&entry.key), entry.node));
                write!(f, "{{{}}}", entries.collect::<Vec<_>>().join(", "))
            }
        }
    }
}

pub fn parse(text: &str) -> Result<Node, Mistake> {
    if let Some(at) =
        [true, false].into_iter().find_map(|heeding_quotes| too_deep(text, heeding_quotes))
    {
        return Err(Mistake::new(
            Some(at..at),
            "",
            format!("brackets are nested over {DEEPEST} deep"),
        )
        .cure("nest less deeply"));
    }
    let (nodes, bytes) = (Cell::new(0), Cell::new(0));
    let builder = Builder { text, nodes: &nodes, bytes: &bytes };
    builder.deserialize(serde_yaml::Deserializer::from_str(text)).map_err(|error| {
        let place = error.location().map(|at| offset_of(text, at.line(), at.column()));
        let line = error.location().and_then(|at| text.lines().nth(at.line().saturating_sub(1)));
        let message = format!("this is not valid YAML: {error}");
        let cure = syntax_cure(&message, line.unwrap_or_default());
        Mistake::new(place.map(|at| at..at), "", message).cure(cure)
    })
}

/// serde_yaml has this limit too, but takes time by the square of the depth before it applies it.
fn too_deep(text: &str, heeding_quotes: bool) -> Option<usize> {
    let (mut depth, mut closer) = (0usize, None);
    text.bytes().position(|byte| {
        match (byte, closer) {
            (_, Some(wanted)) => closer = Some(wanted).filter(|_| byte != wanted && byte != b'\n'),
            (b'"' | b'\'', _) if heeding_quotes => closer = Some(byte),
            (b'#', _) if heeding_quotes => closer = Some(b'\n'),
            (b'[' | b'{', _) => depth += 1,
            (b']' | b'}', _) => depth = depth.saturating_sub(1),
            _ => {}
        }
        depth > DEEPEST
    })
}

fn syntax_cure(message: &str, line: &str) -> &'static str {
    if line.starts_with("```") {
        "remove the lines of backticks that came with it from a page"
    } else if line.contains('\t') {
        "indent with spaces: no tabs can be read in a file that has both, or that has a line just \
         one tab deeper than `- key:`"
    } else if line.contains('!') && !line.contains("!=") {
        "write `not x` for a negation; in YAML `!` begins a tag"
    } else if message.contains("more than one document") {
        "keep one document to a file: remove the second `---`"
    } else if message.contains("limit exceeded") {
        "nest less deeply, and use fewer aliases inside aliases"
    } else {
        "check the indentation and the brackets, and put text that holds `:` or `#` in quotes"
    }
}

fn offset_of(text: &str, line: usize, column: usize) -> usize {
    let start: usize = text.split_inclusive('\n').take(line.saturating_sub(1)).map(str::len).sum();
    let within = text[start..].char_indices().nth(column.saturating_sub(1));
    within.map_or(text.len(), |(offset, _)| start + offset)
}

#[derive(Clone, Copy)]
struct Builder<'a> {
    text: &'a str,
    nodes: &'a Cell<usize>,
    bytes: &'a Cell<usize>,
}

impl Builder<'_> {
    fn node<E: de::Error>(self, value: Value, place: Option<Range<usize>>) -> Result<Node, E> {
        self.nodes.set(self.nodes.get() + 1);
        if let Value::Text(text) = &value {
            self.bytes.set(self.bytes.get() + text.len());
        }
        if self.nodes.get() > MOST_NODES || self.bytes.get() > MOST_TEXT {
            return Err(E::custom("size limit exceeded, counting what aliases repeat"));
        }
        Ok(Node { value, place })
    }

    fn scalar<E: de::Error>(self, value: impl ToString) -> Result<Node, E> {
        self.node(Value::Text(value.to_string()), None)
    }
}

impl<'de> DeserializeSeed<'de> for Builder<'_> {
    type Value = Node;
    fn deserialize<D: de::Deserializer<'de>>(self, from: D) -> Result<Node, D::Error> {
        from.deserialize_any(self)
    }
}

macro_rules! visit_scalars {
    ($($method:ident: $type:ty),*) => {$(
        fn $method<E: de::Error>(self, value: $type) -> Result<Node, E> {
            self.scalar(value)
        }
    )*};
}

impl<'de> Visitor<'de> for Builder<'_> {
    type Value = Node;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("any YAML")
    }

    visit_scalars!(visit_bool: bool, visit_i64: i64, visit_u64: u64, visit_f64: f64);
    visit_scalars!(visit_i128: i128, visit_u128: u128, visit_str: &str);

    fn visit_borrowed_str<E: de::Error>(self, slice: &'de str) -> Result<Node, E> {
        let start = (slice.as_ptr() as usize).checked_sub(self.text.as_ptr() as usize);
        let place = start.map(|start| start..start + slice.len());
        self.node(Value::Text(slice.into()), place.filter(|at| self.text.get(at.clone()).is_some()))
    }

    fn visit_unit<E: de::Error>(self) -> Result<Node, E> {
        self.node(Value::Empty, None)
    }

    fn visit_none<E: de::Error>(self) -> Result<Node, E> {
        self.visit_unit()
    }

    fn visit_enum<A: EnumAccess<'de>>(self, tagged: A) -> Result<Node, A::Error> {
        let (tag, content) = tagged.variant::<String>()?;
        de::VariantAccess::newtype_variant_seed(content, self)?;
        self.node(Value::Tagged(tag), None)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<Node, A::Error> {
        let mut items: Vec<Node> = Vec::new();
        while let Some(item) = list.next_element_seed(self)? {
            items.push(item);
        }
        let place = items.first().and_then(|item| item.place.clone());
        self.node(Value::List(items), place)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Node, A::Error> {
        let (mut entries, mut inherited) = (Vec::new(), Vec::new());
        while let Some((key, node)) = map.next_entry_seed(self, self)? {
            match key.value {
                Value::Text(text) if text == "<<" => inherit(node, &mut inherited)?,
                Value::Text(text) => entries.push(Entry { key: text, place: key.place, node }),
                _ => return Err(de::Error::custom("a key must be plain text")),
            }
        }
        if !inherited.is_empty() {
            let mut seen: HashSet<String> = entries.iter().map(|own| own.key.clone()).collect();
            entries.extend(inherited.into_iter().filter(|entry| seen.insert(entry.key.clone())));
        }
        let place = entries.first().and_then(|entry| entry.place.clone());
        self.node(Value::Map(entries), place)
    }
}

fn inherit<E: de::Error>(from: Node, entries: &mut Vec<Entry>) -> Result<(), E> {
    match from.value {
        Value::Map(more) => entries.extend(more),
        Value::List(maps) => maps.into_iter().try_for_each(|map| inherit(map, entries))?,
        _ => return Err(E::custom("`<<` takes a map, or a list of maps")),
    }
    Ok(())
}
