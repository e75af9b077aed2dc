# A restart leaves the points half way. One press of the key brings them home.
version: 1
name: the key brings back points that stopped half way
rig: ../../points.yaml
steps:
  - set: {input: lever, to: true}
  - wait: 1s
  - restart: controller
  - run: {train: en1991-d10, speed: 40km/h}
  - wait: trains
  - expect: p1.fault and approaching and not home
  - press: key
  - expect: {that: p1.reverse and home, within: 3s}
  - wait: trains
  - expect: throat.clear and loop_end.forward == 32
