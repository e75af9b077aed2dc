# A passing loop with track circuits, and nothing else. Tests make mistakes in it.
#
#                      start_lw ── t2 ── start_le
#                    ╱                            ╲
#   aw ── home_w ── p1 ─ start_mw ── t1 ── start_me ─ p2 ── home_e ── ae
version: 1
name: loop
inputs:
  tc_aw: {}
  tc_tw: {}
  tc_t1: {}
  tc_t2: {}
  tc_te: {}
  tc_ae: {}
  p1_n: {active: low}
  p1_r: {active: low}
  p2_n: {active: low}
  p2_r: {active: low}
sections:
  aw: {circuit: tc_aw}
  tw: {circuit: tc_tw}
  t1: {circuit: tc_t1}
  t2: {circuit: tc_t2}
  te: {circuit: tc_te}
  ae: {circuit: tc_ae}
points:
  p1: {normal: p1_n, reverse: p1_r, section: tw}
  p2: {normal: p2_n, reverse: p2_r, section: te}
signals: {home_w: {}, home_e: {}, start_mw: {}, start_lw: {}, start_me: {}, start_le: {}}
routes:
  west_main: {from: home_w, to: start_me, sections: [tw, t1], points: {p1: normal}, approach: [aw]}
  west_loop: {from: home_w, to: start_le, sections: [tw, t2], points: {p1: reverse}, approach: [aw]}
  east_main: {from: home_e, to: start_mw, sections: [te, t1], points: {p2: normal}, approach: [ae]}
  east_loop: {from: home_e, to: start_lw, sections: [te, t2], points: {p2: reverse}, approach: [ae]}
  main_west: {from: start_mw, to: main.west, sections: [tw, aw], points: {p1: normal}, approach: [t1]}
  loop_west: {from: start_lw, to: main.west, sections: [tw, aw], points: {p1: reverse}, approach: [t2]}
  main_east: {from: start_me, to: main.east, sections: [te, ae], points: {p2: normal}, approach: [t1]}
  loop_east: {from: start_le, to: main.east, sections: [te, ae], points: {p2: reverse}, approach: [t2]}
outputs:
  home_w_go: {when: home_w.proceed}
  home_e_go: {when: home_e.proceed}
  start_mw_go: {when: start_mw.proceed}
  start_lw_go: {when: start_lw.proceed}
  start_me_go: {when: start_me.proceed}
  start_le_go: {when: start_le.proceed}
  p1_to_n: {when: p1.drive_normal}
  p1_to_r: {when: p1.drive_reverse}
  p2_to_n: {when: p2.drive_normal}
  p2_to_r: {when: p2.drive_reverse}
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
