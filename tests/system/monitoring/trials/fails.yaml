# No relay is this quick.
version: 1
name: fails
rig: ../../../../rigs/bench.yaml
steps:
  - expect: { that: line_clear.feedback, within: 1s }
  - run: { train: trolley, speed: 2m/s }
  - measure: { name: drop, from: wx, to: not line_clear.feedback, at_most: 1ms, within: 2s }
