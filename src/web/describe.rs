//! The rig as JSON: what a client needs to draw it and to work it.

use serde_json::{Value, json};

use super::Site;
use crate::layout::{Stretch, TrackEnd};
use crate::logic::{Block, KINDS};
use crate::rig::Rig;
use crate::signal::Sense;

fn list<T>(items: &[T], describe: impl FnMut(&T) -> Value) -> Value {
    items.iter().map(describe).collect()
}

pub fn rig(site: &Site) -> Value {
    let rig = &*site.rig;

    let pedals: std::collections::BTreeSet<_> = rig.pedals().collect();
    let inputs = rig.input_ids().zip(&rig.inputs).map(|(id, input)| {
        json!({
            "name": input.name,
            "line": input.endpoint.line(),
            "pedal": pedals.contains(&id),
        })
    });
    let signals = rig.signals.iter().map(|(id, signal)| {
        let sense = match signal.sense {
            Sense::Number => "number",
            Sense::Neutral => "neutral",
            Sense::Permissive => "permissive",
            Sense::Restrictive => "restrictive",
        };
        json!({"name": signal.name, "of": rig.signals.noun(id), "sense": sense})
    });
    let mut described = json!({
        "name": rig.name,
        "run": site.run,
        "simulated": site.simulated,
        "commands": site.access.commands(),
        "source": rig.source.text,
        "signals": signals.collect::<Value>(),
        "inputs": inputs.collect::<Value>(),
        "blocks": rig.all().into_iter().filter_map(|block| card(rig, block)).collect::<Value>(),
        "board": rig.board.is_some(),
        "layout": (!rig.layout.tracks.is_empty() || rig.layout.rake.is_some()).then(|| layout(rig)),
    });
    // `signals` lists every value of the rig, so the blocks of that name have another list.
    let list_of = |key| if key == "signals" { "signal_blocks" } else { key };
    let keys = KINDS.iter().filter_map(|(about, _)| about.key);
    keys.for_each(|key| described[list_of(key)] = json!([]));
    for block in rig.all() {
        let key = block.about().key.map(list_of);
        if let Some(list) = key.and_then(|key| described[key].as_array_mut()) {
            list.push_mut(rig.spec(block).describe(&rig.signals))["name"] =
                rig.block_name(block).into();
        }
    }
    described
}

fn card(rig: &Rig, block: Block) -> Option<Value> {
    let (about, outline) = (block.about(), rig.outline(block));
    let card = about.card.as_ref()?;
    let states = list(
        &card.states_of(outline, &rig.signals),
        |&(signal, word, tone)| json!({"signal": rig.signals[signal].name, "word": word, "tone": tone}),
    );
    let otherwise = card.otherwise.map_or(
        json!({"word": "unknown", "tone": "unknown"}),
        |(word, tone)| json!({"word": word, "tone": tone}),
    );
    let commands = list(
        about.commands,
        |verb| json!({"command": verb.word, "label": verb.label, "confirm": verb.confirm}),
    );
    Some(json!({
        "name": outline.name,
        "kind": card.title,
        "states": states,
        "otherwise": otherwise,
        "commands": commands,
    }))
}

fn layout(rig: &Rig) -> Value {
    let layout = &rig.layout;
    let track = |index: usize| &layout.tracks[index].name;
    let placed = |name: &str, at: Stretch| {
        json!({
            "name": name,
            "track": track(at.track),
            "from": at.from,
            "to": at.to,
        })
    };
    let counted = rig.sections.iter().zip(crate::sim::section_stretches(rig));
    let counted = counted.map(|(section, stretches)| (&section.name, stretches, false));
    let circuits = rig.circuits.iter().map(|section| {
        (&section.name, layout.graph.stretches(layout.graph.track_circuit(section.input)), true)
    });
    let sections = counted.chain(circuits).flat_map(|(name, stretches, is_circuit)| {
        stretches.into_iter().map(move |at| {
            let mut described = placed(name, at);
            described["circuit"] = is_circuit.into();
            described
        })
    });
    let end = |end: &TrackEnd| Value::from(end.name(&layout.tracks));
    let heads =
        rig.heads.iter().filter_map(|head| Some(placed(&head.name, layout.stretch_of(head)?)));
    let vehicles = layout.rake.iter().flat_map(|rake| &rake.vehicles);
    let guarded = || rig.stations.iter().flat_map(|station| &station.cables);
    json!({
        "tracks": list(&layout.tracks, |track| json!({
            "name": track.name,
            "from": track.from,
            "to": track.to,
        })),
        "joins": list(&layout.joins, |ends| list(ends, end)),
        "buffers": list(&layout.buffers, end),
        "diamonds": list(&layout.diamonds, |diamond| json!({
            "name": diamond.name,
            "places": list(&diamond.lines, |&(on, at)| json!({"track": track(on), "at": at})),
        })),
        "sections": sections.collect::<Value>(),
        "heads": heads.collect::<Value>(),
        "pedals": list(&layout.pedals, |pedal| placed(&rig.input(pedal.input).name, pedal.stretch)),
        "cables": list(&layout.cables, |cable| {
            let mut described = placed(&rig.input(cable.presence).name, cable.stretch);
            let guard = guarded().find(|own| own.presence.signals() == [cable.presence.signal()]);
            described["guards"] = json!(guard.map(|own| &own.name));
            described
        }),
        "points": list(&layout.points, |points| {
            json!({
                "name": points.name,
                "track": track(points.track),
                "branch": track(points.branch),
                "branch_end": points.branch_side.word(),
                "at": points.at,
                "facing": points.facing.word(),
            })
        }),
        "signals": list(&layout.signals, |signal| {
            json!({
                "name": signal.name,
                "track": track(signal.track),
                "at": signal.at,
                "heading": signal.heading.word(),
            })
        }),
        "roads": list(&layout.roads, |road| json!({
            "name": road.name,
            "track": road.track.map(track),
            "from": road.from,
            "to": road.to,
        })),
        "posts": list(&layout.posts, |post| {
            json!({
                "name": post.name,
                "track": post.track.map(track),
                "from": post.from,
                "to": post.to,
                "normal": post.normal.word(),
            })
        }),
        "vehicles": vehicles.map(|vehicle| vehicle.name.as_str()).collect::<Value>(),
        "trains": layout.fleet.iter().map(|train| json!({
            "name": train.name,
            "axles": train.axles.len(),
        })).collect::<Value>(),
    })
}
