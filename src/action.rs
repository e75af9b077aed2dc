//! What can be done to a simulated bench, and the timetable that does it.

pub mod fault;

use std::sync::Arc;

use crate::action::fault::Fault;
use crate::layout::train::TrainType;
use crate::layout::{Heading, Layout};
use crate::scheme::Scheme;
use crate::signal::InputId;
use crate::text::field::{Field, Read, read_all};
use crate::units::{Acceleration, Frequency, Length, Span, Speed};

pub const PRESS_TIME: Span = Span::millis(200);
const SHORTEST_REPEAT: Span = Span::millis(100);

#[derive(Clone, Debug)]
pub enum Action {
    Press(InputId, Span),
    Set(InputId, bool),
    Run(Journey),
    Part(Coupling),
    Couple(Coupling),
    /// Lifts every train of this kind off the layout.
    Remove(Arc<TrainType>),
    /// Forces these points half way over.
    Tamper(usize),
    /// The cab hears these hertz whatever is sent; with `None`, what the line brings again.
    Hear(Option<u32>),
    /// The controller forgets all it knew.
    Restart,
    Inject(Fault),
    Mend(Fault),
}

/// A place in a train where it can part.
#[derive(Clone, Debug)]
pub enum Coupling {
    /// Ahead of this vehicle of the rake.
    Vehicle(usize),
    /// Behind this many axles of a train on the layout.
    Axle(Arc<TrainType>, usize),
}

#[derive(Clone, Debug)]
pub struct Journey {
    pub train: Arc<TrainType>,
    pub track: usize,
    /// Where its first axle is put, if not at the end of the track.
    pub from: Option<f64>,
    pub heading: Heading,
    pub speed: Speed,
    pub entry_speed: Speed,
    pub acceleration: Acceleration,
    pub deceleration: Acceleration,
    pub stops: Vec<Stop>,
    pub leaves: Leaves,
}

/// The way a train goes after its last stop.
#[derive(Clone, Copy, Debug)]
pub enum Leaves {
    /// With its first axle leading, as it entered.
    Forward,
    /// Along the track on which its first axle stands.
    Heading(Heading),
    Never,
}

#[derive(Clone, Copy, Debug)]
pub struct Stop {
    /// Where the axle that entered first comes to stand.
    pub at: f64,
    /// Without one, `at` is measured as on the track that the first axle sets out from.
    pub track: Option<usize>,
    /// The train turns back for this stop, even if it could get there by going on.
    pub reverse: bool,
    pub wait: Span,
}

#[derive(Clone, Debug)]
pub struct Entry {
    pub at: Span,
    pub every: Option<Span>,
    pub action: Action,
}

impl Entry {
    pub fn read(field: &Field, rig: &Scheme, layout: &Layout) -> Read<Self> {
        let table = field.table(&[&["at", "every"], Action::KEYS].concat())?;
        let every = table.maybe("every", |every| match every.quantity()? {
            span if span >= SHORTEST_REPEAT => Ok(span),
            _ => Err(every
                .mistake("that is too often")
                .cure(format!("give {SHORTEST_REPEAT} or more"))),
        })?;
        let at = table.need("at")?.quantity()?;
        Ok(Self { at, every, action: Action::read(table.one_of(Action::KEYS)?, rig, layout)? })
    }
}

impl Action {
    pub const KEYS: &[&str] = &[
        "press", "set", "run", "part", "couple", "remove", "tamper", "hear", "restart", "fault",
        "mend",
    ];

    /// `field`'s key is one of `KEYS`.
    pub fn read(field: &Field, rig: &Scheme, layout: &Layout) -> Read<Self> {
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
            "part" => Self::Part(Coupling::read(field, layout)?),
            "couple" => Self::Couple(Coupling::read(field, layout)?),
            "remove" => Self::Remove(layout.fleet.named(field)?),
            "tamper" => Self::Tamper(layout.points_named(field)?),
            "hear" if rig.receivers.is_empty() => {
                let deaf =
                    field.mistake("nothing listens for a tone").cure("add one of `receivers`");
                return Err(field.lacking("receivers", deaf));
            }
            "hear" if field.text()?.eq_ignore_ascii_case("line") => Self::Hear(None),
            "hear" => Self::Hear(Some(field.quantity::<Frequency>()?.0.round() as u32)),
            "restart" => field.keyword(&[("controller", ())]).map(|()| Self::Restart)?,
            "fault" => Self::Inject(Fault::read(field, rig, layout)?),
            _ => Self::Mend(Fault::read(field, rig, layout)?),
        })
    }
}

impl Coupling {
    fn read(field: &Field, layout: &Layout) -> Read<Self> {
        if field.is_map() {
            let table = field.table(&["train", "behind_axle"])?;
            let train = layout.fleet.named(table.need("train")?)?;
            let last = train.axles.len().max(2) as u32 - 1;
            return Ok(Self::Axle(
                train,
                table.or("behind_axle", last, |axle| axle.whole(1..=last))? as usize,
            ));
        }
        let vehicles = layout.rake.iter().flat_map(|rake| &rake.vehicles);
        field.among("vehicle", vehicles.map(|vehicle| vehicle.name.as_str())).map(Self::Vehicle)
    }
}

impl Journey {
    /// Straight through at one speed.
    pub fn through(train: Arc<TrainType>, heading: Heading, speed: Speed) -> Self {
        Self {
            train,
            track: 0,
            from: None,
            heading,
            speed,
            entry_speed: speed,
            acceleration: Acceleration(0.5),
            deceleration: Acceleration(0.6),
            stops: Vec::new(),
            leaves: Leaves::Forward,
        }
    }

    fn read(field: &Field, layout: &Layout) -> Read<Self> {
        let table = field.table(&[
            "train",
            "speed",
            "track",
            "from",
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
            table.need("speed")?.between(Speed(0.001), Speed(300.0))?,
        );
        let rate = |field: &Field| field.between(Acceleration(0.01), Acceleration(1000.0));
        let stop = |field: &Field| {
            let table = field.table(&["at", "track", "reverse", "for"])?;
            let (place, reach) =
                (table.need("at")?, plain.train.axles.last().copied().unwrap_or_default());
            let Length(at) = place.quantity()?;
            let track = table.maybe("track", |name| layout.tracks.named(name))?;
            if track.is_some() {
                layout.tracks.position(&table, place, 0.0)?;
            } else if !layout
                .tracks
                .iter()
                .any(|track| (track.from - reach..=track.to + reach).contains(&at))
            {
                let gone = place.mistake("the whole train has left the layout before this");
                table.refuse(&["at"], gone.cure("give a place on a track"))?;
            }
            let reverse = table.or("reverse", false, Field::flag)?;
            if reverse && track.is_none() {
                let needless =
                    table.need("reverse")?.mistake("`reverse` needs the `track` of this stop");
                table.refuse(&["track", "reverse"], needless.cure("add `track: …`"))?;
            }
            Ok(Stop { at, track, reverse, wait: table.or("for", Span::ZERO, Field::quantity)? })
        };
        let ways = [
            ("east", Leaves::Heading(Heading::East)),
            ("west", Leaves::Heading(Heading::West)),
            ("never", Leaves::Never),
        ];
        let track = layout.tracks.of(&table)?;
        Ok(Self {
            track,
            from: table.maybe("from", |from| layout.tracks.position(&table, from, 0.0))?,
            entry_speed: table
                .or("entry_speed", plain.speed, |entry| entry.between(Speed(0.0), plain.speed))?,
            acceleration: table.or("acceleration", plain.acceleration, rate)?,
            deceleration: table.or("deceleration", plain.deceleration, rate)?,
            stops: read_all(&table.items("stops")?, stop)?,
            leaves: table.or("leaves", plain.leaves, |word| word.keyword(&ways))?,
            ..plain
        })
    }
}
