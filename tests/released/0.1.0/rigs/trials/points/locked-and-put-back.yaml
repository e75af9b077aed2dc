# Points are locked while their section is not clear, and put back if they are forced.
version: 1
name: points are locked and put back
rig: ../../points.yaml
steps:
  - run: {train: en1991-d10, speed: 40km/h}
  - expect: {that: throat.occupied, within: 30s}
  - set: {input: lever, to: true}
  - wait: trains
  - expect: {that: p1.normal and throat.clear, for: 10s}
  - tamper: p1
  - expect: {that: to_normal and not home, within: 10ms}
  - expect: {that: p1.normal, within: 2s}
  - set: {input: lever, to: false}
  - wait: 1s
  - set: {input: lever, to: true}
  - measure: {name: throw, from: to_reverse, to: p1.reverse, at_most: 4s}
