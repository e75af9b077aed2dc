# Paired pedals count every standard train, either way.
version: 1
name: the standard trains are counted
rig: ../../single-section.yaml
for_each:
  train: standard-trains
  speed: [5km/h, 200km/h]
  heading: [east, west]
steps:
  - run: {train: $train, speed: $speed, heading: $heading}
  - expect: {that: block.occupied, within: 1min}
  - wait: trains
  - expect: block.clear and block.axles == 0
