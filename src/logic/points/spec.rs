//! The keys of `points`.

use crate::logic::kit::*;
use crate::logic::occupancy::{Occupancy, section_named};

pub const POINTS: Family = Family {
    noun: "set of points",
    signals: &[
        ("normal", Sense::Permissive),
        ("reverse", Sense::Permissive),
        ("drive_normal", Sense::Neutral),
        ("drive_reverse", Sense::Neutral),
        ("fault", Sense::Restrictive),
    ],
};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Lie {
    Normal,
    Reverse,
}

/// Each pair is by `Lie`.
#[derive(Clone, Debug)]
pub struct Points {
    pub name: String,
    pub origin: Origin,
    /// Each asks for its lie when it comes true. With a lever, one is the opposite of the other.
    pub requests: [Condition; 2],
    pub detected: [Condition; 2],
    pub lock: Option<Condition>,
    pub acknowledge: Option<Condition>,
    pub throw_time: Span,
    /// Detection that is lost under lock is a fault, and the points are not driven back.
    pub cuts_under_lock: bool,
    pub lies: [SignalId; 2],
    pub drives: [SignalId; 2],
    pub fault: SignalId,
    /// The section that they lie in.
    pub section: Option<String>,
    pub wires: Wires,
}

/// The internal signals that join points to their section and their routes.
#[derive(Clone, Copy, Debug, Default)]
pub struct Wires {
    pub section: Option<Occupancy>,
    /// True for a time after a start, in a rig with routes.
    pub starting: Option<SignalId>,
    /// By lie: some route holds them so.
    pub held: [Option<SignalId>; 2],
    /// By lie: a route that is set needs them so.
    pub wanted: [Option<SignalId>; 2],
    /// They show whether anything but a route keeps them from moving.
    pub movable: Option<SignalId>,
}

impl Lie {
    pub const WORDS: [(&str, Self); 2] = [("normal", Self::Normal), ("reverse", Self::Reverse)];

    pub fn word(self) -> &'static str {
        Self::WORDS[self as usize].0
    }
}

impl Points {
    pub(super) fn read_one(field: &Field, signals: &Signals) -> Read<Self> {
        let table = field.table(&[
            "request_reverse",
            "request_normal",
            "lost_under_lock",
            "normal",
            "reverse",
            "lock",
            "section",
            "throw_time",
            "acknowledge",
        ])?;
        let needed = |key| signals.condition(table.need(key)?);
        let detected = [needed("normal")?, needed("reverse")?];
        if detected[0] == detected[1] {
            let same = table.need("reverse")?.mistake("this is the detection of `normal` too");
            field.report(same.cure("give each position its own contact"))?;
        }
        let has_no_lever =
            ["request_reverse", "request_normal"].iter().all(|key| table.get(key).is_none());
        let requests = if has_no_lever && table.get("section").is_some() {
            [Condition::Always(false), Condition::Always(false)]
        } else {
            requests(&table, signals)?
        };
        let [normal, reverse, drive_normal, drive_reverse, fault] = signals.of(field.key, &POINTS);
        Ok(Self {
            name: field.key.into(),
            origin: field.origin.clone(),
            requests,
            cuts_under_lock: table.or("lost_under_lock", false, |word| {
                word.keyword(&[("drive-back", false), ("cut", true)])
            })?,
            detected,
            lock: signals.optional(&table, "lock")?,
            acknowledge: signals.optional(&table, "acknowledge")?,
            throw_time: table.or("throw_time", Span::secs(6), Field::positive)?,
            lies: [normal, reverse],
            drives: [drive_normal, drive_reverse],
            fault,
            section: table.maybe("section", |name| section_named(name, signals))?,
            wires: Wires::default(),
        })
    }
}

fn requests(table: &Table, signals: &Signals) -> Read<[Condition; 2]> {
    let to_reverse = signals.condition(table.need("request_reverse")?)?;
    let lever_back = Condition::Not(Box::new(to_reverse.clone()));
    let to_normal = signals.optional(table, "request_normal")?.unwrap_or(lever_back);
    if to_normal == to_reverse {
        let same = table.need("request_normal")?.mistake("this is `request_reverse` too");
        table.field().report(same.cure("give each position its own button"))?;
    }
    Ok([to_normal, to_reverse])
}
