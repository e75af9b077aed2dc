# A train that is routed onto an occupied track stops before it enters.
version: 1
name: a train is held outside an occupied track
rig: ../../station.yaml
steps:
  - run: {train: railcar, speed: 60km/h, stops: [{at: 600m}], leaves: never}
  - wait: trains
  - run: {train: railcar, speed: 60km/h}
  - measure: {name: cable to brake, from: on_west, to: not run_west, at_most: 10ms}
  - expect: {that: on_west and west_in.brake, for: 1min}
  - set: {input: lever2, to: true}
  - set: {input: lever1, to: true}
  - expect: {that: on_t2 and not t2.brake, within: 1min}
  - wait: trains
