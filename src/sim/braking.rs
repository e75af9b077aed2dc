//! Which trains should be braked and are not, from where they are and how the blades lie.

use super::path::Leg;
use super::train::{Crew, Train};
use super::view::View;
use crate::condition::Condition;
use crate::layout::graph::Next;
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
    /// The first leg of the next cable; `None` for facing points that are not home.
    entry: Option<Leg>,
}

/// `None` if the train's way is free, or if a brake order or a signal holds it short of the danger.
pub fn unbraked(view: View, trains: &[Train], train: &Train) -> Option<Unbraked> {
    if !is_under_way(train) || (trains.len() == 1 && view.lineside.unhomed == 0) {
        return None;
    }
    let (cables, sign, now) = (&view.layout.cables, train.motion.sign, view.now);
    let mut own = view.cables(train.pickup()).iter().copied();
    let cable = own.find(|&cable| !matches!(cables[cable].run, Condition::Always(true)))?;
    let others = || trains.iter().filter(|&other| !std::ptr::eq(other, train));

    let mut on_its_cable = others().filter(|other| view.cables(other.pickup()).contains(&cable));
    let is_behind = |other: &Train| {
        let ends = other.span(now).map(|end| train.pickup().on_axis(other.pickup().on_track(end)));
        let [near, far] = ends.map(|end| train.distance_to(end, sign, now));
        near.min(far) > 0.0 && train.is_free_to_go(near.min(far), view)
    };
    if cables[cable].crowded.is_some() && on_its_cable.any(is_behind) {
        return Some(Unbraked::TooLate(cable));
    }

    let Ahead { distance, entry } = ahead(view, train)?;
    let is_contested = |entry: Leg| {
        let is_on_it =
            |leg: &Leg| view.cables(&entry).iter().any(|next| view.cables(leg).contains(next));
        let comes_from_the_far_end = |other: &Train| {
            let is_opposed =
                |its: Leg| is_on_it(&its) && its.heading(other.motion.sign) != entry.heading(sign);
            is_under_way(other)
                && ahead(view, other).is_some_and(|its| {
                    its.entry.is_some_and(is_opposed) && other.is_free_to_go(its.distance, view)
                })
        };
        others().any(|other| is_on_it(other.pickup()) || comes_from_the_far_end(other))
    };
    (entry.is_none_or(is_contested) && train.is_free_to_go(distance, view)).then(|| {
        match distance - train.driver.braking_distance() {
            spare if spare < REACHED => Unbraked::TooLate(cable),
            spare => Unbraked::Until(train.motion.at(now).time_to_go(spare)),
        }
    })
}

fn is_under_way(train: &Train) -> bool {
    train.crew == Crew::Driving && train.motion.is_moving()
}

/// `None` if the train is on no cable, or the blades join its cable to no other.
fn ahead(view: View, train: &Train) -> Option<Ahead> {
    let (sign, own) = (train.motion.sign, view.cables(train.pickup()));
    own.first()?;
    for leg in view.onward(*train.pickup(), sign) {
        let found = |end, entry| {
            Some(Ahead { distance: train.distance_to(leg.end(end), sign, view.now), entry })
        };
        if view.cables(&leg).iter().any(|cable| !own.contains(cable)) {
            return found(-sign, Some(leg));
        }
        let lie_of = |points: usize| view.lineside.blades[points].lie();
        match view.layout.graph.next(leg.course(sign)?) {
            Next::Facing { points, .. } if lie_of(points).is_none() => return found(sign, None),
            Next::Trailing { points, lie, .. } if lie_of(points) != Some(lie) => return None,
            _ => {}
        }
    }
    None
}
