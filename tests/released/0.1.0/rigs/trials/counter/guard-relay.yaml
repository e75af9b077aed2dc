# The guard relay: one false pulse at each end does not clear the section.
version: 1
name: one axle is no train
rig: ../../figure-1.yaml
steps:
  - press: entry
  - press: exit
  - expect: {that: block.occupied and block.axles == 0, for: 1min}
