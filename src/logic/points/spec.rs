//! The keys of `points`.

use crate::logic::kit::*;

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
}

impl Lie {
    pub const WORDS: [(&str, Self); 2] = [("normal", Self::Normal), ("reverse", Self::Reverse)];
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
            "throw_time",
            "acknowledge",
        ])?;
        let needed = |key| signals.condition(table.need(key)?);
        let detected = [needed("normal")?, needed("reverse")?];
        if detected[0] == detected[1] {
            let same = table.need("reverse")?.mistake("this is the detection of `normal` too");
            field.report(same.cure("give each position its own contact"))?;
        }
        let to_reverse = needed("request_reverse")?;
        let lever_back = Condition::Not(Box::new(to_reverse.clone()));
        let to_normal = signals.optional(&table, "request_normal")?.unwrap_or(lever_back);
        if to_normal == to_reverse {
            let same = table.need("request_normal")?.mistake("this is `request_reverse` too");
            field.report(same.cure("give each position its own button"))?;
        }
        let [normal, reverse, drive_normal, drive_reverse, fault] = signals.of(field.key, &POINTS);
        Ok(Self {
            name: field.key.into(),
            origin: field.origin.clone(),
            requests: [to_normal, to_reverse],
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
        })
    }
}
