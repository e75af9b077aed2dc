use std::sync::Arc;

use super::{Site, shipped};
use crate::rig::Rig;
use crate::rig::tests::rig;
use crate::sim::HazardKind;

const VEHICLES: usize = 30;

fn long_train(turned: impl Fn(usize) -> bool) -> Arc<Rig> {
    let each =
        |line: &dyn Fn(usize) -> String| (0..VEHICLES).map(line).collect::<Vec<_>>().join(", ");
    rig(&format!(
        "inputs: {{{}}}\ntails: {{{}}}\noutputs: {{{}}}
receivers: {{cab: {{measured: board.tone, tone: 1200Hz}}}}
layout: {{rake: {{receiver: cab, vehicles: [{}]}}}}",
        each(&|n| format!("t{n}: {{}}, a{n}: {{}}, b{n}: {{}}")),
        each(&|n| format!("w{n}: {{key: t{n}, sense: [a{n}, b{n}]}}")),
        each(&|n| format!("c{n}: {{when: w{n}.holding}}, g{n}: {{when: w{n}.sending}}")),
        each(&|n| format!(
            "{{name: w{n}, sense: [a{n}, b{n}], holding: c{n}, oscillator: g{n}, turned: {}}}",
            turned(n)
        )),
    ))
}

#[test]
fn parting_or_coupling_anywhere_raises_the_alarm() {
    for rig in [long_train(|_| false), long_train(|_| true), long_train(|n| n % 3 == 0)] {
        for place in 0..VEHICLES {
            let mut site = Site::new(&rig, 0);
            site.act("press: t29").wait(1.0).expect("cab.intact and not cab.alarm");
            site.act(&format!("part: w{place}"))
                .wait(0.31)
                .expect("cab.alarm and not cab.intact and not w29.holding");
            let Some(last) = place.checked_sub(1) else { continue };

            let mut site = Site::new(&rig, 0);
            site.act(&format!("part: w{place}"))
                .act(&format!("press: t{last}"))
                .wait(1.0)
                .expect("cab.intact");
            site.act(&format!("couple: w{place}"))
                .wait(0.32)
                .expect("cab.alarm and not cab.intact");
            site.act(&format!("press: t{last}")).wait(2.0).expect("not cab.intact");
        }
    }
}

#[test]
fn the_currents_follow_what_is_coupled_and_which_way_round() {
    let mut site = Site::new(&shipped("integrity", &[]), 0);
    site.wait(1.0).expect("not (a1 or b1 or a2 or b2)");
    for key in ["t1", "t2", "t3"] {
        site.act(&format!("set: {{input: {key}, to: true}}"));
    }
    site.wait(1.0).expect("a1 and b1 and b2 and not (a2 or a3 or b3)");
}

#[test]
fn twin_current_relays_carry_one_current_and_fail_apart() {
    let mut site = Site::new(&shipped("fail-safe/integrity", &[]), 0);
    site.act("fault: {dead: b1}");
    for key in ["t1", "t3"] {
        site.act(&format!("set: {{input: {key}, to: true}}"));
    }
    site.wait(2.0).expect("a1 and a1_twin and not b1 and b1_twin");
    site.expect("a3 and a3_twin and not (b3 or b3_twin)");
    site.act("set: {input: t1, to: false}").wait(0.1).expect("not wagon1.holding");
}

#[test]
fn the_simulator_reports_a_parted_train_shown_intact() {
    let mut site = Site::new(
        &shipped(
            "integrity",
            &[("when: wagon1.sending}", "when: t2 or g1}"), ("wagon1.sending or", "g1 or")],
        ),
        0,
    );
    site.act("press: t2").wait(1.0).expect("cab.intact").act("part: wagon2").wait(1.0);
    site.expect_hazard(HazardKind::FalseIntact, "cab shows intact");
}

#[test]
fn a_running_train_parts_and_sets_back_to_couple() {
    let mut site = Site::new(&shipped("line", &[]), 0);
    site.wait(3.0)
        .act("press: tail_key")
        .wait(2.0)
        .act("run: {train: goods, track: alba_loop, speed: 40km/h}")
        .wait(115.0);
    site.act("part: wagon3").wait(1.0).expect("cab.alarm").wait(5.0).act("couple: wagon3");
    site.wait(400.0).expect("block.clear and brea1_end.forward == 12");
}

#[test]
fn a_parted_portion_keeps_its_section_occupied() {
    let mut site = Site::new(&shipped("single-section", &[]), 0);
    site.act("run: {train: en1991-d10, speed: 10km/h}")
        .wait(72.0)
        .act("part: {train: en1991-d10, behind_axle: 28}");
    site.finish().expect("block.axles == 4 and block.occupied");
}
