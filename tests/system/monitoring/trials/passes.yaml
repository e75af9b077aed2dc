version: 1
name: passes
rig: ../../../../rigs/line.yaml
steps:
  - expect: { that: block.clear, within: 10s }
  - set: { input: westbound, to: true }
  - measure: { name: throw, from: pb_to_reverse, to: pb.reverse, at_least: 2.5s, at_most: 4s }
  # Long enough for scrapes to see it running.
  - wait: 2min
