//! The keys of `crossings`.

use crate::logic::kit::*;
use crate::units::{Acceleration, Length, Speed};

pub const CROSSING: Family = Family {
    noun: "crossing",
    signals: &[
        ("warning", Sense::Restrictive),
        ("timing", Sense::Neutral),
        ("bell", Sense::Neutral),
        ("contact_fault", Sense::Restrictive),
        ("drive_fault", Sense::Restrictive),
    ],
};

pub const APPROACH: Family = Family {
    noun: "crossing approach",
    signals: &[
        ("announced", Sense::Neutral),
        ("line_proved", Sense::Neutral),
        ("pending", Sense::Number),
    ],
};

/// More than any train has between two axles.
const WIDEST_AXLE_GAP: f64 = 30.0;
const MOST_APPROACHES: usize = 64;

const KEYS: &[&str] = &[
    "warning_time",
    "max_speed",
    "min_speed",
    "max_acceleration",
    "train_gap",
    "barrier",
    "barrier_rise_time",
    "also_closed_by",
    "drive_ok",
    "clutch_ok",
    "line_ok",
    "keys",
    "approaches",
];

#[derive(Clone, Debug)]
pub struct Crossing {
    pub name: String,
    pub origin: Origin,
    pub warning_time: Span,
    pub max_speed: Speed,
    pub min_speed: Speed,
    pub max_acceleration: Acceleration,
    pub acceleration_is_stated: bool,
    pub barrier: Option<Condition>,
    /// How long the barrier may show down after a warning has ended.
    pub barrier_rise_time: Span,
    /// Something other than the warning holds the barrier down.
    pub also_closed_by: Option<Condition>,
    pub drive_ok: Option<Condition>,
    pub clutch_ok: Option<Condition>,
    pub line_ok: Option<Condition>,
    pub release: Option<Condition>,
    pub cancel: Option<Condition>,
    pub approaches: Vec<Approach>,
    pub warning: SignalId,
    pub timing: SignalId,
    pub bell: SignalId,
    pub contact_fault: SignalId,
    pub drive_fault: SignalId,
}

#[derive(Clone, Debug)]
pub struct Approach {
    pub name: String,
    pub origin: Origin,
    pub announce: Option<Condition>,
    pub when: Option<Condition>,
    pub starting_signal: Option<Condition>,
    pub rings: u32,
    pub first: InputId,
    pub second: InputId,
    pub exit: InputId,
    pub measure: Length,
    pub distance: Length,
    pub train_gap: Span,
    /// A longer burst on `second` is noise.
    pub longest_bounce: Span,
    pub announced: SignalId,
    pub line_proved: SignalId,
    pub pending: SignalId,
}

pub fn declare_approaches(crossing: &Field, signals: &mut Signals) -> Read<()> {
    crossing
        .table(KEYS)?
        .named("approaches")?
        .iter()
        .try_for_each(|field| signals.declare(field, &APPROACH))
}

impl Crossing {
    pub(super) fn read_one(field: &Field, rig: &Reading) -> Read<Self> {
        let signals = rig.signals;
        let table = field.table(KEYS)?;
        let keys = table.maybe("keys", |keys| keys.table(&["release", "cancel"]))?;
        let key = |name| keys.as_ref().map_or(Ok(None), |keys| signals.optional(keys, name));
        let max_speed = table.need("max_speed")?.positive()?;
        let ceiling = if table.are_sound(&["max_speed"]) { max_speed } else { Speed(f64::MAX) };
        let [warning, timing, bell, contact_fault, drive_fault] = signals.of(field.key, &CROSSING);
        let mut crossing = Self {
            name: field.key.into(),
            origin: field.origin.clone(),
            warning_time: table.need("warning_time")?.positive()?,
            max_speed,
            min_speed: table.need("min_speed")?.between(Speed(0.1 / 3.6), ceiling)?,
            max_acceleration: table.or("max_acceleration", Acceleration(0.0), Field::quantity)?,
            acceleration_is_stated: table.get("max_acceleration").is_some(),
            barrier: signals.optional(&table, "barrier")?,
            barrier_rise_time: table.or("barrier_rise_time", Span::secs(10), Field::positive)?,
            also_closed_by: signals.optional(&table, "also_closed_by")?,
            clutch_ok: signals.optional(&table, "clutch_ok")?,
            drive_ok: signals.optional(&table, "drive_ok")?,
            line_ok: signals.optional(&table, "line_ok")?,
            release: key("release")?,
            cancel: key("cancel")?,
            approaches: Vec::new(),
            warning,
            timing,
            bell,
            contact_fault,
            drive_fault,
        };
        crossing.approaches =
            table.each("approaches", |field| crossing.approach(field, &table, rig))?;
        if !(1..=MOST_APPROACHES).contains(&crossing.approaches.len()) {
            let count = field.mistake(format!("a crossing has 1 to {MOST_APPROACHES} approaches"));
            table.refuse(&["approaches"], count.cure("list them under `approaches`"))?;
        }
        Ok(crossing)
    }

    fn approach(&self, field: &Field, crossing: &Table, rig: &Reading) -> Read<Approach> {
        let signals = rig.signals;
        let table = field.table(&[
            "announce",
            "rings",
            "first",
            "second",
            "exit",
            "measure",
            "distance",
            "when",
            "starting_signal",
            "train_gap",
        ])?;
        let [first, second, exit] = signals.distinct_inputs(&table, ["first", "second", "exit"])?;
        let distance: Length = table.need("distance")?.positive()?;
        let needed = Length(self.max_speed.0 * self.warning_time.as_secs());
        if distance.0 < needed.0 - 1e-6 {
            let (speed, time) = (self.max_speed, self.warning_time);
            let short = table
                .need("distance")?
                .mistake(format!("a train at {speed} covers this in less than {time}"));
            let short = short.cure(format!("put the contacts {needed} or more from the road"));
            table.refuse(&["distance"], short)?;
        }
        let usual_gap = crossing.or(
            "train_gap",
            Span::from_secs(WIDEST_AXLE_GAP / self.min_speed.0),
            Field::positive,
        )?;
        let [announced, line_proved, pending] = signals.of(field.key, &APPROACH);
        Ok(Approach {
            name: field.key.into(),
            origin: field.origin.clone(),
            announce: signals.optional(&table, "announce")?,
            when: signals.optional(&table, "when")?,
            starting_signal: signals.optional(&table, "starting_signal")?,
            longest_bounce: rig.longest_bounce([second]),
            rings: table.or("rings", 1, |rings| rings.whole(1..=9))?,
            first,
            second,
            exit,
            measure: table.need("measure")?.positive()?,
            distance,
            train_gap: table.or("train_gap", usual_gap, Field::positive)?,
            announced,
            line_proved,
            pending,
        })
    }

    /// The longest that a train may take from `first` to `second`.
    pub fn longest_timing(&self, approach: &Approach) -> Span {
        Span::from_secs(approach.measure.0 / self.min_speed.0)
    }

    /// Leaves one approach, and nothing that only works the lamps and the bell or gives more warnings.
    pub fn keep_only_approach(&mut self, index: usize) {
        let approach = self.approaches.swap_remove(index);
        self.approaches = vec![Approach { announce: None, starting_signal: None, ..approach }];
        (self.barrier, self.also_closed_by, self.line_ok, self.cancel) = (None, None, None, None);
    }
}

impl Approach {
    pub fn contacts(&self) -> [InputId; 3] {
        [self.first, self.second, self.exit]
    }
}
