# Each button asks for its own position. A press under lock is not stored.
version: 1
name: points follow two buttons
rig: ../../points-by-buttons.yaml
steps:
  - press: reverse_button
  - expect: {that: p1.reverse, within: 4s, for: 10s}
  - run: {train: en1991-d10, speed: 40km/h}
  - wait: 5s
  - press: normal_button
  - wait: trains
  - expect: {that: p1.reverse and loop_end.forward == 32, for: 10s}
  - press: normal_button
  - expect: {that: p1.normal, within: 4s}
