# The same file runs in virtual time, and on real pins with --bench.
version: 1
name: a train drops and raises the relay
rig: ../../bench.yaml
steps:
  - expect: {that: line_clear.feedback, within: 1s}
  - run: {train: trolley, speed: 2m/s}
  - measure: {name: pedal to relay, from: wx, to: not line_clear.feedback, at_most: 200ms, within: 2s}
  - expect: {that: block.axles == 3, within: 3s}
  - wait: trains
  - expect: {that: line_clear.feedback and east.forward == 4, within: 1s}
  - restart: controller
  - press: key
  - expect: {that: block.caution, within: 1s}
