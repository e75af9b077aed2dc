# A model railway in H0: an oval of 12 m with four blocks and automatic signals. It fits the header
# of a Pi. All lengths and speeds are those of the model.
#
#   ╭── s1 ── b1 ── s2 ── b2 ──╮
#   ╰── b4 ── s4 ── b3 ── s3 ──╯
#
# Simulated:  treadle run rigs/oval.yaml --sim
version: 1
name: oval

inputs:
  # Current detectors. Each closes to ground while its block is clear. Every axle must draw current.
  d1: {line: 4, debounce: 20ms}
  d2: {line: 5, debounce: 20ms}
  d3: {line: 6, debounce: 20ms}
  d4: {line: 7, debounce: 20ms}

sections:
  # Dirty wheels lose their contact for a moment, and clear_delay hides that.
  b1: {circuit: d1, clear_delay: 500ms}
  b2: {circuit: d2, clear_delay: 500ms}
  b3: {circuit: d3, clear_delay: 500ms}
  b4: {circuit: d4, clear_delay: 500ms}

signals:
  s1: &automatic {automatic: true, approach_time: 15s}
  s2: *automatic
  s3: *automatic
  s4: *automatic

routes:
  into_b1: {from: s1, to: s2, sections: [b1], approach: [b4]}
  into_b2: {from: s2, to: s3, sections: [b2], approach: [b1]}
  into_b3: {from: s3, to: s4, sections: [b3], approach: [b2]}
  into_b4: {from: s4, to: s1, sections: [b4], approach: [b3]}

# Two relays give three aspects. With `go` down, the signal is red and its train brakes.
# With `go` up it is yellow, or green if `green` is up too.
outputs:
  s1_go: {line: 16, when: s1.proceed}
  s2_go: {line: 17, when: s2.proceed}
  s3_go: {line: 18, when: s3.proceed}
  s4_go: {line: 19, when: s4.proceed}
  s1_green: {line: 20, when: s1.clear}
  s2_green: {line: 21, when: s2.clear}
  s3_green: {line: 22, when: s3.clear}
  s4_green: {line: 23, when: s4.clear}

layout:
  tracks:
    main: {from: 0m, to: 12m}
  joins: [[main.east, main.west]]
  track_circuits:
    d1: [{track: main, to: 3m}]
    d2: [{track: main, from: 3m, to: 6m}]
    d3: [{track: main, from: 6m, to: 9m}]
    d4: [{track: main, from: 9m}]
  signals:
    s1: {at: 11.95m, heading: east, proceed: s1_go}
    s2: {at: 2.95m, heading: east, proceed: s2_go}
    s3: {at: 5.95m, heading: east, proceed: s3_go}
    s4: {at: 8.95m, heading: east, proceed: s4_go}
  trains:
    express: {axles: [0mm, 30mm, 180mm, 210mm, 300mm, 330mm, 520mm, 550mm]}
    goods: {axles: [0mm, 40mm, 80mm, 160mm, 230mm, 310mm, 380mm]}
  timetable:
    # Both are put on the track once, and then go round. The express soon has to follow the goods.
    - {at: 1s, run: {train: express, from: 0.8m, entry_speed: 0m/s, speed: 0.4m/s, deceleration: 0.2m/s2}}
    - {at: 1s, run: {train: goods, from: 6.8m, entry_speed: 0m/s, speed: 0.25m/s, deceleration: 0.2m/s2}}
