# A restart leaves the points half way, and the next train is held. The key brings them home.
version: 1
name: the key brings back a station's points
rig: ../../station.yaml
steps:
  - set: {input: lever1, to: true}
  - wait: 1s
  - restart: controller
  - run: {train: railcar, speed: 60km/h}
  - expect: {that: p1.fault and west_held, within: 40s}
  - press: key
  - expect: {that: on_t2, within: 1min}
