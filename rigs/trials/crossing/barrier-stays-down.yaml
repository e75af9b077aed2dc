# A contact that is stuck down would silence the bell, so it is a fault even with no train.
version: 1
name: a barrier that stays down is a fault
rig: ../../crossing.yaml
steps:
  - fault: {stuck: barrier_down}
  - measure: {name: contact to fault, from: barrier_down, to: mill.contact_fault, at_least: 10s, at_most: 10.1s}
  - expect: {that: not bell_quiet and not road_open, for: 1min}
  - mend: {stuck: barrier_down}
  - press: tl
  - expect: {that: road_open and bell_quiet, within: 1s, for: 1min}
