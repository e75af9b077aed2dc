use super::Desk;

const RIG: &str = "inputs: {a: {}, b: {}}\ndirections: {d: {a: a, b: b}}";
const NEITHER: &str = "not d.normal and not d.reverse";

#[test]
fn the_first_voltage_locks_out_the_other() {
    Desk::empty(RIG).play("+a 1s +b 1h").expect("d.normal and not d.reverse and not d.conflict");
    Desk::empty(RIG).play("+b 1s +a 1h").expect("d.reverse and not d.normal");
}

#[test]
fn first_means_by_timestamp() {
    Desk::empty(RIG).play("+a 1ms +b 2ms -a 1ms +a 1s").expect("d.normal");
}

#[test]
fn its_own_feed_is_not_the_opposite_direction() {
    let mut desk = Desk::empty(RIG);
    desk.play("+a 20ms +b 1s -a 100ms -b 1s").expect(NEITHER).expect("not d.conflict");
    assert_eq!(desk.changes("d.reverse"), []);
    desk.play("+b 5ms").expect("d.reverse");
}

#[test]
fn nothing_is_set_while_it_settles() {
    Desk::empty(RIG).play("+a 1s -a 50ms +a 150ms").expect(NEITHER).play("5ms").expect("d.normal");
}

#[test]
fn a_conflict_lasts_until_both_have_gone() {
    for start in ["+a&+b 1s", "+a 1s +b 1s -a 1s"] {
        let mut desk = Desk::empty(RIG);
        desk.play(start)
            .expect("d.conflict")
            .play("+a 1s -b 1s")
            .expect("d.conflict")
            .expect(NEITHER);
        desk.play("-a 5ms").expect("not d.conflict");
    }
    Desk::start(RIG, &["a", "b"], true).expect("d.conflict");
}

#[test]
fn a_direction_ends_with_its_voltage_though_the_far_side_chatters() {
    Desk::empty(RIG).play("+a 1s +b 1ms -a").play(&"-b 1ms +b 1ms ".repeat(3)).expect(NEITHER);
}

#[test]
fn a_voltage_that_is_there_at_the_start_sets_nothing_unless_the_bench_is_empty() {
    let mut desk = Desk::start(RIG, &["b"], false);
    desk.play("1h").expect("d.conflict").expect(NEITHER).play("-b 1s +a 5ms").expect("d.normal");
    Desk::start(RIG, &[], false).expect("not d.conflict");
    Desk::start(RIG, &["b"], true).expect("d.reverse");
}

#[test]
fn noise_does_not_make_a_side_the_first() {
    let noise = "+a 1ms -a 1ms ".repeat(10);
    let mut desk = Desk::empty(RIG);
    desk.play(&format!("{noise} +b {noise} +a 1s")).expect(NEITHER).expect("d.conflict");
}
