//! One step of a trial.

use std::ops::Range;

use crate::action::{Action, PRESS_TIME};
use crate::condition::Condition;
use crate::rig::Rig;
use crate::scheme::command::Command;
use crate::signal::{InputId, Sense};
use crate::text::field::{Field, Read};
use crate::units::Span;

const MEASURING_LIMIT: Span = Span::secs(600);

#[derive(Clone, Debug)]
pub struct Step {
    /// As it was written.
    pub text: String,
    pub place: Option<Range<usize>>,
    pub kind: Kind,
}

#[derive(Clone, Debug)]
pub enum Kind {
    Act(Action),
    Press {
        input: InputId,
        held: Span,
        times: u32,
    },
    Wait(Span),
    /// Until each has left, or stands for good.
    WaitForTrains,
    Expect {
        that: Claim,
        within: Span,
        holds_for: Span,
    },
    Measure(Measure),
    Command {
        command: Command,
        refused: bool,
    },
    Compare(Compare),
    Ask(String),
}

/// A condition, with its words.
#[derive(Clone, Debug)]
pub struct Claim {
    pub text: String,
    pub condition: Condition,
    /// Whether the rig is also to be in the safe state, or out of it.
    pub safe_state: Option<bool>,
}

#[derive(Clone, Debug)]
pub struct Measure {
    pub name: String,
    pub from: Option<Claim>,
    pub to: Claim,
    pub at_least: Option<Span>,
    pub at_most: Option<Span>,
    pub times: u32,
    /// How long to wait for each of the two.
    pub within: Span,
}

#[derive(Clone, Debug)]
pub struct Compare {
    pub input: InputId,
    pub follows: Claim,
    pub tolerance: Span,
    /// The value that lets trains move.
    pub permissive: bool,
    pub allow_safe_side: bool,
}

const OWN_KEYS: &[&str] = &["wait", "expect", "measure", "command", "compare", "ask"];

impl Step {
    pub fn read(item: &Field, rig: &Rig) -> Read<Self> {
        let keys = [OWN_KEYS, Action::KEYS].concat();
        if item.is_map()
            && let [only] = &item.entries()?[..]
            && Command::verbs().contains(&only.key)
        {
            let bare = only.origin.mistake(format!("`{}` is a command, not a step", only.key));
            return Err(bare.cure(format!("write `command: {} …`", only.key)));
        }
        let field = item.table(&keys)?.one_of(&keys)?.clone();
        let kind = match field.key {
            "press" => {
                let table = field.table_or("input", &["input", "for", "times"])?;
                Kind::Press {
                    input: rig.signals.input(table.need("input")?)?,
                    held: table.or("for", PRESS_TIME, Field::positive)?,
                    times: table.or("times", 1, |times| times.whole(1..=10_000_000))?,
                }
            }
            "wait" if field.text()?.eq_ignore_ascii_case("trains") => Kind::WaitForTrains,
            "wait" if field.text()?.starts_with(char::is_alphabetic) => {
                return Err(field
                    .mistake("this is no time")
                    .cure("write one like 5s, or `trains`"));
            }
            "wait" => Kind::Wait(field.quantity()?),
            "expect" => expect(&field, rig)?,
            "measure" => Kind::Measure(Measure::read(&field, rig)?),
            "command" => command(&field, rig)?,
            "compare" => Kind::Compare(Compare::read(&field, rig)?),
            "ask" => Kind::Ask(field.text()?.into()),
            _ => Kind::Act(Action::read(&field, rig, &rig.layout)?),
        };
        Ok(Self {
            text: format!("{}: {}", field.key, field.node()),
            place: field.origin.place,
            kind,
        })
    }
}

impl Claim {
    fn read(field: &Field, rig: &Rig) -> Read<Self> {
        Ok(Self {
            text: field.text()?.into(),
            condition: rig.signals.condition(field)?,
            safe_state: None,
        })
    }
}

fn expect(field: &Field, rig: &Rig) -> Read<Kind> {
    let table = field.table_or("that", &["that", "safe_state", "within", "for"])?;
    let always =
        Claim { text: String::new(), condition: Condition::Always(true), safe_state: None };
    let mut that = table.or("that", always, |that| Claim::read(that, rig))?;
    that.safe_state = table.maybe("safe_state", Field::flag)?;
    match that.safe_state {
        Some(safe) => {
            that.text += &format!(
                "{}{} safe state",
                if that.text.is_empty() { "" } else { " and " },
                if safe { "the" } else { "no" }
            )
        }
        None => _ = table.need("that")?,
    }
    let span = |key| table.or(key, Span::ZERO, Field::quantity);
    Ok(Kind::Expect { that, within: span("within")?, holds_for: span("for")? })
}

fn command(field: &Field, rig: &Rig) -> Read<Kind> {
    let table = field.table_or("do", &["do", "refused"])?;
    let words = table.need("do")?;
    let (verb, target) = words
        .text()?
        .split_once(' ')
        .map_or((words.text()?, None), |(verb, target)| (verb, Some(target.trim())));
    let refused = table.or("refused", false, Field::flag)?;
    let verb = verb.to_lowercase();
    let is_excused = Command::verbs().contains(&verb.as_str())
        && target.is_some_and(|name| words.is_excused(name));
    let command = match Command::parse(rig, &verb, target) {
        Ok(command) => command,
        Err(_) if is_excused => words.quiet_stand_in(Command::Stop),
        Err(why) => words.stand_in(words.mistake(why), Command::Stop)?,
    };
    Ok(Kind::Command { command, refused })
}

impl Measure {
    fn read(field: &Field, rig: &Rig) -> Read<Self> {
        let table =
            field.table(&["name", "from", "to", "at_least", "at_most", "within", "times"])?;
        let (at_least, at_most) =
            (table.maybe("at_least", Field::quantity)?, table.maybe("at_most", Field::quantity)?);
        if at_most.is_some() && at_least > at_most {
            let swapped = field.mistake("`at_least` is more than `at_most`").cure("swap them");
            table.refuse(&["at_least", "at_most"], swapped)?;
        }
        if let (Some(times), None) = (table.get("times"), table.get("from")) {
            let unbegun = times.mistake("nothing says when each time begins").cure("add `from`");
            table.refuse(&["from"], unbegun)?;
        }
        let usual_limit = at_most.max(at_least).unwrap_or_default() + MEASURING_LIMIT;
        Ok(Self {
            name: table.get("name").unwrap_or(table.need("to")?).text()?.into(),
            from: table.maybe("from", |from| Claim::read(from, rig))?,
            to: Claim::read(table.need("to")?, rig)?,
            times: table.or("times", 1, |times| times.whole(1..=10_000))?,
            at_least,
            at_most,
            within: table.or("within", usual_limit, Field::positive)?,
        })
    }
}

impl Compare {
    fn read(field: &Field, rig: &Rig) -> Read<Self> {
        let table = field.table(&["input", "follows", "tolerance", "permissive", "allow"])?;
        let follows = Claim::read(table.need("follows")?, rig)?;
        let permissive = match (table.maybe("permissive", Field::flag)?, &follows.condition) {
            (Some(said), _) => said,
            (None, &Condition::Flag(signal)) if rig.signals[signal].sense != Sense::Neutral => {
                rig.signals[signal].sense == Sense::Permissive
            }
            (None, _) => {
                let unknown = field.mistake(format!(
                    "it is not known which side of `{}` is the safe one",
                    follows.text
                ));
                let unknown = unknown.cure(
                    "add `permissive: true` if true lets trains move, or else `permissive: false`",
                );
                table.refuse(&["follows", "permissive"], unknown).map(|()| false)?
            }
        };
        Ok(Self {
            input: rig.signals.input(table.need("input")?)?,
            follows,
            tolerance: table.need("tolerance")?.quantity()?,
            permissive,
            allow_safe_side: table.or("allow", false, |allow| {
                allow.keyword(&[("none", false), ("safe-side", true)])
            })?,
        })
    }
}
