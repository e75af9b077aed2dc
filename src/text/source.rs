//! A user's file as text, and what is wrong with it, shown in place.

use std::collections::HashSet;
use std::fs::File;
use std::io::Read;
use std::ops::Range;
use std::path::Path;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use unicode_normalization::UnicodeNormalization;

const MOST_BYTES: u64 = 4 << 20;
/// Of the mistakes in one file.
pub const MOST_SHOWN: usize = 50;

/// Bad input, ready to print: it names the file, the place and the cure.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct BadInput(pub String);

impl BadInput {
    pub fn new(message: impl std::fmt::Display) -> Self {
        Self(format!("error: {message}"))
    }

    /// Several, one after the other.
    pub fn all(errors: impl IntoIterator<Item = Self>) -> Self {
        let texts = errors.into_iter().map(|error| error.0).filter(|text| !text.is_empty());
        Self(texts.collect::<Vec<_>>().join("\n\n"))
    }

    pub fn unreadable(path: &Path, error: &std::io::Error) -> Self {
        let path = path.display();
        Self::new(format!("cannot read {path}: {error}; check the path and its permissions"))
    }
}

/// A mistake in a file, or a warning about it.
#[derive(Clone, Debug)]
pub struct Mistake(Box<Details>);

#[derive(Clone, Debug)]
struct Details {
    place: Option<Range<usize>>,
    key_path: String,
    message: String,
    cure: String,
}

impl Mistake {
    pub fn new(place: Option<Range<usize>>, key_path: &str, message: impl Into<String>) -> Self {
        let (key_path, message) = (key_path.into(), message.into());
        Self(Box::new(Details { place, key_path, message, cure: String::new() }))
    }

    pub fn cure(mut self, cure: impl Into<String>) -> Self {
        self.0.cure = cure.into();
        self
    }

    /// Cures a misspelt `word` with the nearest of `known`, or else lists them.
    pub fn suggest<'a>(self, word: &str, known: impl IntoIterator<Item = &'a str>) -> Self {
        self.cure(suggestion(word, known))
    }

    pub fn key_path(&self) -> &str {
        &self.0.key_path
    }

    pub fn place(&self) -> Option<Range<usize>> {
        self.0.place.clone()
    }

    /// Alike for a mistake that is met twice, as it is in an anchor that two entries use.
    pub fn identity(&self) -> (Option<Range<usize>>, String) {
        (self.place(), self.0.message.clone())
    }

    /// One line, for where there is no file to point into.
    pub fn brief(&self) -> String {
        let Details { key_path, message, cure, .. } = &*self.0;
        let path = if key_path.is_empty() { String::new() } else { format!("{key_path}: ") };
        let cure = if cure.is_empty() { String::new() } else { format!("; {cure}") };
        format!("{path}{message}{cure}")
    }
}

/// The one of `known` that `word` may be a misspelling of.
pub fn nearest<'a>(word: &str, known: &[&'a str]) -> Option<&'a str> {
    let word: String = word.to_lowercase().chars().take(100).collect();
    let distance = |name: &str| strsim::osa_distance(&word, &name.to_lowercase());
    let (edits, name) = known.iter().map(|&name| (distance(name), name)).min()?;
    (edits <= word.chars().count().div_ceil(3)).then_some(name)
}

pub fn suggestion<'a>(word: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    const MOST_LISTED: usize = 24;
    let known: Vec<&str> = known.into_iter().collect();
    match nearest(word, &known) {
        Some(name) => format!("did you mean `{name}`?"),
        None if known.is_empty() => "there are none; add one to the rig".into(),
        _ if known.len() > MOST_LISTED => {
            format!("use one of {}, …", known[..MOST_LISTED].join(", "))
        }
        _ => format!("use one of {}", known.join(", ")),
    }
}

/// A user's text with nothing in it that a terminal or a log would act on.
pub fn printable(text: &str) -> String {
    text.replace(char::is_control, " ")
}

/// The encoding that the first bytes of a file declare or betray, if it is a Unicode one.
pub fn marked_encoding(start: &[u8]) -> Option<&'static Encoding> {
    match start {
        [1..=255, 0, ..] => Some(UTF_16LE),
        [0, 1..=255, ..] => Some(UTF_16BE),
        _ => Encoding::for_bom(start).map(|(encoding, _)| encoding),
    }
}

/// UTF-8, even with a stray byte, unless nothing shows it to be; then what Windows calls ANSI.
pub fn unmarked_encoding(bytes: &[u8]) -> &'static Encoding {
    if bytes.is_ascii() || bytes.utf8_chunks().any(|chunk| !chunk.valid().is_ascii()) {
        UTF_8
    } else {
        WINDOWS_1252
    }
}

/// YAML forbids indenting with tabs. They become spaces where their width cannot matter.
fn untabbed(text: String) -> String {
    let lines =
        || text.lines().filter(|line| !matches!(line.trim().chars().next(), None | Some('#')));
    let depth = |line: &str| line.len() - line.trim_start_matches('\t').len();
    // One tab deeper than `- key:` is under that key or beside it, as the tab is wide or narrow.
    let is_ambiguous = |(above, line): (&str, &str)| {
        above.trim().starts_with('-')
            && above.trim().ends_with(':')
            && depth(line) == depth(above) + 1
    };
    if lines().any(|line| line.starts_with(' ')) || lines().zip(lines().skip(1)).any(is_ambiguous) {
        return text;
    }
    text.split_inclusive('\n').map(|line| "  ".repeat(depth(line)) + &line[depth(line)..]).collect()
}

#[derive(Clone, Debug)]
pub struct Source {
    pub path: String,
    pub text: String,
    /// Where each line begins.
    lines: Vec<usize>,
}

impl Source {
    pub fn new(path: &str, text: &str) -> Self {
        let text =
            text.replace("\r\n", "\n").replace('\r', "\n").replace(['\u{a0}', '\u{202f}'], " ");
        // An accent may be saved as a letter of its own, or as a mark after the plain one.
        let text = untabbed(if text.is_ascii() { text } else { text.nfc().collect() });
        let later_lines = text.match_indices('\n').map(|(at, _)| at + 1);
        let lines = [0].into_iter().chain(later_lines).collect();
        Self { path: path.into(), text, lines }
    }

    pub fn read(path: &Path) -> Result<Self, BadInput> {
        let mut bytes = Vec::new();
        File::open(path)
            .and_then(|file| file.take(MOST_BYTES + 1).read_to_end(&mut bytes))
            .map_err(|error| BadInput::unreadable(path, &error))?;
        let path = path.display().to_string();
        if bytes.len() as u64 > MOST_BYTES {
            let limit = MOST_BYTES >> 20;
            return Err(BadInput::new(format!(
                "{path} is over {limit} MiB; is it the right file?"
            )));
        }
        let encoding = marked_encoding(&bytes).unwrap_or_else(|| unmarked_encoding(&bytes));
        Ok(Self::new(&path, &encoding.decode(&bytes).0))
    }

    pub fn line_of(&self, place: Option<&Range<usize>>) -> usize {
        self.lines.partition_point(|&start| start <= place.map_or(0, |place| place.start))
    }

    pub fn error(&self, mistake: &Mistake) -> BadInput {
        BadInput(self.render(Level::ERROR, mistake))
    }

    /// Each mistake once, in the order of the file.
    pub fn errors(&self, mut mistakes: Vec<Mistake>) -> BadInput {
        let mut seen = HashSet::new();
        mistakes.retain(|mistake| seen.insert(mistake.identity()));
        mistakes.sort_by_key(|mistake| mistake.place().map(|place| place.start));
        let rest = (mistakes.len() > MOST_SHOWN).then(|| {
            BadInput(format!("note: {} has more mistakes than these {MOST_SHOWN}", self.path))
        });
        let shown = mistakes.iter().take(MOST_SHOWN).map(|mistake| self.error(mistake));
        BadInput::all(shown.chain(rest))
    }

    pub fn warning(&self, mistake: &Mistake) -> String {
        self.render(Level::WARNING, mistake)
    }

    fn render(&self, level: Level, mistake: &Mistake) -> String {
        let Details { place, key_path, message, cure } = &*mistake.0;
        let title = if key_path.is_empty() { message } else { &format!("{key_path}: {message}") };
        let place = place.clone().unwrap_or(0..0);
        // The renderer reads all that it is given, so it gets only the lines around the place.
        let first = self.line_of(Some(&place)).saturating_sub(1).max(1);
        let after = self.lines.get(self.line_of(Some(&(place.end..place.end))) + 1);
        let (from, to) = (self.lines[first - 1], after.copied().unwrap_or(self.text.len()));
        let marked = AnnotationKind::Primary.span(place.start - from..place.end - from);
        let snippet = Snippet::source(&self.text[from..to]).line_start(first).path(&self.path);
        let mut group =
            Group::with_title(level.primary_title(title)).element(snippet.annotation(marked));
        if !cure.is_empty() {
            group = group.element(Level::HELP.message(cure));
        }
        Renderer::plain().render(&[group])
    }
}
