version: 1
name: points-between-signals
inputs: {tc_a: {}, tc_tp: {}, tc_b: {}, tc_c: {}, p_n: {active: low}, p_r: {active: low}}
sections: {a: {circuit: tc_a}, tp: {circuit: tc_tp}, b: {circuit: tc_b}, c: {circuit: tc_c}}
points: {p: {normal: p_n, reverse: p_r, section: tp}}
signals:
  e: {approach_time: 60s}
  w: {approach_time: 60s}
  h: {approach_time: 60s}
  k: {approach_time: 60s}
  w2: {approach_time: 60s}
outputs:
  e_go: {when: e.proceed or e.on_sight}
  w_go: {when: w.proceed or w.on_sight}
  h_go: {when: h.proceed or h.on_sight}
  k_go: {when: k.proceed or k.on_sight}
  w2_go: {when: w2.proceed or w2.on_sight}
  p_to_n: {when: p.drive_normal}
  p_to_r: {when: p.drive_reverse}
layout:
  tracks: {main: {from: 0m, to: 1000m}, br: {from: 500m, to: 1000m}}
  track_circuits:
    tc_a: [{track: main, from: 0m, to: 200m}]
    tc_tp: [{track: main, from: 200m, to: 800m}, {track: br, from: 500m, to: 600m}]
    tc_b: [{track: main, from: 800m, to: 1000m}]
    tc_c: [{track: br, from: 600m, to: 1000m}]
  signals:
    e: {track: main, at: 790m, heading: east, proceed: e_go}
    w: {track: main, at: 810m, heading: west, proceed: w_go}
    h: {track: main, at: 190m, heading: east, proceed: h_go}
    k: {track: br, at: 610m, heading: west, proceed: k_go}
    w2: {track: main, at: 210m, heading: west, proceed: w2_go}
  points:
    p: {track: main, at: 500m, facing: east, branch: br.west, drive_normal: p_to_n, drive_reverse: p_to_r, normal: p_n, reverse: p_r}
  trains: {up: {axles: [0m, 2.5m, 16m, 18.5m]}, down: {axles: [0m, 2.5m, 16m, 18.5m]}}
routes:
  e-main_east: {from: e, to: main.east, sections: [b], approach: [tp]}
  h-e: {from: h, to: e, sections: [tp], points: {p: normal}, approach: [a]}
  h-br_east: {from: h, to: br.east, sections: [tp, c], points: {p: reverse}, approach: [a]}
  k-w2: {from: k, to: w2, sections: [tp], points: {p: reverse}, approach: [c]}
  w-w2: {from: w, to: w2, sections: [tp], points: {p: normal}, approach: [b]}
  w2-main_west: {from: w2, to: main.west, sections: [a], approach: [tp]}
