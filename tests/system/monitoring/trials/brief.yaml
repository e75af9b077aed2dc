# Disturbs the section for far less than a scrape interval.
version: 1
name: brief
rig: ../../../../rigs/bench.yaml
steps:
  - restart: controller
  - expect: { that: block.disturbed, for: 20ms }
  - command: declare-empty block
  - expect: { that: block.clear, within: 1s }
