version: 1
name: figure-of-eight
inputs: {tc_a: {}, tc_x: {}, tc_b: {}, tc_c: {}}
sections: {a: {circuit: tc_a}, x: {circuit: tc_x}, b: {circuit: tc_b}, c: {circuit: tc_c}}
signals: {s: {approach_time: 60s}}
outputs: {s_go: {when: s.proceed or s.on_sight}}
layout:
  tracks: {main: {from: 0m, to: 1500m}}
  track_circuits:
    tc_a: [{track: main, from: 0m, to: 500m}]
    tc_x: [{track: main, from: 500m, to: 560m}, {track: main, from: 700m, to: 760m}]
    tc_b: [{track: main, from: 560m, to: 700m}]
    tc_c: [{track: main, from: 760m, to: 1500m}]
  signals: {s: {track: main, at: 490m, heading: east, proceed: s_go}}
  trains: {up: {axles: [0m, 2.5m, 16m, 18.5m]}, down: {axles: [0m, 2.5m, 16m, 18.5m]}}
  diamonds: {x1: [{track: main, at: 530m}, {track: main, at: 730m}]}
routes:
  s-main_east: {from: s, to: main.east, sections: [x, b, x, c], approach: [a]}
