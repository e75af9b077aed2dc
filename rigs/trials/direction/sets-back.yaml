# The train is 139 m long. It stops beyond the road, and waits at the signal before it sets back.
version: 1
name: a train that sets back waits for the warning
rig: ../../direction.yaml
for_each:
  - {heading: east, stop: 705m, back: 500m, signal: pass_west}
  - {heading: west, stop: 395m, back: 600m, signal: pass_east}
steps:
  - run: {train: en1991-d10, speed: 40km/h, heading: $heading, stops: [{at: $stop, for: 30s}, {at: $back}], leaves: never}
  - expect: {that: road_open and not $signal, within: 2min}
  - expect: {that: not road_open, within: 1min}
  - measure: {name: road closed to signal, to: $signal, at_least: 14.99s, at_most: 15.01s}
  - expect: {that: west_side.occupied and east_side.occupied, within: 15s}
  - wait: trains
