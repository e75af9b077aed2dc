//! Follows a train from a signal, and notes what it passes.

use super::survey::{SectionId, Survey};
use crate::layout::TrackEnd;
use crate::layout::graph::{CellId, Course, Next};
use crate::logic::points::Lie;
use crate::text::field::Origin;
use crate::text::source::Mistake;
use crate::units::Length;

/// Why a walk has stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum End {
    Signal(usize),
    /// A buffer or an open end.
    Track(TrackEnd),
    /// It would come back into the section where its signal stands, or to that signal.
    RunsBack,
    /// It would use a stretch of track again, or need the same points in both lies.
    Repeats,
}

/// What a train has passed, each list in the order that it met them.
#[derive(Clone, Debug, Default)]
pub struct Path {
    /// A section is here twice if the train comes back into it by another track.
    pub sections: Vec<SectionId>,
    /// By their index in the layout.
    pub points: Vec<(usize, Lie)>,
    pub diamonds: Vec<Crossed>,
    /// The longest run of track in no section after the first section, and the cell that ends it.
    gap: Option<(f64, CellId)>,
}

#[derive(Clone, Copy, Debug)]
pub struct Crossed {
    pub diamond: usize,
    pub line: usize,
    /// How many sections the train had entered when it came to the diamond.
    pub entered: usize,
}

pub struct Walk<'a> {
    pub survey: &'a Survey<'a>,
    pub signal: usize,
    pub path: Path,
    /// The train is at the end of this course.
    pub at: Course,
    /// In metres from the signal.
    pub distance: f64,
    /// By cell.
    used: Vec<bool>,
    /// By the block of each set of points.
    lies: Vec<Option<Lie>>,
    /// By section: the length of `path.sections` when the train was last in it.
    last_seen: Vec<Option<usize>>,
    /// How far the train has run since it left its last section, and the latest cell of that run.
    unseen: Option<(f64, CellId)>,
}

impl<'a> Walk<'a> {
    pub fn from(survey: &'a Survey<'a>, signal: usize) -> Self {
        let mut walk = Self {
            survey,
            signal,
            path: Path::default(),
            at: survey.graph.before_signal(signal),
            distance: 0.0,
            used: vec![false; survey.graph.cells.len()],
            lies: vec![None; survey.rig.points.len()],
            last_seen: vec![None; survey.sections.len()],
            unseen: None,
        };
        survey.at_signal(signal).iter().for_each(|&section| walk.last_seen[section] = Some(0));
        walk.cross_diamonds();
        walk
    }

    /// Goes on to the end of a route. `choose` gives the lie of the facing points of the layout.
    pub fn finish(&mut self, mut choose: impl FnMut(usize) -> Lie) -> End {
        loop {
            if let Err(end) = self.step(&mut choose) {
                // Track in no section does no harm where it only leads off the layout.
                if matches!(self.survey.graph.next(self.at), Next::Buffer(_)) {
                    self.close_gap();
                }
                return end;
            }
            if let Some(signal) = self.survey.signals_ahead(self.at).next() {
                self.close_gap();
                let is_own = self.at == self.survey.graph.before_signal(self.signal);
                return if is_own { End::RunsBack } else { End::Signal(signal) };
            }
        }
    }

    /// Runs through the next cell, whatever its signals show. An error leaves the walk as it was.
    pub fn step(&mut self, choose: impl FnOnce(usize) -> Lie) -> Result<(), End> {
        let (then, passed) = match self.survey.graph.next(self.at) {
            Next::Plain(then) => (then, None),
            Next::Facing { points, ways } => {
                let lie = self.lie_of(points).unwrap_or_else(|| choose(points));
                (ways[lie as usize], Some((points, lie)))
            }
            Next::Trailing { points, lie, then } => (then, Some((points, lie))),
            Next::Buffer(end) | Next::Open(end) => return Err(End::Track(end)),
        };
        let covering = self.survey.covering(then.cell);
        let own = self.survey.at_signal(self.signal);
        if covering.unwrap_or_default().iter().any(|it| own.contains(it) && self.is_outside(*it)) {
            return Err(End::RunsBack);
        }
        let is_against = |(points, lie)| self.lie_of(points).is_some_and(|held| held != lie);
        if self.used[then.cell] || passed.is_some_and(is_against) {
            return Err(End::Repeats);
        }
        if let Some((points, lie)) = passed {
            self.path.points.push((points, lie));
            self.survey.blocks[points].inspect(|&block| self.lies[block] = Some(lie));
        }
        (self.at, self.used[then.cell]) = (then, true);
        self.distance += self.survey.graph.cells[then.cell].length();
        covering.inspect(|sections| self.enter(sections));
        self.cross_diamonds();
        Ok(())
    }

    /// The lie in which the walk has passed these points of the layout.
    pub fn lie_of(&self, points: usize) -> Option<Lie> {
        self.lies[self.survey.blocks[points]?]
    }

    pub fn has_used(&self, cell: CellId) -> bool {
        self.used[cell]
    }

    /// A train that has left a section is still in it until it enters another.
    fn is_outside(&self, section: SectionId) -> bool {
        self.last_seen[section].is_none_or(|seen| seen < self.path.sections.len())
    }

    fn enter(&mut self, sections: &[SectionId]) {
        if !sections.is_empty() {
            self.close_gap();
        } else if !self.path.sections.is_empty() {
            let length = self.survey.graph.cells[self.at.cell].length();
            self.unseen = Some((self.unseen.map_or(0.0, |run| run.0) + length, self.at.cell));
        }
        let new: Vec<_> = sections.iter().filter(|&&section| self.is_outside(section)).collect();
        self.path.sections.extend(new);
        sections.iter().for_each(|&it| self.last_seen[it] = Some(self.path.sections.len()));
    }

    fn close_gap(&mut self) {
        let run = self.unseen.take();
        if run > self.path.gap {
            self.path.gap = run;
        }
    }

    fn cross_diamonds(&mut self) {
        let entered = self.path.sections.len();
        let ahead = self.survey.graph.diamonds_ahead(self.at).iter();
        self.path.diamonds.extend(ahead.map(|&(diamond, line)| Crossed { diamond, line, entered }));
    }
}

impl End {
    /// The `to` of the route. The error says why the path is no route, in words that follow "it".
    pub fn name(self, survey: &Survey) -> Result<String, String> {
        match self {
            Self::Signal(signal) => Ok(survey.signal_name(signal).into()),
            Self::Track(end) => Ok(end.name(&survey.rig.layout.tracks)),
            Self::RunsBack => Err("runs back into the section where its signal stands".into()),
            Self::Repeats => Err("uses a stretch of track twice".into()),
        }
    }
}

impl Path {
    /// Track on which a whole train can stand and occupy no section.
    pub fn blind_spot(&self, survey: &Survey, origin: &Origin) -> Option<Mistake> {
        let (layout, (length, cell)) = (&survey.rig.layout, self.gap?);
        let lengths = layout.fleet.iter().filter_map(|train| train.axles.last().copied());
        let track = &layout.tracks[survey.graph.cells[cell].stretch.track].name;
        (length > lengths.fold(f64::INFINITY, f64::min)).then(|| {
            let blind = format!(
                "no section covers {} of the path, on track `{track}`, so a whole train can stand \
                 there unseen",
                Length(length)
            );
            origin.mistake(blind).cure("extend a section over that track, or add one")
        })
    }
}
