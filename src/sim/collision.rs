//! Which trains have met, and when the next two will.
//!
//! Trains meet in a cell or on a diamond. To come into a cell or onto a diamond is an event anyway,
//! so only a meeting within one cell has to be foreseen.

use super::train::{Crew, Train};
use crate::layout::Layout;
use crate::layout::graph::CellId;
use crate::units::{Length, Span, Time};

/// Axles this near have met. No two trains close up by more than this in a nanosecond.
const TOUCHING: f64 = 1e-5;

pub struct Collision {
    /// The earlier of the list comes first. A train that runs into its own tail is both.
    pub trains: [usize; 2],
    /// In words.
    pub place: String,
}

/// The part of a train that is in one cell. All is along the track of that cell.
#[derive(Clone)]
struct Piece {
    cell: CellId,
    train: usize,
    west: f64,
    east: f64,
    velocity: f64,
    acceleration: f64,
}

/// It keeps its lists only to use their memory again.
#[derive(Clone, Default)]
pub struct Lookout {
    pieces: Vec<Piece>,
    /// A diamond, one of its lines, and a train that is across it there.
    on_diamonds: Vec<(usize, usize, usize)>,
}

impl Lookout {
    /// The collisions that are new, and when there will be another if all trains go on as they do.
    pub fn look(
        &mut self,
        layout: &Layout,
        trains: &[Train],
        now: Time,
    ) -> (Vec<Collision>, Option<Time>) {
        let (mut collisions, mut soonest) = (Vec::<Collision>::new(), f64::INFINITY);
        if trains.len() < 2 && layout.is_plain() {
            return (collisions, None);
        }
        self.survey(layout, trains, now);
        let mut note = |a: usize, b: usize, place: &dyn Fn() -> String| {
            let pair = [a.min(b), a.max(b)];
            if pair.iter().any(|&train| trains[train].crew != Crew::Wrecked)
                && collisions.iter().all(|known| known.trains != pair)
            {
                collisions.push(Collision { trains: pair, place: place() });
            }
        };
        for (west, east) in self.pieces.chunk_by(|a, b| a.cell == b.cell).flat_map(pairs) {
            let gap = east.west - west.east;
            if gap > TOUCHING {
                soonest = soonest.min(seconds_to_close(gap, west, east));
                continue;
            }
            note(west.train, east.train, &|| {
                let at = Length(west.east.min(east.east));
                let track = &layout.tracks[layout.graph.cells[west.cell].stretch.track].name;
                if layout.is_plain() { format!("at {at}") } else { format!("at {at} on {track}") }
            });
        }
        for (one, other) in self.on_diamonds.chunk_by(|a, b| a.0 == b.0).flat_map(pairs) {
            if one.1 != other.1 {
                note(one.2, other.2, &|| format!("on the diamond {}", layout.diamonds[one.0].name));
            }
        }
        // A far meeting is looked at again on the way, which keeps the time within bounds.
        let wait = soonest.is_finite().then(|| Span((soonest.min(1e6) * 1e9).ceil() as u64));
        (collisions, wait.map(|wait| now + wait))
    }

    fn survey(&mut self, layout: &Layout, trains: &[Train], now: Time) {
        self.pieces.clear();
        self.on_diamonds.clear();
        for (index, train) in trains.iter().enumerate() {
            let (motion, span) = (train.motion.at(now), train.span(now));
            for leg in &train.path.legs {
                let Some(cell) = leg.cell() else { continue };
                let [a, b] = span.map(|end| leg.on_track(end.max(leg.ends[0]).min(leg.ends[1])));
                let east = leg.heading(motion.sign).sign();
                self.pieces.push(Piece {
                    cell,
                    train: index,
                    west: a.min(b),
                    east: a.max(b),
                    velocity: east * motion.speed,
                    acceleration: east * motion.acceleration,
                });
            }
            let joints = train.path.joints().filter_map(|(lower, _)| lower.course(1.0));
            let diamonds = joints.flat_map(|course| layout.graph.diamonds_ahead(course));
            self.on_diamonds.extend(diamonds.map(|&(diamond, line)| (diamond, line, index)));
        }
        self.pieces.sort_unstable_by(|a, b| a.cell.cmp(&b.cell).then(a.west.total_cmp(&b.west)));
        self.on_diamonds.sort_unstable();
    }
}

fn pairs<T>(all: &[T]) -> impl Iterator<Item = (&T, &T)> {
    (0..all.len()).flat_map(move |later| all[..later].iter().map(move |it| (it, &all[later])))
}

/// Endless if they never close it.
fn seconds_to_close(gap: f64, west: &Piece, east: &Piece) -> f64 {
    let (speed, gain) = (west.velocity - east.velocity, west.acceleration - east.acceleration);
    let twice_the_mean = speed + (speed.powi(2) + 2.0 * gain * gap).sqrt();
    if twice_the_mean > 0.0 { 2.0 * gap / twice_the_mean } else { f64::INFINITY }
}
