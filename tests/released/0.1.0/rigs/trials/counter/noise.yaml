# Spikes look like wheels that are too fast to count.
version: 1
name: spikes disturb the section
rig: ../../single-section.yaml
seed: 7
steps:
  - fault: {spikes: ex, every: 200ms}
  - expect: {that: block.occupied, within: 1s}
  - expect: {that: block.disturbed, within: 1s}
