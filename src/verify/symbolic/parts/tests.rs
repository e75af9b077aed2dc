//! The circuit must do just what the engine does.

use std::sync::Arc;

use fastrand::Rng;

use super::*;
use crate::engine::{Engine, Event};
use crate::rig::tests::rig;
use crate::units::Time;
use crate::verify::part::Cutter;

/// Keys, a lever, an overlap, flank points, automatic rivals, a `when`, and relays in the loop.
const STATION: &str = "inputs: {ca: {}, cb: {}, cc: {}, cd: {}, pn: {}, pr: {}, qn: {}, qr: {}, ask: {}, ask2: {}, stop: {}, lever: {}, gate: {}}
sections: {a: {circuit: ca}, b: {circuit: cb, clear_delay: 1s}, c: {circuit: cc, release_delay: 0s}, d: {circuit: cd}}
points:
  p: {normal: pn, reverse: not pn, section: b}
  q: {normal: qn, reverse: qr, section: d, request_reverse: lever, acknowledge: stop, lock: gate and pr}
signals: {s: {when: slow or not gate}, t: {automatic: true}, u: {automatic: true}}
routes:
  one: {from: s, to: t, sections: [b, c], points: {p: normal}, approach: [a], overlap: {sections: [d]}, request: ask, cancel: stop}
  two: {from: s, to: x.east, sections: [b, d], points: {p: reverse}, flank: {q: normal}, request: ask2 and not stick}
  onward: {from: t, to: x.east, sections: [d], approach: [c], cancel: stop}
  back: {from: u, to: x.west, sections: [d, a], excludes: [two], cancel: ask2}
relays:
  slow: {when: one.set, pick: 1s}
  stick: {when: (stick or b.held and ask) and not stop}
outputs: {go: {when: s.proceed or s.on_sight}}
never: {none: false}";

#[test]
fn every_signal_has_the_engines_value_at_the_end_of_every_instant() {
    let whole = rig(STATION);
    let part = Cutter::new(&whole).cut(&whole.blocks().collect(), Promise::Never(0));
    let (circuit, wires) = Circuit::build(|| wire_up(&part));
    let (rig, inputs) = (&part.rig, circuit.cone(circuit.wires()).inputs);
    let mut has_been_true = vec![false; rig.signals.len()];
    for seed in 0..60 {
        let random = &mut Rng::with_seed(seed);
        let calm = random.u8(..3);
        let event = |_| {
            let mut happens =
                |rarity: u8| random.u32(..1 << (rarity + if rarity > 1 { calm } else { 0 })) == 0;
            inputs
                .iter()
                .filter(|it| it.1.rarity.is_some_and(&mut happens))
                .map(|it| it.0)
                .collect()
        };
        let trace = Trace { events: (0..150).map(event).collect() };
        let mut engine = None::<Engine>;
        trace.replay(&circuit, wires.takes_an_event, |seen| {
            let Some(engine) = &mut engine else {
                engine = Some(Engine::new(
                    Arc::clone(rig),
                    &part.levels,
                    seen.holds(wires.assumes_empty),
                ));
                return;
            };
            for (id, signal) in rig.signals.iter() {
                let value = seen.holds(wires.values[id.index()]);
                assert_eq!(value, engine.values()[id.index()] != 0, "{}, seed {seed}", signal.name);
                has_been_true[id.index()] |= value;
            }
            let mut events = Vec::new();
            for made in wires.moves_in(seen, rig) {
                match made {
                    model::Move::Poke(signal, value) => engine.poke(signal, value),
                    model::Move::RunOut(timer) => engine.run_out(timer),
                    model::Move::Command(command) => events.push(Event::Command(command)),
                    _ => events.push(Event::Restart { assume_empty: false }),
                }
            }
            engine.untimed(Time::ZERO, &events, &mut |_, _| {});
        });
    }
    for name in [
        "go",
        "s.clear",
        "u.proceed",
        "two.set",
        "onward.waits",
        "one.overlap",
        "q.drive_reverse",
        "p.fault",
        "stick",
    ] {
        assert!(has_been_true[rig.signals.id(name).unwrap().index()], "no run came to {name}");
    }
}
