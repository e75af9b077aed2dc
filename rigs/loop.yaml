# A passing loop on a single line, with track circuits. It fits the header of a Pi.
#
#                      start_lw ── t2 ── start_le
#                    ╱                            ╲
#   aw ── home_w ── p1 ─ start_mw ── t1 ── start_me ─ p2 ── home_e ── ae
#                   tw                                te
#
# On a Pi:    treadle run rigs/loop.yaml
# Simulated:  treadle run rigs/loop.yaml --sim --pace 5
version: 1
name: loop

inputs:
  # A contact of each track relay, closed to ground while the track is clear.
  # So a train and a broken wire both read active.
  tc_aw: {line: 4}
  tc_tw: {line: 5}
  tc_t1: {line: 6}
  tc_t2: {line: 7}
  tc_te: {line: 8}
  tc_ae: {line: 9}
  # Normally open, to ground: a broken wire detects nothing and presses nothing.
  p1_n: {line: 10, active: low}
  p1_r: {line: 11, active: low}
  p2_n: {line: 12, active: low}
  p2_r: {line: 13, active: low}
  acknowledge_key: {line: 16, active: low}
  cancel_key: {line: 17, active: low}
  # These keys have no line, so they are buttons on the panel.
  west_main_key: {active: low}
  west_loop_key: {active: low}
  east_main_key: {active: low}
  east_loop_key: {active: low}
  main_west_key: {active: low}
  loop_west_key: {active: low}
  main_east_key: {active: low}
  loop_east_key: {active: low}

sections:
  aw: {circuit: tc_aw}
  tw: {circuit: tc_tw}
  t1: {circuit: tc_t1}
  t2: {circuit: tc_t2}
  te: {circuit: tc_te}
  ae: {circuit: tc_ae}

points:
  p1: {normal: p1_n, reverse: p1_r, section: tw, acknowledge: acknowledge_key}
  p2: {normal: p2_n, reverse: p2_r, section: te, acknowledge: acknowledge_key}

signals:
  # Within this time, a train has stopped before a signal that dropped, or has entered its route.
  home_w: &signal {approach_time: 60s}
  home_e: *signal
  start_mw: *signal
  start_lw: *signal
  start_me: *signal
  start_le: *signal

# One key cancels every route. `treadle ctl cancel NAME` cancels one.
routes:
  west_main: {from: home_w, to: start_me, sections: [tw, t1], points: {p1: normal}, approach: [aw],
              request: west_main_key, cancel: cancel_key}
  west_loop: {from: home_w, to: start_le, sections: [tw, t2], points: {p1: reverse}, approach: [aw],
              request: west_loop_key, cancel: cancel_key}
  east_main: {from: home_e, to: start_mw, sections: [te, t1], points: {p2: normal}, approach: [ae],
              request: east_main_key, cancel: cancel_key}
  east_loop: {from: home_e, to: start_lw, sections: [te, t2], points: {p2: reverse}, approach: [ae],
              request: east_loop_key, cancel: cancel_key}
  main_west: {from: start_mw, to: main.west, sections: [tw, aw], points: {p1: normal}, approach: [t1],
              request: main_west_key, cancel: cancel_key}
  loop_west: {from: start_lw, to: main.west, sections: [tw, aw], points: {p1: reverse}, approach: [t2],
              request: loop_west_key, cancel: cancel_key}
  main_east: {from: start_me, to: main.east, sections: [te, ae], points: {p2: normal}, approach: [t1],
              request: main_east_key, cancel: cancel_key}
  loop_east: {from: start_le, to: main.east, sections: [te, ae], points: {p2: reverse}, approach: [t2],
              request: loop_east_key, cancel: cancel_key}

# These lines rest low, so use a relay board that is energised by a high level.
outputs:
  home_w_go: {line: 18, when: home_w.proceed}
  home_e_go: {line: 19, when: home_e.proceed}
  start_mw_go: {line: 20, when: start_mw.proceed}
  start_lw_go: {line: 21, when: start_lw.proceed}
  start_me_go: {line: 22, when: start_me.proceed}
  start_le_go: {line: 23, when: start_le.proceed}
  p1_to_n: {line: 24, when: p1.drive_normal}
  p1_to_r: {line: 25, when: p1.drive_reverse}
  p2_to_n: {line: 26, when: p2.drive_normal}
  p2_to_r: {line: 27, when: p2.drive_reverse}

layout:
  tracks:
    main: {from: 0m, to: 2000m}
    loop: {from: 750m, to: 1250m}
  points:
    p1: {at: 750m, branch: loop, drive_normal: p1_to_n, drive_reverse: p1_to_r, normal: p1_n, reverse: p1_r}
    p2: {at: 1250m, branch: loop, drive_normal: p2_to_n, drive_reverse: p2_to_r, normal: p2_n, reverse: p2_r}
  track_circuits:
    tc_aw: [{track: main, to: 700m}]
    tc_tw: [{track: main, from: 700m, to: 800m}, {track: loop, to: 800m}]
    tc_t1: [{track: main, from: 800m, to: 1200m}]
    tc_t2: [{track: loop, from: 800m, to: 1200m}]
    tc_te: [{track: main, from: 1200m, to: 1300m}, {track: loop, from: 1200m}]
    tc_ae: [{track: main, from: 1300m}]
  signals:
    home_w: {at: 690m, heading: east, proceed: home_w_go}
    home_e: {at: 1310m, heading: west, proceed: home_e_go}
    start_mw: {at: 810m, heading: west, proceed: start_mw_go}
    start_lw: {at: 810m, track: loop, heading: west, proceed: start_lw_go}
    start_me: {at: 1190m, heading: east, proceed: start_me_go}
    start_le: {at: 1190m, track: loop, heading: east, proceed: start_le_go}
  trains:
    up: {axles: [0m, 2.5m, 16m, 18.5m]}
    down: {axles: [0m, 2.5m, 16m, 18.5m]}
  timetable:
    # Two trains cross, every four minutes. No route is granted in the first 60 s after a start.
    - {at: 5s, every: 4min, run: {train: up, speed: 60km/h, heading: east}}
    - {at: 10s, every: 4min, run: {train: down, speed: 60km/h, heading: west}}
    - {at: 61s, every: 4min, press: west_main_key}
    - {at: 62s, every: 4min, press: east_loop_key}
    - {at: 130s, every: 4min, press: main_east_key}
    - {at: 131s, every: 4min, press: loop_west_key}
