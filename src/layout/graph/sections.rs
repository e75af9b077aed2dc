//! Finds the cells of each track circuit, and of each counted section.

use std::collections::BTreeSet;

use super::{CellId, Counted, Course, Graph};
use crate::layout::{Heading, Layout, TrackEnd};
use crate::logic::section::{End, Section};
use crate::scheme::Scheme;

type Region = BTreeSet<CellId>;

/// A head, and the cells next to it that the rig calls inside and outside.
struct Sides {
    under: std::ops::Range<CellId>,
    inner: Vec<CellId>,
    outer: Vec<CellId>,
}

impl Sides {
    fn faces(&self, region: &Region) -> bool {
        self.inner.iter().any(|cell| region.contains(cell))
    }

    fn touches(&self, region: &Region) -> bool {
        self.faces(region) || self.outer.iter().any(|cell| region.contains(cell))
    }
}

impl Graph {
    pub(super) fn lay_track_circuits(&mut self, layout: &Layout) {
        for circuit in &layout.track_circuits {
            let cells: Region =
                circuit.stretches.iter().flat_map(|&it| self.cells_of(it)).collect();
            cells.into_iter().for_each(|cell| self.cells[cell].track_circuits.push(circuit.input));
        }
        // A signal at the very beginning of a track stands in the section that comes before it.
        for track in 0..self.tracks.len() {
            for side in [Heading::West, Heading::East] {
                let end = self.before_end(TrackEnd { track, side });
                if self.cells[end.cell].length() == 0.0
                    && let Some((before, _)) = self.next(end).ways().next()
                {
                    self.cells[end.cell].track_circuits =
                        self.cells[before.cell].track_circuits.clone();
                }
            }
        }
        for (index, cell) in self.cells.iter().enumerate() {
            for &input in &cell.track_circuits {
                self.track_circuits.entry(input).or_default().push(index);
            }
        }
    }

    pub(super) fn enclose_sections(&mut self, layout: &Layout, rig: &Scheme) {
        for (index, section) in rig.sections.iter().enumerate() {
            let counted = self.enclosed(layout, rig, section).unwrap_or_default();
            counted.inside.iter().for_each(|&cell| self.cells[cell].inside.push(index));
            counted.heads.iter().for_each(|&cell| self.cells[cell].bounds.push(index));
            self.counted.push(counted);
        }
    }

    /// The track that a section's heads enclose. It is found from where they lie, not from what
    /// the rig says of `in` and `out`, which may be the very mistake to be caught.
    fn enclosed(&self, layout: &Layout, rig: &Scheme, section: &Section) -> Option<Counted> {
        let heads: Vec<Sides> =
            section.ends.iter().map(|&end| self.sides(layout, rig, end)).collect::<Option<_>>()?;
        let walls: Region = heads.iter().flat_map(|head| head.under.clone()).collect();
        let region_from = |start: &CellId| self.across_diamonds(*start, &walls, &heads);
        let score = |region: &Region| {
            let count = |test: fn(&Sides, &Region) -> bool| {
                heads.iter().filter(|head| test(head, region)).count()
            };
            (count(Sides::touches), count(Sides::faces))
        };
        // What lies outside may be the whole layout, so it is searched only if the rig is wrong.
        let as_told = heads.first()?.inner.first().map(region_from);
        let inside = as_told.filter(|region| score(region).1 == heads.len()).or_else(|| {
            let starts = heads.iter().flat_map(|head| head.inner.iter().chain(&head.outer));
            starts.map(region_from).max_by_key(score)
        });
        let inside = inside.into_iter().flatten().collect();
        Some(Counted { inside, heads: walls.into_iter().collect() })
    }

    /// The other line of a diamond is in the section too, if it leads to more of its heads.
    fn across_diamonds(&self, start: CellId, walls: &Region, heads: &[Sides]) -> Region {
        let mut region = self.flood(start, walls);
        let mut unsearched: Vec<CellId> = region.iter().copied().collect();
        while let Some(cell) = unsearched.pop() {
            for &(diamond, line) in self.diamonds_ahead(Course { cell, heading: Heading::East }) {
                let unmet: Vec<_> = heads.iter().filter(|head| !head.touches(&region)).collect();
                if unmet.is_empty() {
                    return region;
                }
                let other = self.flood(self.before_diamond(diamond)[1 - line].cell, walls);
                if unmet.iter().any(|head| head.touches(&other)) {
                    unsearched.extend(&other);
                    region.extend(other);
                }
            }
        }
        region
    }

    fn flood(&self, start: CellId, walls: &Region) -> Region {
        let (mut reached, mut frontier) = (Region::new(), vec![start]);
        while let Some(cell) = frontier.pop() {
            if !walls.contains(&cell) && reached.insert(cell) {
                frontier.extend(self.beyond(cell, Heading::East));
                frontier.extend(self.beyond(cell, Heading::West));
            }
        }
        reached
    }

    fn beyond(&self, cell: CellId, heading: Heading) -> impl Iterator<Item = CellId> + use<> {
        self.next(Course { cell, heading }).ways().map(|(course, _)| course.cell)
    }

    fn sides(&self, layout: &Layout, rig: &Scheme, end: End) -> Option<Sides> {
        let head = &rig.heads[end.head];
        let under = self.cells_of(layout.stretch_of(head)?);
        let from = |input| layout.pedal_of(input).map(|pedal| pedal.stretch.from);
        let forward_is_east = head.second.is_none_or(|second| from(head.first) <= from(second));
        let west = self.beyond(under.clone().next()?, Heading::West).collect();
        let east = self.beyond(under.end - 1, Heading::East).collect();
        let (inner, outer) =
            if forward_is_east == end.forward_is_in { (east, west) } else { (west, east) };
        Some(Sides { under, inner, outer })
    }
}
