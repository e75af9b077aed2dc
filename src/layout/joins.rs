//! How tracks meet: `joins`, `buffers` and `diamonds`.

use std::collections::HashMap;

use super::lineside::Turnout;
use super::track::{Heading, Tracks};
use crate::text::field::{Field, Read};

/// The west end of a track is its `from`, and the east end is its `to`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TrackEnd {
    pub track: usize,
    pub side: Heading,
}

/// Two lines that cross on the level. A train cannot pass from one to the other.
#[derive(Debug)]
pub struct Diamond {
    pub name: String,
    /// The track of each line, and the position of the crossing on it.
    pub lines: [(usize, f64); 2],
}

/// What each end has been used for so far, in the words of an error.
#[derive(Default)]
pub struct UsedEnds(HashMap<TrackEnd, String>);

impl TrackEnd {
    /// Reads `main.west` or `main.east`.
    pub fn read(field: &Field, tracks: &Tracks) -> Read<Self> {
        let text = field.text()?;
        let (name, side) = text.rsplit_once('.').unwrap_or((text, ""));
        let side = Heading::WORDS.iter().find(|word| word.0.eq_ignore_ascii_case(side));
        if let Some(&(_, side)) = side {
            return Ok(Self { track: tracks.called(field, name)?, side });
        }
        let known = [text, name].into_iter().find(|name| tracks.find(name).is_some());
        let name = known.or(tracks.first().map(|track| track.name.as_str())).unwrap_or("main");
        let no_end = field
            .mistake(format!("`{text}` is not the end of a track"))
            .cure(format!("write `{name}.west` or `{name}.east`"));
        let any = (!tracks.is_empty()).then_some(Self { track: 0, side: Heading::West });
        field.stand_in_if_any(no_end, any)
    }

    /// As the rig file writes it.
    pub fn name(self, tracks: &Tracks) -> String {
        format!("{}.{}", tracks[self.track].name, self.side.word())
    }

    pub fn position(self, tracks: &Tracks) -> f64 {
        let track = &tracks[self.track];
        if self.side == Heading::West { track.from } else { track.to }
    }
}

impl UsedEnds {
    /// `field` names `end`, which from now on is `what`.
    pub fn take(&mut self, field: &Field, end: TrackEnd, what: String, all: &Tracks) -> Read<()> {
        if !field.is_sound() {
            return Ok(());
        }
        let Some(earlier) = self.0.get(&end) else {
            self.0.insert(end, what);
            return Ok(());
        };
        let twice = field.mistake(format!("`{}` is already {earlier}", end.name(all)));
        field.report(twice.cure("use each end once: in a join, as a branch, or as a buffer"))
    }

    pub fn join(&mut self, field: &Field, tracks: &Tracks) -> Read<[TrackEnd; 2]> {
        let fields: [Field; 2] = field.items()?.try_into().map_err(|_| {
            let count = field.mistake("a join is a list of two ends");
            count.cure("write `joins: [[one.east, other.west]]`, with both pairs of brackets")
        })?;
        let ends = [TrackEnd::read(&fields[0], tracks)?, TrackEnd::read(&fields[1], tracks)?];
        if ends[0] == ends[1] && field.is_sound() {
            let name = ends[0].name(tracks);
            let own = fields[1].mistake(format!("`{name}` is joined to itself"));
            return Err(own.cure("join two different ends; an oval is [main.east, main.west]"));
        }
        for (own, other) in [(0, 1), (1, 0)] {
            let what = format!("joined to `{}`", fields[other].text()?);
            self.take(&fields[own], ends[own], what, tracks)?;
        }
        Ok(ends)
    }

    pub fn buffer(&mut self, field: &Field, tracks: &Tracks) -> Read<TrackEnd> {
        let end = TrackEnd::read(field, tracks)?;
        self.take(field, end, "a buffer".into(), tracks).map(|()| end)
    }
}

impl Diamond {
    pub fn read(field: &Field, tracks: &Tracks, points: &[Turnout]) -> Read<Self> {
        let fields: [Field; 2] = field.items()?.try_into().map_err(|_| {
            let count = field.mistake("a diamond is a list of two places");
            count.cure("write [{track: up, at: 500m}, {track: down, at: 530m}]")
        })?;
        let line = |field: &Field| {
            let table = field.table(&["track", "at"])?;
            let (track, place) = (tracks.of(&table)?, table.need("at")?);
            let at = tracks.position(&table, place, 0.0)?;
            if at == tracks[track].from || at == tracks[track].to {
                let at_end = place.mistake("this diamond is at the very end of its track");
                table.refuse(&["at", "track"], at_end.cure("lengthen the track"))?;
            } else if let Some(points) = points.iter().find(|it| (it.track, it.at) == (track, at)) {
                let taken = place.mistake(format!("points `{}` are at this place", points.name));
                table.refuse(&["at", "track"], taken.cure("move the diamond to one side"))?;
            }
            Ok((track, at))
        };
        let lines = [line(&fields[0])?, line(&fields[1])?];
        if lines[0] == lines[1] && field.is_sound() {
            let same = field.mistake("both lines of this diamond are the same place");
            field.report(same.cure("give the place on each of the two tracks that cross"))?;
        }
        Ok(Self { name: field.key.into(), lines })
    }
}
