//! What can be done to a simulated bench, and the timetable that does it.

use std::sync::Arc;

use super::field::{Field, Read};
use super::layout::{Heading, Layout};
use super::train::TrainType;
use super::{InputId, Rig};
use crate::units::{Acceleration, Length, Span, Speed};

pub const PRESS_TIME: Span = Span::millis(200);
const SHORTEST_REPEAT: Span = Span::millis(100);

#[derive(Clone, Debug)]
pub enum Action {
    Press(InputId, Span),
    Set(InputId, bool),
    Run(Journey),
    Inject(Fault),
    Mend(Fault),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    Wire(InputId, WireFault),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum WireFault {
    Broken,
    Short,
    /// The contact no longer moves off its rest.
    Dead,
    /// The contact stays worked.
    Stuck,
    /// The contact ignores the next wheel or press.
    Missed,
}

#[derive(Clone, Debug)]
pub struct Journey {
    pub train: Arc<TrainType>,
    pub track: usize,
    pub heading: Heading,
    pub speed: Speed,
    pub entry_speed: Speed,
    pub acceleration: Acceleration,
    pub deceleration: Acceleration,
    pub stops: Vec<Stop>,
    /// The way it goes after its last stop; `None` if it stays there.
    pub leaves: Option<Heading>,
}

#[derive(Clone, Copy, Debug)]
pub struct Stop {
    /// Where the axle that entered first comes to stand.
    pub at: f64,
    pub wait: Span,
}

#[derive(Debug)]
pub struct Entry {
    pub at: Span,
    pub every: Option<Span>,
    pub action: Action,
}

impl WireFault {
    pub const WORDS: [(&str, Self); 5] = [
        ("broken", Self::Broken),
        ("short", Self::Short),
        ("dead", Self::Dead),
        ("stuck", Self::Stuck),
        ("missed", Self::Missed),
    ];
}

impl Entry {
    pub fn read(field: &Field, rig: &Rig, layout: &Layout) -> Read<Self> {
        let table = field.table(&[&["at", "every"], Action::KEYS].concat())?;
        let every = table.maybe("every", |every| match every.quantity()? {
            span if span >= SHORTEST_REPEAT => Ok(span),
            _ => Err(every
                .mistake("that is too often")
                .cure(format!("give {SHORTEST_REPEAT} or more"))),
        })?;
        let action = Action::read(table.one_of(Action::KEYS)?, rig, layout)?;
        Ok(Self { at: table.need("at")?.quantity()?, every, action })
    }
}

impl Action {
    pub const KEYS: &[&str] = &["press", "set", "run", "fault", "mend"];

    /// `field`'s key is one of `KEYS`.
    pub fn read(field: &Field, rig: &Rig, layout: &Layout) -> Read<Self> {
        Ok(match field.key {
            "press" if field.is_map() => {
                let table = field.table(&["input", "for"])?;
                let held = table.or("for", PRESS_TIME, Field::positive)?;
                Self::Press(rig.signals.input(table.need("input")?)?, held)
            }
            "press" => Self::Press(rig.signals.input(field)?, PRESS_TIME),
            "set" => {
                let table = field.table(&["input", "to"])?;
                Self::Set(rig.signals.input(table.need("input")?)?, table.need("to")?.flag()?)
            }
            "run" => Self::Run(Journey::read(field, layout)?),
            "fault" => Self::Inject(Fault::read(field, rig)?),
            _ => Self::Mend(Fault::read(field, rig)?),
        })
    }
}

impl Fault {
    fn read(field: &Field, rig: &Rig) -> Read<Self> {
        let words = WireFault::WORDS.map(|word| word.0);
        let table = field.table(&words)?;
        let part = table.one_of(&words)?;
        let kind = WireFault::WORDS.iter().find(|word| word.0 == part.key);
        Ok(Self::Wire(rig.signals.input(part)?, kind.map_or(WireFault::Broken, |word| word.1)))
    }

    pub fn describe(self, rig: &Rig) -> String {
        let Self::Wire(input, fault) = self;
        format!("{}: {}", WireFault::WORDS[fault as usize].0, rig.input(input).name)
    }
}

impl Journey {
    /// Straight through at one speed.
    pub fn through(train: Arc<TrainType>, heading: Heading, speed: Speed) -> Self {
        Self {
            train,
            track: 0,
            heading,
            speed,
            entry_speed: speed,
            acceleration: Acceleration(0.5),
            deceleration: Acceleration(0.6),
            stops: Vec::new(),
            leaves: Some(heading),
        }
    }

    fn read(field: &Field, layout: &Layout) -> Read<Self> {
        let table = field.table(&[
            "train",
            "speed",
            "track",
            "heading",
            "entry_speed",
            "acceleration",
            "deceleration",
            "stops",
            "leaves",
        ])?;
        let heading = table.or("heading", Heading::East, |word| word.keyword(&Heading::WORDS))?;
        let train = layout.fleet.named(table.need("train")?)?;
        let plain = Self::through(
            train,
            heading,
            bounded(table.need("speed")?, Speed(0.001), Speed(300.0))?,
        );
        let rate = |field: &Field| bounded(field, Acceleration(0.01), Acceleration(1000.0));
        let stop = |field: &Field| {
            let table = field.table(&["at", "for"])?;
            let Length(at) = table.need("at")?.quantity()?;
            Ok(Stop { at, wait: table.or("for", Span::ZERO, Field::quantity)? })
        };
        let ways = [("east", Some(Heading::East)), ("west", Some(Heading::West)), ("never", None)];
        Ok(Self {
            track: layout.track(&table)?,
            entry_speed: table
                .or("entry_speed", plain.speed, |entry| bounded(entry, Speed(0.0), plain.speed))?,
            acceleration: table.or("acceleration", plain.acceleration, rate)?,
            deceleration: table.or("deceleration", plain.deceleration, rate)?,
            stops: table.items("stops")?.iter().map(stop).collect::<Read<_>>()?,
            leaves: table.or("leaves", plain.leaves, |word| word.keyword(&ways))?,
            ..plain
        })
    }
}

fn bounded<Q>(field: &Field, least: Q, most: Q) -> Read<Q>
where
    Q: crate::units::Quantity + PartialOrd + std::fmt::Display,
{
    match field.quantity()? {
        value if value < least => {
            Err(field.mistake("this is too small").cure(format!("give {least} or more")))
        }
        value if value > most => {
            Err(field.mistake("this is too large").cure(format!("give {most} or less")))
        }
        value => Ok(value),
    }
}
