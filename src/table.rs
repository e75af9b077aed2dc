//! The control table: derived from the layout, and held against it.
//!
//! Both jobs follow a train with the same `Walk`, so a derived table always passes the check.

pub mod check;
mod derive;
mod diamonds;
mod names;
pub mod print;
mod protect;
pub mod search;
pub mod survey;
mod walk;

pub use derive::{derive, no_route};

use crate::units::Length;

/// What each derived route holds beside its own path.
#[derive(Clone, Copy, Debug, Default)]
pub struct Protection {
    pub overlap: Option<Length>,
    pub flank: bool,
}

/// `a`, `b` and `c`, for a message.
fn in_words(names: &[impl AsRef<str>]) -> String {
    const MOST_LISTED: usize = 8;
    let mut words: Vec<_> =
        names.iter().take(MOST_LISTED).map(|name| format!("`{}`", name.as_ref())).collect();
    if names.len() > MOST_LISTED {
        words.push(format!("{} more", names.len() - MOST_LISTED));
    }
    match words.split_last() {
        Some((last, others @ [_, ..])) => format!("{} and {last}", others.join(", ")),
        _ => words.concat(),
    }
}
