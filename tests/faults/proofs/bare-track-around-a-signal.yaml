version: 1
name: bare-track-around-a-signal
inputs: {tc_a: {}, tc_b: {}, tc_c: {}, tc_d: {}}
sections: {a: {circuit: tc_a}, b: {circuit: tc_b}, c: {circuit: tc_c}, d: {circuit: tc_d}}
signals: {h: {approach_time: 60s}, s: {approach_time: 60s}}
outputs: {h_go: {when: h.proceed or h.on_sight}, s_go: {when: s.proceed or s.on_sight}}
layout:
  tracks: {main: {from: 0m, to: 2000m}}
  track_circuits:
    tc_a: [{track: main, from: 0m, to: 500m}]
    tc_b: [{track: main, from: 500m, to: 985m}]
    tc_c: [{track: main, from: 1015m, to: 1500m}]
    tc_d: [{track: main, from: 1500m, to: 2000m}]
  signals:
    h: {track: main, at: 490m, heading: east, proceed: h_go}
    s: {track: main, at: 1000m, heading: east, proceed: s_go}
  trains: {up: {axles: [0m, 2.5m, 16m, 18.5m]}, down: {axles: [0m, 2.5m, 16m, 18.5m]}}
routes:
  h-s: {from: h, to: s, sections: [b], approach: [a]}
  s-main_east: {from: s, to: main.east, sections: [c, d]}
