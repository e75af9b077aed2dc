use super::{Site, shipped};
use crate::sim::VirtualRun;

/// As `run --sim` starts it.
fn timetabled(name: &str) -> Site {
    let mut run = VirtualRun::new(shipped(name, &[]), 0, false);
    run.railway.start_timetable();
    Site::of(run)
}

#[test]
fn the_line_runs_a_day_with_no_hazard_and_no_needless_disturbance() {
    let mut site = timetabled("line");
    // Every five minutes: twelve axles east, and eight west.
    site.wait(86_400.0).expect("brea1_end.forward == 3456");
    site.expect("alba1_end.backward == 2304 and from_alba.pending == 0 and from_brea.pending == 0");
    assert_eq!(site.rises("mill.warning").len(), 2 * 288);
    let troubles = [
        "block.disturbed",
        "mill.contact_fault",
        "pa.fault",
        "pb.fault",
        "travel.conflict",
        "cab.alarm",
    ];
    let brakes = ["alba1", "alba2", "alba_in", "brea1", "brea2", "brea_in"]
        .map(|cable| format!("{cable}.brake"));
    for trouble in troubles.into_iter().chain(brakes.iter().map(String::as_str)) {
        assert_eq!(site.rises(trouble), [0.0; 0], "{trouble}");
    }
    assert_eq!(site.run.engine.safe_state(), None);
}

#[test]
fn each_small_rig_keeps_to_its_timetable() {
    for (name, signal, times) in [
        ("single-section", "line_clear", 30),
        ("figure-1", "line_clear", 24),
        ("points", "p1.reverse", 7),
        ("points-by-buttons", "p1.reverse", 7),
        ("crossing", "mill.warning", 6),
        ("constant-warning", "mill.warning", 6),
        ("direction", "line.reverse", 5),
        ("integrity", "brakes_off", 60),
        ("station", "west_held", 2),
    ] {
        let mut site = timetabled(name);
        site.wait(600.0).expect("true");
        assert_eq!(site.rises(signal).len(), times, "{name}");
    }
}

#[test]
fn the_engine_allocates_nothing_on_the_edge_path() {
    // An output that something remembers has the engine copy its state.
    let remembering = ("\nrelays:\n", "\nrelays:\n  seen: {when: road_open or seen}\n");
    for edits in [&[][..], &[remembering]] {
        let mut run = VirtualRun::new(shipped("line", edits), 0, false);
        run.railway.start_timetable();
        assert_no_allocation(run);
    }
}

fn assert_no_allocation(VirtualRun { mut engine, mut railway, .. }: VirtualRun) {
    let (mut events, mut reports, mut edges) = (Vec::new(), Vec::with_capacity(10_000), 0);
    while let Some(at) = engine
        .next_deadline()
        .into_iter()
        .chain(railway.next_event())
        .min()
        .filter(|at| at.as_secs() < 600.0)
    {
        events.clear();
        railway.advance(at, &mut events);
        assert_eq!(
            allocation_counter::measure(
                || engine.step(at, &events, &mut |at, report| reports.push((at, report)))
            )
            .count_total,
            0,
            "at {at} s"
        );
        railway.follow(&engine, &reports);
        reports.clear();
        edges += events.len();
    }
    assert!(edges > 2000);
}
