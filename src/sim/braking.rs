//! Which trains should be braked and are not, from where they are and how the blades lie.

use super::geometry::Spot;
use super::train::{Crew, Train};
use super::world::World;
use crate::condition::Condition;
use crate::layout::{Heading, Layout};
use crate::units::Time;

/// A braking point this near has been reached.
const REACHED: f64 = 1e-3;

pub enum Unbraked {
    /// On this cable, and past the point from which it can stop from its full speed.
    TooLate(usize),
    /// It comes to that point then, if it goes on as it does.
    Until(Option<Time>),
}

/// What a train comes to after its own cable, and how far that is from its front.
struct Ahead {
    distance: f64,
    /// The first spot of the next cable; `None` for facing points that are not home.
    entry: Option<Spot>,
}

/// `None` if the train's way is free, or if a brake order or a signal holds it short of the danger.
pub fn unbraked(layout: &Layout, world: &World, train: &Train) -> Option<Unbraked> {
    let World { traffic, lineside, wires, .. } = world;
    let is_alone = traffic.trains.len() == 1;
    if !is_under_way(train) || (is_alone && lineside.blades.iter().all(|it| it.lie().is_some())) {
        return None;
    }
    let mut own = traffic.geometry.cables_at(train.pickup());
    let cable = own.find(|&cable| !matches!(layout.cables[cable].run, Condition::Always(true)))?;
    let is_free_to_go =
        |train, distance: f64| traffic.room(layout, lineside, train, wires.now) > distance.max(0.0);
    let others = || traffic.trains.iter().filter(|&other| !std::ptr::eq(other, train));

    let mut on_its_cable =
        others().filter(|other| traffic.geometry.is_on_cable(cable, other.pickup()));
    let is_behind = |other: &Train| {
        let [near, far] = other.span(wires.now).map(|end| train.distance_to(end, wires.now));
        near.min(far) > 0.0 && is_free_to_go(train, near.min(far))
    };
    if layout.cables[cable].crowded.is_some() && on_its_cable.any(is_behind) {
        return Some(Unbraked::TooLate(cable));
    }

    let Ahead { distance, entry } = ahead(layout, world, train)?;
    let is_contested = |entry: Spot| {
        let is_on_it = |spot| {
            traffic.geometry.cables_at(entry).any(|next| traffic.geometry.is_on_cable(next, spot))
        };
        let comes_from_the_far_end = |other| {
            is_under_way(other)
                && other.heading() != train.heading()
                && ahead(layout, world, other).is_some_and(|its| {
                    its.entry.is_some_and(is_on_it) && is_free_to_go(other, its.distance)
                })
        };
        others().any(|other| is_on_it(other.pickup()) || comes_from_the_far_end(other))
    };
    (entry.is_none_or(is_contested) && is_free_to_go(train, distance)).then(|| {
        match distance - train.braking_distance() {
            spare if spare < REACHED => Unbraked::TooLate(cable),
            spare => Unbraked::Until(train.motion.at(wires.now).time_to_go(spare)),
        }
    })
}

fn is_under_way(train: &Train) -> bool {
    train.crew == Crew::Driving && train.motion.is_moving()
}

/// `None` if the train is on no cable, or the blades join its cable to no other.
fn ahead(layout: &Layout, world: &World, train: &Train) -> Option<Ahead> {
    let (geometry, heading, pickup) = (&world.traffic.geometry, train.heading(), train.pickup());
    geometry.cables_at(pickup).next()?;
    let mut spot = pickup;
    while geometry.is_laid(spot) {
        let mark = geometry.marks[spot.cell - usize::from(heading == Heading::West)];
        let found =
            |entry| Some(Ahead { distance: train.distance_to(mark, world.wires.now), entry });
        let next = world.traffic.next_spot(layout, &world.lineside, spot, heading);
        for (points, blades) in layout.points.iter().zip(&world.lineside.blades) {
            let tracks = [points.track, points.branch];
            if points.at != mark || next.track != points.track && spot.track != points.track {
                continue;
            }
            let leads_to = blades.lie().map(|lie| tracks[lie as usize]);
            if points.facing == heading && leads_to.is_none() {
                return found(None);
            }
            if points.facing != heading && leads_to != Some(spot.track) {
                return None;
            }
        }
        spot = next;
        if geometry.cables_at(spot).any(|cable| !geometry.is_on_cable(cable, pickup)) {
            return found(Some(spot));
        }
    }
    None
}
