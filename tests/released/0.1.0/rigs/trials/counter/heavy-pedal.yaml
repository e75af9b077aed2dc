# The heavy pedal: a boot does nothing, and a dead heavy pedal does not hide a train.
version: 1
name: boots and wheels
rig: ../../heavy-pedal.yaml
steps:
  - press: {input: wx, times: 3}
  - expect: {that: block.clear, for: 10s}
  - run: {train: en1991-d9, speed: 80km/h}
  - wait: trains
  - expect: block.clear and east.forward == 24
  - set: {input: wx, to: true}
  - wait: 50ms
  - set: {input: wy, to: true}
  - wait: 50ms
  - set: {input: wx, to: false}
  - wait: 50ms
  - set: {input: wy, to: false}
  - expect: {that: block.disturbed, within: 10ms}
