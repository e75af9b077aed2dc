version: 1
name: no-head-at-an-end
inputs:
  tc_tp: {}
  tc_b: {}
  tc_c: {}
  h1x: {debounce: 2ms}
  h1y: {debounce: 2ms}
  p_n: {active: low}
  p_r: {active: low}
sections: {tp: {circuit: tc_tp}, b: {circuit: tc_b}, c: {circuit: tc_c}, a: {in: [], out: [h1]}}
points: {p: {normal: p_n, reverse: p_r, section: tp}}
signals: {s: {approach_time: 60s}}
outputs:
  s_go: {when: s.proceed or s.on_sight}
  p_to_n: {when: p.drive_normal}
  p_to_r: {when: p.drive_reverse}
heads: {h1: {pedals: [h1x, h1y]}}
layout:
  tracks: {main: {from: 0m, to: 1000m}, br: {from: 550m, to: 1000m}}
  track_circuits:
    tc_tp: [{track: main, from: 500m, to: 600m}, {track: br, from: 550m, to: 600m}]
    tc_b: [{track: main, from: 600m, to: 1000m}]
    tc_c: [{track: br, from: 600m, to: 1000m}]
  signals: {s: {track: main, at: 490m, heading: east, proceed: s_go}}
  points:
    p: {track: main, at: 550m, facing: east, branch: br.west, drive_normal: p_to_n, drive_reverse: p_to_r, normal: p_n, reverse: p_r}
  trains: {up: {axles: [0m, 2.5m, 16m, 18.5m]}, down: {axles: [0m, 2.5m, 16m, 18.5m]}}
  pedals: {h1x: {track: main, at: 500m}, h1y: {track: main, at: 500.1m}}
routes:
  s-main_east: {from: s, to: main.east, sections: [tp, b], points: {p: normal}, approach: [a]}
  s-br_east: {from: s, to: br.east, sections: [tp, c], points: {p: reverse}, approach: [a]}
