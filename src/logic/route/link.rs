//! Joins routes, signals, points and sections by internal signals, once all have been read.
//!
//! A name that is not found has been reported already, and such a rig never runs. So it is skipped.

use std::collections::BTreeMap;

use super::notes::*;
use super::row::{Rivalry, rivalries};
use super::wires::PointsNeeded;
use super::{Hold, Route, StartLock};
use crate::logic::Specs;
use crate::logic::kit::*;
use crate::logic::occupancy::Occupancy;
use crate::logic::points::{Lie, POINTS};
use crate::logic::signal::{SIGNAL, Way};

type Sections = BTreeMap<String, Occupancy>;

pub fn link(specs: &mut Specs, signals: &mut Signals, file: &Field) -> Read<()> {
    check(specs, signals, file)?;
    if specs.routes.is_empty() && specs.points.iter().all(|points| points.section.is_none()) {
        return Ok(());
    }
    let sections = sections(specs, signals);
    for points in &mut specs.points {
        points.wires.section = points.section.as_ref().and_then(|name| sections.get(name)).copied();
    }
    if specs.routes.is_empty() {
        return Ok(());
    }
    specs.routes.iter_mut().for_each(|route| add_own_signals(route, &sections, signals));
    add_start_lock(specs, signals);
    join_signals(specs, signals);
    hold_sections(specs, &sections, signals);
    hold_points(specs, signals);
    join_rivals(&mut specs.routes);
    Ok(())
}

fn check(specs: &Specs, signals: &Signals, file: &Field) -> Read<()> {
    let (mut holder, mut routes_from) = (BTreeMap::new(), vec![0; specs.signal_blocks.len()]);
    for Route { row, .. } in &specs.routes {
        holder.extend(row.all_points().map(|(points, _)| (points, &row.name)));
        signals.find_index(&row.from, &SIGNAL).into_iter().for_each(|from| routes_from[from] += 1);
    }
    for points in specs.points.iter().filter(|points| points.section.is_none()) {
        if let Some(route) = holder.get(&points.name).filter(|_| file.is_sound_at(&points.origin)) {
            let lacking =
                format!("the route `{route}` needs these points, so they need a `section`");
            let cure = "add `section: …`, with the section in which they lie";
            file.report(points.origin.mistake(lacking).cure(cure))?;
        }
    }
    let are_routes_sound = specs.routes.iter().all(|route| file.is_sound_at(&route.origin));
    for (signal, routes) in specs.signal_blocks.iter().zip(routes_from) {
        if signal.is_automatic && routes != 1 && are_routes_sound {
            let wrong =
                format!("an automatic signal needs exactly one route, and this has {routes}");
            let cure = "give it one route, or remove `automatic`";
            file.report(signal.origin.mistake(wrong).cure(cure))?;
        }
    }
    Ok(())
}

fn sections(specs: &mut Specs, signals: &mut Signals) -> Sections {
    let counted = (specs.sections.iter_mut()).map(|it| (it.states(), &it.name, &mut it.vacant));
    let circuits = (specs.circuits.iter_mut()).map(|it| (it.states(), &it.name, &mut it.vacant));
    let sections = counted.chain(circuits).map(|(states, name, vacant)| {
        let [clear, occupied, caution, _] = states.map(|state| state.1);
        let vacant = *vacant.insert(signals.add_internal(name, "vacant"));
        (name.clone(), Occupancy { clear, occupied, caution, vacant })
    });
    sections.collect()
}

fn held(section: &str, signals: &Signals) -> Option<SignalId> {
    signals.id(&format!("{section}.held"))
}

fn add_own_signals(
    Route { row, wires, .. }: &mut Route,
    sections: &Sections,
    signals: &mut Signals,
) {
    let find = |names: &[String]| names.iter().filter_map(|it| sections.get(it)).copied().collect();
    (wires.sections, wires.overlap) = (find(&row.sections), find(&row.overlap));
    let approach = row.approach.iter();
    wires.approach =
        approach.filter_map(|it| Some((*sections.get(it)?, held(it, signals)?))).collect();

    let mut add = |suffix: &str| signals.add_internal(&row.name, suffix);
    wires.holds = row.sections.iter().map(|section| add(section)).collect();
    if !row.overlap.is_empty() || !row.overlap_points.is_empty() {
        wires.holds.push(add("overlap"));
    }
    (wires.asks, wires.proceed, wires.on_sight) = (add("asks"), add("proceed"), add("on_sight"));
    wires.has_asked = wires.asks;
}

fn add_start_lock(specs: &mut Specs, signals: &mut Signals) {
    // A track circuit may have lost its train just then, and the routes must get to see that train.
    let delays = specs.circuits.iter().map(|section| section.release_delay);
    let lasts = specs.signal_blocks.iter().map(|signal| signal.approach_time).chain(delays).max();
    let signal = signals.add_internal("start", "locked");
    specs.start_locks.push(StartLock { signal, lasts: lasts.unwrap_or_default() });
    specs.routes.iter_mut().for_each(|route| route.wires.starting = signal);
    specs.points.iter_mut().for_each(|points| points.wires.starting = Some(signal));
}

fn join_signals(specs: &mut Specs, signals: &mut Signals) {
    for signal in specs.signal_blocks.iter_mut().filter(|signal| signal.when.is_some()) {
        signal.allowed = Some(signals.add_internal(&signal.name, "allowed"));
    }
    for Route { row, wires, set, approach_time, is_automatic, .. } in &mut specs.routes {
        let next = signals.find_index(&row.to, &SIGNAL).map(|to| specs.signal_blocks[to].proceed);
        let Some(from) = signals.find_index(&row.from, &SIGNAL) else { continue };
        let signal = &mut specs.signal_blocks[from];
        signal.routes.push(Way {
            set: *set,
            proceed: wires.proceed,
            on_sight: wires.on_sight,
            next,
        });
        (*approach_time, *is_automatic) = (signal.approach_time, signal.is_automatic);
        wires.allowed = signal.allowed;
        wires.waits = is_automatic.then(|| signals.add_internal(&row.name, "waits"));
    }
}

fn hold_sections(specs: &mut Specs, sections: &Sections, signals: &Signals) {
    let mut claims = BTreeMap::<_, Vec<_>>::new();
    for Route { row, wires, .. } in &specs.routes {
        for (stage, section) in row.stages() {
            claims.entry(section).or_default().push(wires.holds[stage]);
        }
    }
    // During that wait, a driver may be acting on any route that was set before it.
    let starting = specs.start_locks.iter().map(|lock| lock.signal);
    claims.values_mut().for_each(|claims| claims.extend(starting.clone()));
    specs.holds.extend(sections.keys().filter_map(|section| {
        let (signal, claims) = (held(section, signals)?, claims.remove(section.as_str()));
        Some(Hold {
            name: signals[signal].name.clone(),
            signal,
            claims: claims.unwrap_or_default(),
        })
    }));
}

fn hold_points(specs: &mut Specs, signals: &mut Signals) {
    // By points and lie: each route's signal that holds them, and its `set`.
    let mut claims = BTreeMap::<(usize, usize), (Vec<_>, Vec<_>)>::new();
    for route in specs.routes.iter().filter(|route| !route.row.sections.is_empty()) {
        let (row, last) = (&route.row, route.row.sections.len() - 1);
        for (place, (name, lie)) in row.all_points().enumerate() {
            let Some(index) = signals.find_index(name, &POINTS) else { continue };
            let section = specs.points[index].section.as_ref();
            let own = row.sections.iter().rposition(|own| Some(own) == section);
            let stage = match place.checked_sub(row.points.len()) {
                None => own.unwrap_or(last),
                Some(place) if place < row.flank.len() => last,
                Some(_) => last + 1,
            };
            let (holding, set) = claims.entry((index, *lie as usize)).or_default();
            holding.push(route.wires.holds[stage]);
            set.push(route.set);
        }
    }
    for ((index, lie), (holding, set)) in claims {
        let points = &mut specs.points[index];
        points.wires.movable.get_or_insert_with(|| signals.add_internal(&points.name, "movable"));
        let mut add = |word, claims| {
            let signal =
                signals.add_internal(&points.name, &format!("{word}_{}", Lie::WORDS[lie].0));
            specs.holds.push(Hold { name: signals[signal].name.clone(), signal, claims });
            Some(signal)
        };
        (points.wires.held[lie], points.wires.wanted[lie]) =
            (add("held", holding), add("wanted", set));
    }
    for Route { row, wires, .. } in &mut specs.routes {
        let needed = row.all_points().filter_map(|&(ref name, lie)| {
            let points = &specs.points[signals.find_index(name, &POINTS)?];
            Some(PointsNeeded {
                lie_right: points.lies[lie as usize],
                movable: points.wires.movable?,
                held_otherwise: points.wires.held[1 - lie as usize],
            })
        });
        wires.points = needed.collect();
    }
}

fn join_rivals(routes: &mut [Route]) {
    let rivalries = rivalries(&routes.iter().map(|route| &route.row).collect::<Vec<_>>());
    for (own, rivals) in rivalries.into_iter().enumerate() {
        let (mut obstacles, mut ask, mut wait) = (Vec::new(), Vec::new(), Vec::new());
        for (other, Rivalry { section, overlap, same_signal, excluded }) in rivals {
            let Route { wires, holding, .. } = &routes[other];
            // Sections are freed in their order, so the last that is shared stands for them all.
            let all = [
                (section.and_then(|stage| wires.holds.get(stage)), HOLDS_A_SECTION),
                (wires.holds.last().filter(|_| overlap), HOLDS_AN_OVERLAP),
                (
                    wires.holds.first().filter(|_| same_signal && section.is_none()),
                    HOLDS_THE_SIGNAL,
                ),
                (Some(holding).filter(|_| excluded), EXCLUDED),
            ];
            obstacles.extend(all.into_iter().filter_map(|(signal, why)| Some((*signal?, why))));
            ask.push(wires.asks);
            wait.extend(wires.waits);
        }
        let wires = &mut routes[own].wires;
        wait.retain(|_| wires.waits.is_some());
        (wires.obstacles, wires.rivals_ask, wires.rivals_wait) = (obstacles, ask, wait);
    }
}
