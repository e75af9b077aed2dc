# The same warning for every train. sk3 is 15 m beyond the road, which a slow train takes 2.2 s over.
version: 1
name: the warning is constant
rig: ../../crossing.yaml
for_each:
  train: [hslm-a1, en1991-d5]
  speed: [25km/h, 60km/h, 120km/h]
steps:
  - press: ta1
  - expect: {that: from_a.line_proved, within: 3s}
  - run: {train: $train, speed: $speed}
  - measure: {name: warning to exit contact, from: mill.warning, to: sk3, at_least: 30s, at_most: 32.2s}
  - expect: barrier_down and not mill.bell and not from_a.announced
  - wait: trains
  - expect: {that: road_open, within: 6s}
