//! A snapshot as JSON.

use std::sync::Arc;
use std::time::Duration;

use serde_json::{Map, Value, json};
use tokio::sync::Mutex;
use tokio::time::Instant;

use super::reply::Refusal;
use crate::logic::points::Lie;
use crate::logic::route::Route;
use crate::logic::{Reason, reason};
use crate::remote::{Change, Remote, Snapshot};
use crate::rig::Rig;
use crate::signal::SignalId;
use crate::sim::Scene;
use crate::sim::gear::Gear;

/// However many ask, the control thread is troubled no more often than this.
const SHORTEST_PERIOD: Duration = Duration::from_millis(5);

#[derive(Default)]
pub struct Latest(Mutex<Option<(Instant, Arc<Snapshot>)>>);

impl Latest {
    /// A snapshot that was taken after this call began.
    pub async fn get(&self, remote: &Remote) -> Result<Arc<Snapshot>, Refusal> {
        let called = Instant::now();
        let mut latest = self.0.lock().await;
        match &*latest {
            Some((asked, snapshot)) if *asked > called => return Ok(Arc::clone(snapshot)),
            Some((asked, _)) => tokio::time::sleep_until(*asked + SHORTEST_PERIOD).await,
            None => {}
        }
        let asked = Instant::now();
        let snapshot = remote.snapshot(false).await.ok_or_else(Refusal::no_answer)?;
        Ok(Arc::clone(&latest.insert((asked, Arc::new(snapshot))).1))
    }
}

fn why(rig: &Rig, reason: Reason) -> Option<String> {
    (reason != Reason::NONE).then(|| reason.describe(rig))
}

pub fn whole(rig: &Rig, snapshot: &Snapshot) -> Value {
    let signals = rig.signals.iter().map(|(id, signal)| {
        (
            signal.name.clone(),
            json!({
                "value": snapshot.values[id.index()],
                "reason": why(rig, snapshot.reasons[id.index()]),
            }),
        )
    });
    let mut state = surroundings(rig, snapshot);
    state["signals"] = signals.collect();
    state
}

pub fn change(rig: &Rig, change: &Change) -> Value {
    json!({
        "time": change.at.as_secs(),
        "signal": rig.signals[change.signal].name,
        "value": change.value,
        "reason": why(rig, change.reason),
    })
}

/// All but the signals.
pub fn surroundings(rig: &Rig, snapshot: &Snapshot) -> Value {
    let countdowns = rig.crossings.iter().zip(&snapshot.next_warnings);
    let countdowns = countdowns.map(|(crossing, due)| {
        (crossing.name.clone(), json!(due.map(|due| (due - snapshot.now).as_secs())))
    });
    let aspects = rig
        .layout
        .signals
        .iter()
        .map(|signal| (signal.name.clone(), signal.proceed.holds(&snapshot.values).into()));
    let roads = rig
        .layout
        .roads
        .iter()
        .map(|road| (road.name.clone(), road.open.holds(&snapshot.values).into()));
    let commutator = rig.commutator().map(|_| {
        // A real gear cannot be seen from here, so it is shown where it has been sent.
        let seen = snapshot.scene.as_ref().and_then(|scene| scene.gear);
        let gear = seen.unwrap_or(Gear { teeth: snapshot.count.teeth });
        let ([sun, ring, brush], [teeth_in, teeth_out]) = (gear.degrees(), snapshot.count.teeth);
        json!({
            "in": teeth_in,
            "out": teeth_out,
            "sun": sun,
            "ring": ring,
            "brush": brush,
            "at_rest": gear.is_at_rest(),
        })
    });
    json!({
        "time": snapshot.now.as_secs(),
        "safe_state": snapshot.safe_state.map(|reason| reason.describe(rig)),
        "stopped": snapshot.safe_state == Some(reason::EMERGENCY_STOP),
        "stop_warning": snapshot.stop_warning,
        "warning_in": countdowns.collect::<Map<_, _>>(),
        "proceed": aspects.collect::<Map<_, _>>(),
        "road_open": roads.collect::<Map<_, _>>(),
        "holds": holds(rig, snapshot),
        "commutator": commutator,
        "trial": snapshot.trial,
        "railway": snapshot.scene.as_ref().map(|scene| railway(rig, scene)),
    })
}

/// The sections that each route holds, with those of its overlap. A free route is left out.
fn holds(rig: &Rig, snapshot: &Snapshot) -> Value {
    let is_on = |signal: &SignalId| snapshot.values[signal.index()] != 0;
    let holding = rig.routes.iter().filter(|route| is_on(&route.holding));
    let held = holding.map(|Route { row, wires, .. }| {
        let (own, overlap) = wires.holds.split_at(row.sections.len());
        let own = row.sections.iter().zip(own).filter(|(_, signal)| is_on(signal));
        let overlap = row.overlap.iter().filter(|_| overlap.iter().any(is_on));
        let names = own.map(|(name, _)| name).chain(overlap);
        (row.name.clone(), names.map(String::as_str).collect::<Value>())
    });
    held.collect()
}

fn railway(rig: &Rig, scene: &Scene) -> Value {
    let trains = scene.trains.iter().map(|train| {
        let wheels = train.wheels.iter().map(|&(track, at)| {
            json!([rig.layout.tracks[track].name, (at * 100.0).round() / 100.0])
        });
        json!({
            "train": train.kind.name,
            "state": train.state,
            "heading": train.heading.word(),
            "speed": train.speed.0,
            "wheels": wheels.collect::<Value>(),
        })
    });
    let lies = rig.layout.points.iter().zip(&scene.lies);
    let vehicles = rig.layout.rake.iter().flat_map(|rake| &rake.vehicles).zip(&scene.coupled);
    let faults = scene
        .faults
        .iter()
        .map(|fault| fault.words(rig, &rig.layout))
        .map(|(kind, part)| json!({kind: part}));
    let word = |lie: &Option<Lie>| lie.map(|lie| Lie::WORDS[lie as usize].0);
    let lies = lies.map(|(points, lie)| (points.name.clone(), word(lie)));
    let coupled = vehicles.map(|(vehicle, &coupled)| (vehicle.name.clone(), coupled));
    json!({
        "trains": trains.collect::<Value>(),
        "points": lies.collect::<Value>(),
        "coupled": coupled.collect::<Value>(),
        "faults": faults.collect::<Value>(),
    })
}
