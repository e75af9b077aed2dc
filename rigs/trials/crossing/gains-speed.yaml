# A train that is timed at a low speed, and then runs as fast as it can, still gets its 30 s.
version: 1
name: a train that gains speed is warned of in time
rig: ../../crossing.yaml
for_each:
  entry: [20km/h, 60km/h, 120km/h]
  rate: [0.3m/s2, 1.3m/s2]
steps:
  - press: ta1
  - expect: {that: from_a.line_proved, within: 3s}
  - run: {train: en1991-d10, speed: 120km/h, from: 95m, entry_speed: $entry, acceleration: $rate}
  - measure: {name: warning to exit contact, from: mill.warning, to: sk3, at_least: 30s}
  - expect: barrier_down and not mill.bell and not from_a.announced
  - wait: trains
  - expect: {that: road_open, within: 6s}
