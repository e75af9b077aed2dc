version: 1
name: bare-track-before-a-signal
inputs: {tc_a: {}, tc_b: {}, tc_c: {}}
sections: {a: {circuit: tc_a}, b: {circuit: tc_b}, c: {circuit: tc_c}}
signals: {s: {approach_time: 60s}}
outputs: {s_go: {when: s.proceed or s.on_sight}}
layout:
  tracks: {main: {from: 0m, to: 2000m}}
  track_circuits:
    tc_a: [{track: main, from: 0m, to: 500m}]
    tc_b: [{track: main, from: 1000m, to: 1200m}]
    tc_c: [{track: main, from: 1200m, to: 2000m}]
  signals: {s: {track: main, at: 995m, heading: east, proceed: s_go}}
  trains: {up: {axles: [0m, 2.5m, 16m, 18.5m]}, down: {axles: [0m, 2.5m, 16m, 18.5m]}}
routes:
  s-main_east: {from: s, to: main.east, sections: [b, c]}
