# With plain wiring a short looks like no wheel. One pedal of a pair gives that away; two cannot.
version: 1
name: shorts on plain wiring hide a train
rig: ../../single-section.yaml
hazards: [false_clear]
steps:
  - fault: {short: wx}
  - fault: {short: wy}
  - run: {train: en1991-d10, speed: 60km/h}
  - expect: {that: block.clear, for: 8s}
  - expect: {that: block.disturbed, within: 2s}
  - wait: trains
