# The driver has seen a proceed, and may be too near to stop. So the points stay for approach_time.
version: 1
name: a cancel in front of a train holds the route
rig: ../../loop.yaml
steps:
  - press: west_main_key
  - press: cancel_key
  - expect: not west_main.holding
  - press: west_main_key
  - run: {train: up, speed: 60km/h}
  - wait: 20s
  - command: cancel west_main
  - expect: not home_w.proceed and west_main.holding
  - command: {do: route west_loop, refused: true}
  - measure: {name: approach locking, to: not west_main.holding, at_least: 60s, at_most: 60s}
  - command: route west_loop
  - expect: {that: t2.occupied, within: 1min}
  - wait: trains
