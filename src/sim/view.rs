//! The line as it lies at one instant, and as a driver sees it.

use super::lineside::Lineside;
use super::path::Leg;
use super::zones::Zones;
use crate::layout::Layout;
use crate::units::Time;

#[derive(Clone, Copy)]
pub struct View<'a> {
    pub layout: &'a Layout,
    /// By cell.
    pub zones: &'a [Zones],
    pub lineside: &'a Lineside,
    pub now: Time,
}

impl<'a> View<'a> {
    /// Where a wheel goes next, as the blades lie.
    pub fn beyond(self, leg: &Leg, sign: f64) -> Option<Leg> {
        leg.beyond(sign, &self.layout.graph, |points| self.lineside.blades[points].lead(self.now))
    }

    /// `leg` and those after it. On a closed line, it ends when each course has come at least once.
    pub fn onward(self, leg: Leg, sign: f64) -> impl Iterator<Item = Leg> {
        std::iter::successors(Some(leg), move |leg| self.beyond(leg, sign)).take(self.most_legs())
    }

    /// A path with more legs than this has used a cell twice in one direction.
    pub fn most_legs(self) -> usize {
        2 * self.layout.graph.cells.len() + 2
    }

    /// Those at the end of this leg that face the train.
    pub fn signals_at_stop(self, leg: &Leg, sign: f64) -> impl Iterator<Item = usize> + use<'a> {
        let ahead = leg.course(sign).map_or(&[][..], |it| self.layout.graph.signals_ahead(it));
        let is_at_stop =
            move |&it: &usize| !self.layout.signals[it].proceed.holds(&self.lineside.felt);
        ahead.iter().copied().filter(is_at_stop)
    }

    pub fn cables(self, leg: &Leg) -> &'a [usize] {
        leg.cell().map_or(&[], |cell| &self.zones[cell].cables)
    }
}
