//! What stands beside the track: points, signals, track circuits, cables, roads and posts.

use super::circuit::{Circuit, wired};
use super::joins::{TrackEnd, UsedEnds};
use super::track::{Heading, Stretch, Tracks};
use crate::condition::Condition;
use crate::logic::crossing::CROSSING;
use crate::logic::direction::DIRECTION;
use crate::logic::points::Lie;
use crate::scheme::Scheme;
use crate::signal::InputId;
use crate::text::field::{Field, Origin, Read, Table, read_all};
use crate::units::{Length, Span};

/// The points themselves, as against the logic that works them. Each pair is by `Lie`.
#[derive(Debug)]
pub struct Turnout {
    pub name: String,
    pub origin: Origin,
    pub at: f64,
    pub track: usize,
    pub branch: usize,
    /// The end of `branch` that is at these points.
    pub branch_side: Heading,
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
    pub origin: Origin,
    pub at: f64,
    pub track: usize,
    pub heading: Heading,
    pub proceed: Condition,
}

/// It works its input while any part of a train is on any of its stretches.
#[derive(Debug)]
pub struct TrackCircuit {
    pub input: InputId,
    pub stretches: Vec<Stretch>,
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
    /// Without one, it crosses every track that has these positions.
    pub track: Option<usize>,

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
    /// Without one, they feel every track that has these positions.
    pub track: Option<usize>,
    pub from: f64,
    pub to: f64,
    pub normal: Heading,
}

fn heading(table: &Table, key: &str) -> Read<Heading> {
    table.or(key, Heading::East, |word| word.keyword(&Heading::WORDS))
}

impl Turnout {
    pub fn branch_end(&self) -> TrackEnd {
        TrackEnd { track: self.branch, side: self.branch_side }
    }

    pub fn read(field: &Field, rig: &Scheme, tracks: &Tracks, ends: &mut UsedEnds) -> Read<Self> {
        let table = field.table(&[
            "at",
            "track",
            "facing",
            "branch",
            "drive_normal",
            "drive_reverse",
            "normal",
            "reverse",
            "throw_time",
            "lies",
        ])?;
        let (track, named) = (tracks.of(&table)?, table.need("branch")?);
        let at = tracks.position(&table, table.need("at")?, 0.0)?;
        let facing = table.maybe("facing", |word| word.keyword(&Heading::WORDS))?;
        let branch = match named.text()? {
            text if text.contains('.') && tracks.find(text).is_none() => {
                Some(TrackEnd::read(named, tracks)?)
            }
            _ => end_at_the_points(&table, tracks, (track, at), facing)?,
        };
        if let Some(end) = branch {
            ends.take(named, end, format!("the branch of points `{}`", field.key), tracks)?;
            if tracks[track].from == at || tracks[track].to == at {
                let at_end =
                    table.need("at")?.mistake("these points are at the very end of their track");
                table.refuse(&["at", "track"], at_end.cure("lengthen it"))?;
            }
        }
        let branch = branch.unwrap_or(TrackEnd { track, side: Heading::West });
        Ok(Self {
            name: field.key.into(),
            origin: field.origin.clone(),
            at,
            track,
            branch: branch.track,
            branch_side: branch.side,
            facing: facing.unwrap_or(branch.side.opposite()),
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

/// A `branch` that names no end means the end that has the same position as the points.
fn end_at_the_points(
    table: &Table,
    tracks: &Tracks,
    (track, at): (usize, f64),
    facing: Option<Heading>,
) -> Read<Option<TrackEnd>> {
    let named = table.need("branch")?;
    let branch = tracks.named(named)?;
    let ends = [Heading::West, Heading::East].map(|side| TrackEnd { track: branch, side });
    let end = ends.into_iter().find(|end| track != branch && end.position(tracks) == at);
    let [west, east] = ends.map(|end| end.name(tracks));
    let name_it = format!("name the end: `{west}` or `{east}`");
    if end.is_none() && (track == branch || tracks[branch].from.is_finite()) {
        let apart = named.mistake("the branch must be another track, with an end at these points");
        let apart = apart.cure(format!("begin or end it at {}, or {name_it}", Length(at)));
        table.refuse(&["at", "track", "branch"], apart)?;
    } else if let Some(end) = end.filter(|end| Some(end.side) == facing) {
        let (side, way) = (end.side.word(), end.side.opposite().word());
        let against = named
            .mistake(format!("this branch leads {way} from the points, but `facing` is {side}"));
        let against = against.cure(format!("write `facing: {way}`, or {name_it}"));
        table.refuse(&["at", "track", "branch", "facing"], against)?;
    }
    Ok(end.filter(|_| table.are_sound(&["at"])))
}

impl TrackCircuit {
    pub fn read(field: &Field, rig: &Scheme, tracks: &Tracks) -> Read<Self> {
        let items = if field.is_map() { vec![field.clone()] } else { field.items()? };
        if items.is_empty() {
            let none = field.mistake("this track circuit covers no track");
            field.report(
                none.cure("list its stretches, like [{track: main, from: 0m, to: 100m}]"),
            )?;
        }
        let stretches =
            read_all(&items, |item| tracks.stretch(&item.table(&["track", "from", "to"])?))?;
        Ok(Self { input: rig.signals.input_named_by_key(field)?, stretches })
    }
}

impl Signal {
    pub fn read(field: &Field, rig: &Scheme, tracks: &Tracks) -> Read<Self> {
        let table = field.table(&["at", "track", "heading", "proceed"])?;
        let track = tracks.of(&table)?;
        Ok(Self {
            name: field.key.into(),
            origin: field.origin.clone(),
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
    pub fn stretches(&self, tracks: &Tracks) -> impl Iterator<Item = Stretch> {
        tracks.across(self.track, self.from, self.to)
    }

    /// Its barrier is added to `circuits`.
    pub fn read(
        field: &Field,
        rig: &Scheme,
        tracks: &Tracks,
        circuits: &mut Vec<Circuit>,
    ) -> Read<Self> {
        let table =
            field.table(&["at", "track", "width", "open", "needs", "barrier", "barrier_time"])?;
        let crossing = rig.signals.find_index(field.key, &CROSSING);
        let (Length(from), Length(width)) =
            (table.need("at")?.quantity()?, table.or("width", Length(8.0), Field::positive)?);
        let track = table.maybe("track", |name| tracks.named(name))?;
        if track.is_some() {
            tracks.position(&table, table.need("at")?, 0.0)?;
        }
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
        Ok(Self { name: field.key.into(), track, from, to: from + width, open, needs })
    }
}

impl Post {
    pub fn stretches(&self, tracks: &Tracks) -> impl Iterator<Item = Stretch> {
        tracks.across(self.track, self.from, self.to)
    }

    /// Its feeds are added to `circuits`.
    pub fn read(
        field: &Field,
        rig: &Scheme,
        tracks: &Tracks,
        circuits: &mut Vec<Circuit>,
    ) -> Read<Self> {
        let table = field.table(&["track", "from", "to", "normal", "feeds_a", "feeds_b"])?;
        let sides = rig.directions[rig.signals.named_by_key(field, &DIRECTION)?].sides;
        for (key, input) in ["feeds_a", "feeds_b"].into_iter().zip(sides) {
            let feed =
                |when| Circuit { input, when, pick: Span::millis(10), drop: Span::millis(30) };
            circuits.extend(table.maybe(key, |when| wired(when, rig))?.map(feed));
        }
        let Stretch { track, from, to } = tracks.stretch(&table)?;
        let track = table.get("track").map(|_| track);
        Ok(Self {
            name: field.key.into(),
            sides,
            track,
            from,
            to,
            normal: heading(&table, "normal")?,
        })
    }
}
