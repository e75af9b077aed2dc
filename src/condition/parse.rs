//! A condition from its text. Comparisons bind tightest, then `not`, `and`, `or`.

use std::cmp::Ordering::{Equal, Greater, Less};

use super::{Comparison, Condition, Term};
use crate::signal::{Sense, Signals, is_name_char};

const DEEPEST: usize = 64;

const COMPARISONS: [(&str, Comparison); 6] = [
    ("==", Comparison(&[Equal])),
    ("!=", Comparison(&[Less, Greater])),
    ("<=", Comparison(&[Less, Equal])),
    (">=", Comparison(&[Greater, Equal])),
    ("<", Comparison(&[Less])),
    (">", Comparison(&[Greater])),
];

impl Comparison {
    pub(super) fn symbol(self) -> &'static str {
        COMPARISONS.iter().find(|known| known.1 == self).map_or("", |known| known.0)
    }
}

#[cfg(test)]
pub fn parse(text: &str, signals: &Signals) -> Result<Condition, String> {
    let (parsed, unknown) = with_unknown_names(text, signals);
    unknown.first().map_or(Ok(()), |name| signals.find(name).map(drop)).and(parsed)
}

/// The condition counts only if no name is unknown. The error says how to mend the text.
pub fn with_unknown_names<'a>(
    text: &'a str,
    signals: &'a Signals,
) -> (Result<Condition, String>, Vec<&'a str>) {
    let mut parser = Parser { rest: text, signals, unknown: Vec::new() };
    let parsed = parser.any(0).and_then(|condition| match parser.peek() {
        "" => Ok(condition),
        token => Err(unexpected(token, "`and` or `or`")),
    });
    (parsed, parser.unknown)
}

fn unexpected(token: &str, wanted: &str) -> String {
    let meant = match token {
        "" => return format!("the condition ends too early: add {wanted}"),
        "!" | "~" => "not",
        "&" => "and",
        "|" => "or",
        "=" => "==",
        _ => return format!("`{token}` is out of place: expected {wanted}"),
    };
    format!("`{token}` means nothing in a condition; did you mean `{meant}`?")
}

struct Parser<'a> {
    rest: &'a str,
    signals: &'a Signals,
    unknown: Vec<&'a str>,
}

impl<'a> Parser<'a> {
    /// The next token, or nothing at the end.
    fn peek(&mut self) -> &'a str {
        self.rest = self.rest.trim_start();
        let word = self.rest.find(|c| !is_name_char(c) && c != '.').unwrap_or(self.rest.len());
        let comparison = COMPARISONS.iter().find(|known| self.rest.starts_with(known.0));
        let length = match comparison {
            Some((symbol, _)) => symbol.len(),
            None if word > 0 => word,
            None => self.rest.chars().next().map_or(0, char::len_utf8),
        };
        &self.rest[..length]
    }

    fn eat(&mut self, wanted: &str) -> bool {
        let token = self.peek();
        let found = token.eq_ignore_ascii_case(wanted);
        if found {
            self.rest = &self.rest[token.len()..];
        }
        found
    }

    fn any(&mut self, depth: usize) -> Result<Condition, String> {
        self.joined("or", Condition::Any, |parser| {
            parser.joined("and", Condition::All, |parser| parser.single(depth))
        })
    }

    fn joined(
        &mut self,
        word: &str,
        join: fn(Vec<Condition>) -> Condition,
        part: impl Fn(&mut Self) -> Result<Condition, String>,
    ) -> Result<Condition, String> {
        let mut parts = vec![part(self)?];
        while self.eat(word) {
            parts.push(part(self)?);
        }
        Ok(if parts.len() == 1 { parts.remove(0) } else { join(parts) })
    }

    fn single(&mut self, depth: usize) -> Result<Condition, String> {
        if depth > DEEPEST {
            return Err(format!("this nests deeper than {DEEPEST}: move a part into a relay"));
        }
        if self.eat("not") {
            return Ok(Condition::Not(Box::new(self.single(depth + 1)?)));
        }
        if self.eat("(") {
            let inner = self.any(depth + 1)?;
            return if self.eat(")") { Ok(inner) } else { Err(unexpected(self.peek(), "`)`")) };
        }
        for (word, value) in [("true", true), ("false", false)] {
            if self.eat(word) {
                return Ok(Condition::Always(value));
            }
        }
        let written = self.peek();
        let left = self.term()?;
        match (COMPARISONS.iter().find(|known| self.eat(known.0)), left) {
            (Some(&(_, comparison)), _) => Ok(Condition::Compare(left, comparison, self.term()?)),
            (None, Term::Signal(signal)) if self.signals[signal].sense != Sense::Number => {
                Ok(Condition::Flag(signal))
            }
            (None, _) if self.unknown.last() == Some(&written) => Ok(Condition::Always(false)),
            (None, _) if self.peek() == "=" => Err(unexpected("=", "")),
            (None, _) => Err(format!("`{written}` is a number: compare it, as in `{written} > 0`")),
        }
    }

    fn term(&mut self) -> Result<Term, String> {
        let token = self.peek();
        self.rest = &self.rest[token.len()..];
        if token.starts_with(|c: char| c.is_ascii_digit() || c == '-' || c == '.') {
            let number = token.parse().ok().filter(|number: &f64| number.is_finite());
            number
                .map(Term::Number)
                .ok_or_else(|| format!("`{token}` is no number: write digits only, with no unit"))
        } else if token.starts_with(is_name_char) && !["and", "or"].contains(&token) {
            Ok(self.signals.id(token).map(Term::Signal).unwrap_or_else(|| {
                self.unknown.push(token);
                Term::Number(0.0)
            }))
        } else {
            Err(unexpected(token, "a signal or a number"))
        }
    }
}
