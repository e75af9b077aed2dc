use super::Desk;
use crate::engine::{BoardReport, Event};

const RIG: &str = "inputs: {t: {}, a: {}, b: {}, ack: {}}
tails: {w: {key: t, sense: [a, b]}}
receivers: {cab: {measured: board.tone, tone: 1200Hz, acknowledge: ack}}";

impl Desk {
    fn hear(&mut self, hertz: u32) -> &mut Self {
        self.step(self.engine.now(), &[Event::Board(BoardReport::Tone(hertz))])
    }
}

#[test]
fn the_last_vehicle_sends_once_its_key_is_up_whichever_way_round() {
    for side in ["+a", "+b"] {
        let mut desk = Desk::empty(RIG);
        desk.play("+t 9ms").play(side).play("1h").expect("w.holding and not w.sending");
        desk.play("-t 5ms").expect("w.holding and w.sending");
    }
}

#[test]
fn a_middle_vehicle_does_not_hold() {
    let mut desk = Desk::empty(RIG);
    desk.play("+t 9ms +a&+b 1s -t 1s").expect("not w.holding");
    assert_eq!(desk.changes("w.sending"), []);
}

#[test]
fn only_the_key_brings_a_tail_back() {
    for change in ["-a 1s +a", "+b 1s -b", "-a&+b"] {
        let mut desk = Desk::empty(RIG);
        desk.play("+a t")
            .expect("w.sending")
            .play(change)
            .play("1s")
            .expect("not w.holding and not w.sending");
        desk.play("t").expect("w.sending");
    }
}

#[test]
fn intact_comes_and_goes_after_the_timeout() {
    let mut desk = Desk::empty(RIG);
    desk.hear(1140).play("1s").hear(0).play("299ms").hear(1260).play("701ms").hear(1261).play("1s");
    assert_eq!(desk.changes("cab.intact"), [(300.0, 1), (2300.0, 0)]);
    assert_eq!(desk.changes("cab.alarm"), [(2300.0, 1)]);
}

#[test]
fn the_alarm_is_acknowledged_only_while_intact() {
    let mut desk = Desk::start(RIG, &[], false);
    desk.expect("cab.alarm")
        .play("ack +ack")
        .hear(1200)
        .play("1s")
        .expect("cab.intact and cab.alarm");
    desk.play("-ack 1s ack").expect("not cab.alarm");
}

#[test]
fn lost_edges_may_hide_an_uncoupling() {
    for debounce in ["0s", "5ms"] {
        let mut desk = Desk::empty(&format!(
            "inputs: {{k: {{active: low}}, a: {{active: low, debounce: {debounce}}}, b: {{active: low}}}}
tails: {{t: {{key: k, sense: [a, b]}}}}"
        ));
        desk.play("+a k").expect("t.sending");
        desk.step(desk.engine.now(), &[crate::engine::Event::Lost(desk.input("a"))]);
        desk.expect("a")
            .play("1s")
            .expect("a and not t.holding")
            .expect_reason("t.holding", "lost");
    }
}
