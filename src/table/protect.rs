//! Overlaps and flank protection.

use foldhash::{HashMap, HashSet};

use super::survey::other;
use super::walk::{Path, Walk};
use crate::layout::graph::Next;
use crate::logic::points::Lie;
use crate::units::Length;

/// Takes a walk that has come to its end signal on for `length`, with facing points normal.
///
/// The error is the points of the layout that cut it short, because no route can hold them.
pub fn overlap(walk: &mut Walk, Length(length): Length) -> Result<(), usize> {
    let (survey, end) = (walk.survey, walk.distance + length * (1.0 - 1e-9));
    while walk.distance < end {
        if let Next::Facing { points, .. } | Next::Trailing { points, .. } =
            survey.graph.next(walk.at)
            && survey.routable(points).is_none()
        {
            return Err(points);
        }
        if walk.step(|_| Lie::Normal).is_err() {
            break;
        }
    }
    Ok(())
}

/// The points that turn other movements away from `route`, which is all or the start of `walk`.
///
/// Each track that joins or crosses the route is followed outwards, up to the first protection:
/// a signal that faces the route, or points whose other lie leads elsewhere.
pub fn flank(walk: &Walk, route: &Path) -> Vec<(usize, Lie)> {
    let survey = walk.survey;
    let legs = route.points.iter().map(|&(points, lie)| survey.legs(points)[other(lie) as usize]);
    let arms = route.diamonds.iter().flat_map(|it| survey.arms(it.diamond, 1 - it.line));
    let mut open: Vec<_> = legs.chain(arms).collect();
    let (mut seen, mut found) = (HashSet::default(), Vec::new());
    // By block: for each lie that leads to the route, the courses behind the points.
    let mut dangers = HashMap::<usize, [Vec<_>; 2]>::default();
    while let Some(course) = open.pop() {
        let is_guarded = survey.signals_ahead(course.reversed()).next().is_some();
        if is_guarded || walk.has_used(course.cell) || !seen.insert(course) {
            continue;
        }
        let next = survey.graph.next(course);
        if let Next::Trailing { points, lie, then } = next
            && let Some(block) = survey.routable(points)
        {
            if let Some(held) = walk.lie_of(points) {
                open.extend((held == lie).then_some(then));
                continue;
            }
            let danger = dangers.entry(block).or_default();
            danger[lie as usize].push(then);
            found.push((points, block, other(lie)));
            // Points that lead to the route in both lies protect nothing.
            if danger.iter().all(|behind| !behind.is_empty()) {
                open.extend(danger.iter().flatten());
            }
        } else {
            open.extend(next.ways().map(|way| way.0));
        }
    }
    found.retain(|(_, block, safe)| dangers[block][*safe as usize].is_empty());
    found.sort_by_key(|&(_, block, _)| block);
    found.into_iter().map(|(points, _, safe)| (points, safe)).collect()
}
