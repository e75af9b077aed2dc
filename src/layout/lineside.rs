//! What stands beside the track: points, signals, cables, roads and posts.

use super::circuit::{Circuit, wired};
use super::track::{Heading, Stretch, Tracks};
use crate::condition::Condition;
use crate::logic::crossing::CROSSING;
use crate::logic::direction::DIRECTION;
use crate::logic::points::Lie;
use crate::scheme::Scheme;
use crate::signal::InputId;
use crate::text::field::{Field, Read, Table};
use crate::units::{Length, Span};

/// The points themselves, as against the logic that works them. Each pair is by `Lie`.
#[derive(Debug)]
pub struct Turnout {
    pub name: String,
    pub at: f64,
    pub track: usize,
    pub branch: usize,
    /// The heading of a train that can take the branch.
    pub facing: Heading,
    pub drives: [Condition; 2],
    pub detectors: [InputId; 2],
    pub throw_time: Span,
    pub lies: Lie,
}

#[derive(Debug)]
pub struct Signal {
    pub name: String,
    pub at: f64,
    pub track: usize,
    pub heading: Heading,
    pub proceed: Condition,
}

#[derive(Debug)]
pub struct Cable {
    pub presence: InputId,
    pub crowded: Option<InputId>,
    pub stretch: Stretch,
    /// While this is false, a train whose pickup is on the cable brakes.
    pub run: Condition,
}

#[derive(Debug)]
pub struct Road {
    pub name: String,

    pub from: f64,
    pub to: f64,
    pub open: Condition,
    pub needs: Span,
}

/// Two posts, each of which sends its voltage while a train is running from it to the other.
#[derive(Debug)]
pub struct Post {
    pub name: String,
    /// The inputs that the two voltages work.
    pub sides: [InputId; 2],
    pub from: f64,
    pub to: f64,
    pub normal: Heading,
}

fn heading(table: &Table, key: &str) -> Read<Heading> {
    table.or(key, Heading::East, |word| word.keyword(&Heading::WORDS))
}

impl Turnout {
    pub fn read(field: &Field, rig: &Scheme, tracks: &Tracks) -> Read<Self> {
        let table = field.table(&[
            "at",
            "track",
            "branch",
            "drive_normal",
            "drive_reverse",
            "normal",
            "reverse",
            "throw_time",
            "lies",
        ])?;
        let (track, branch) = (tracks.of(&table)?, tracks.named(table.need("branch")?)?);
        let (at, ends) = (tracks.position(&table, table.need("at")?, 0.0)?, &tracks[branch]);
        if track == branch || (ends.from.is_finite() && at != ends.from && at != ends.to) {
            let apart = table
                .need("branch")?
                .mistake("the branch must be another track, with an end at these points");
            let apart = apart.cure(format!("begin or end it at {}", Length(at)));
            table.refuse(&["at", "track", "branch"], apart)?;
        } else if tracks[track].from == at || tracks[track].to == at {
            let at_end =
                table.need("at")?.mistake("these points are at the very end of their track");
            table.refuse(&["at", "track"], at_end.cure("lengthen it"))?;
        }
        Ok(Self {
            name: field.key.into(),
            at,
            track,
            branch,
            facing: if at == ends.from { Heading::East } else { Heading::West },
            drives: [
                wired(table.need("drive_normal")?, rig)?,
                wired(table.need("drive_reverse")?, rig)?,
            ],
            detectors: rig.signals.distinct_inputs(&table, ["normal", "reverse"])?,
            throw_time: table.or("throw_time", Span::secs(3), |time| {
                time.between(Span::millis(10), Span::secs(3600))
            })?,
            lies: table.or("lies", Lie::Normal, |word| word.keyword(&Lie::WORDS))?,
        })
    }
}

impl Signal {
    pub fn read(field: &Field, rig: &Scheme, tracks: &Tracks) -> Read<Self> {
        let table = field.table(&["at", "track", "heading", "proceed"])?;
        let track = tracks.of(&table)?;
        Ok(Self {
            name: field.key.into(),
            at: tracks.position(&table, table.need("at")?, 0.0)?,
            track,
            heading: heading(&table, "heading")?,
            proceed: wired(table.need("proceed")?, rig)?,
        })
    }
}

impl Cable {
    pub fn read(field: &Field, rig: &Scheme, tracks: &Tracks) -> Read<Self> {
        let table = field.table(&["track", "from", "to", "run", "crowded"])?;
        Ok(Self {
            presence: rig.signals.input_named_by_key(field)?,
            crowded: table.maybe("crowded", |input| rig.signals.input(input))?,
            stretch: tracks.stretch(&table)?,
            run: table.or("run", Condition::Always(true), |run| wired(run, rig))?,
        })
    }
}

impl Road {
    /// Its barrier is added to `circuits`.
    pub fn read(field: &Field, rig: &Scheme, circuits: &mut Vec<Circuit>) -> Read<Self> {
        let table = field.table(&["at", "width", "open", "needs", "barrier", "barrier_time"])?;
        let crossing = rig.signals.find_index(field.key, &CROSSING);
        let (Length(from), Length(width)) =
            (table.need("at")?.quantity()?, table.or("width", Length(8.0), Field::positive)?);
        let open = wired(table.need("open")?, rig)?;
        if let Some(barrier) = table.get("barrier") {
            circuits.push(Circuit {
                input: rig.signals.input(barrier)?,
                when: Condition::Not(Box::new(open.clone())),
                pick: table.or("barrier_time", Span::secs(8), |time| {
                    time.between(Span::millis(10), Span::secs(3600))
                })?,
                drop: Span::millis(300),
            });
        }
        let needs = match crossing {
            Some(crossing) => {
                table.or("needs", rig.crossings[crossing].warning_time, Field::quantity)?
            }
            None if field.is_excused(field.key) => {
                table.or("needs", Span::ZERO, Field::quantity)?
            }
            None => table.need("needs")?.quantity()?,
        };
        Ok(Self { name: field.key.into(), from, to: from + width, open, needs })
    }
}

impl Post {
    /// Its feeds are added to `circuits`.
    pub fn read(
        field: &Field,
        rig: &Scheme,
        tracks: &Tracks,
        circuits: &mut Vec<Circuit>,
    ) -> Read<Self> {
        let table = field.table(&["from", "to", "normal", "feeds_a", "feeds_b"])?;
        let sides = rig.directions[rig.signals.named_by_key(field, &DIRECTION)?].sides;
        for (key, input) in ["feeds_a", "feeds_b"].into_iter().zip(sides) {
            let feed =
                |when| Circuit { input, when, pick: Span::millis(10), drop: Span::millis(30) };
            circuits.extend(table.maybe(key, |when| wired(when, rig))?.map(feed));
        }
        let Stretch { from, to, .. } = tracks.stretch(&table)?;
        Ok(Self { name: field.key.into(), sides, from, to, normal: heading(&table, "normal")? })
    }
}
