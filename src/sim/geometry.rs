//! The layout cut into cells, so that where a wheel is has an exact answer.
//!
//! Every position at which something begins or ends is a mark, and a cell lies between two marks.
//! A wheel changes cell only by crossing a mark, so rounding can never make it count twice.

use std::collections::{BTreeMap, BTreeSet};

use crate::layout::{Heading, Stretch};
use crate::logic::section::{End, Section};
use crate::rig::Rig;
use crate::signal::InputId;

/// Something that feels the wheels within it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Zone {
    Pedal(InputId),
    /// The whole of the head that this pedal belongs to.
    Head(InputId),
    /// Between a section's heads.
    Section(usize),
}

/// Cell 0 is west of the first mark.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Spot {
    pub track: usize,
    pub cell: usize,
}

#[derive(Clone, Debug)]
pub struct Geometry {
    pub marks: Vec<f64>,
    /// The cells of each track.
    pub extents: Vec<std::ops::Range<usize>>,
    zones: Vec<Vec<Zone>>,
    /// The track and the cells of each cable.
    cables: Vec<(usize, std::ops::Range<usize>)>,
    /// Where points lead from a spot, off its own track: the points, and the spot beyond them.
    turns: BTreeMap<(Spot, Heading), (usize, Spot)>,
}

impl Spot {
    pub fn next(self, heading: Heading) -> Self {
        Self { cell: self.cell.saturating_add_signed(heading.sign() as isize), ..self }
    }
}

impl Geometry {
    pub fn new(rig: &Rig) -> Self {
        let layout = &rig.layout;
        let mut stretches: Vec<_> =
            layout.pedals.iter().map(|pedal| (Zone::Pedal(pedal.input), pedal.stretch)).collect();
        for head in &rig.heads {
            let whole = layout.stretch_of(head);
            stretches.extend(head.pedals().filter_map(|pedal| Some((Zone::Head(pedal), whole?))));
        }
        let mut marks: Vec<f64> = (layout.tracks.iter().flat_map(|track| [track.from, track.to]))
            .chain(stretches.iter().flat_map(|(_, stretch)| [stretch.from, stretch.to]))
            .chain(layout.points.iter().map(|points| points.at))
            .chain(layout.signals.iter().map(|signal| signal.at))
            .chain(layout.cables.iter().flat_map(|cable| [cable.stretch.from, cable.stretch.to]))
            .chain(layout.roads.iter().flat_map(|road| [road.from, road.to]))
            .chain(layout.posts.iter().flat_map(|post| [post.from, post.to]))
            .collect();
        marks.sort_by(f64::total_cmp);
        marks.dedup();

        let zones = vec![Vec::new(); layout.tracks.len() * (marks.len() + 1)];
        let mut geometry =
            Self { marks, extents: Vec::new(), zones, cables: Vec::new(), turns: BTreeMap::new() };
        for (index, points) in layout.points.iter().enumerate() {
            let toe = geometry.before(points.track, points.at, points.facing);
            let heel = Spot { track: points.branch, ..toe.next(points.facing) };
            geometry.turns.insert((toe, points.facing), (index, heel));
            geometry.turns.insert((heel, Heading::of(-points.facing.sign())), (index, toe));
        }
        geometry.extents =
            layout.tracks.iter().map(|track| geometry.cells(track.from, track.to)).collect();
        geometry.cables = (layout.cables.iter().map(|cable| cable.stretch))
            .map(|Stretch { track, from, to }| (track, geometry.cells(from, to)))
            .collect();
        for (zone, stretch) in stretches {
            geometry.spots(stretch).for_each(|spot| geometry.add(zone, spot));
        }
        for (index, section) in rig.sections.iter().enumerate() {
            geometry
                .inside(rig, section)
                .into_iter()
                .for_each(|spot| geometry.add(Zone::Section(index), spot));
        }
        geometry
    }

    /// The cell that begins at or before `position`.
    pub fn cell(&self, position: f64) -> usize {
        self.marks.partition_point(|&mark| mark <= position)
    }

    /// The spot that a wheel is in just before it reaches the mark at `position`.
    pub fn before(&self, track: usize, position: f64, heading: Heading) -> Spot {
        Spot { track, cell: self.cell(position) - usize::from(heading == Heading::East) }
    }

    pub fn turn(&self, from: Spot, heading: Heading) -> Option<(usize, Spot)> {
        self.turns.get(&(from, heading)).copied()
    }

    pub fn cells(&self, from: f64, to: f64) -> std::ops::Range<usize> {
        self.cell(from)..self.cell(to)
    }

    fn spots(&self, stretch: Stretch) -> impl Iterator<Item = Spot> + use<> {
        self.cells(stretch.from, stretch.to).map(move |cell| Spot { track: stretch.track, cell })
    }

    fn slot(&self, spot: Spot) -> usize {
        spot.track * (self.marks.len() + 1) + spot.cell
    }

    fn add(&mut self, zone: Zone, spot: Spot) {
        let slot = self.slot(spot);
        self.zones[slot].push(zone);
    }

    pub fn zones(&self, spot: Spot) -> &[Zone] {
        &self.zones[self.slot(spot)]
    }

    pub fn is_on_cable(&self, cable: usize, spot: Spot) -> bool {
        let (track, cells) = &self.cables[cable];
        spot.track == *track && cells.contains(&spot.cell)
    }

    pub fn cables_at(&self, spot: Spot) -> impl Iterator<Item = usize> {
        (0..self.cables.len()).filter(move |&cable| self.is_on_cable(cable, spot))
    }

    pub fn is_laid(&self, spot: Spot) -> bool {
        self.extents[spot.track].contains(&spot.cell)
    }

    fn neighbours(&self, spot: Spot) -> impl Iterator<Item = Spot> {
        let ways = [Heading::East, Heading::West].into_iter();
        ways.flat_map(move |way| [Some(spot.next(way)), self.turn(spot, way).map(|turn| turn.1)])
            .flatten()
    }

    /// The track that a section's heads enclose. It is found from where they lie, not from what
    /// the rig says of `in` and `out`, which may be the very mistake to be caught.
    pub fn inside(&self, rig: &Rig, section: &Section) -> BTreeSet<Spot> {
        let heads: Vec<_> = section.ends.iter().filter_map(|&end| self.sides(rig, end)).collect();
        if heads.len() < section.ends.len() {
            return BTreeSet::new();
        }
        let walls: BTreeSet<Spot> =
            heads.iter().flat_map(|head| self.spots(head.stretch)).collect();
        let flood = |start: Spot| {
            let (mut reached, mut frontier) = (BTreeSet::new(), vec![start]);
            while let Some(spot) = frontier.pop() {
                if self.is_laid(spot) && !walls.contains(&spot) && reached.insert(spot) {
                    frontier.extend(self.neighbours(spot));
                }
            }
            reached
        };
        let heads_met = |region: &BTreeSet<Spot>| {
            let met = |head: &&Sides| region.contains(&head.inner) || region.contains(&head.outer);
            (
                heads.iter().filter(met).count(),
                heads.iter().filter(|head| region.contains(&head.inner)).count(),
            )
        };
        let regions = heads.iter().flat_map(|head| [head.inner, head.outer]).map(flood);
        regions.max_by_key(heads_met).unwrap_or_default()
    }

    fn sides(&self, rig: &Rig, end: End) -> Option<Sides> {
        let head = &rig.heads[end.head];
        let stretch = rig.layout.stretch_of(head)?;
        let from = |input| rig.layout.pedal_of(input).map(|pedal| pedal.stretch.from);
        let forward_is_east = head.second.is_none_or(|second| from(head.first) <= from(second));
        let cells = self.cells(stretch.from, stretch.to);
        let [west, east] =
            [cells.start - 1, cells.end].map(|cell| Spot { track: stretch.track, cell });
        let (inner, outer) =
            if forward_is_east == end.forward_is_in { (east, west) } else { (west, east) };
        Some(Sides { stretch, inner, outer })
    }
}

/// A head, and the spots next to it that the rig calls inside and outside.
struct Sides {
    stretch: Stretch,
    inner: Spot,
    outer: Spot,
}
