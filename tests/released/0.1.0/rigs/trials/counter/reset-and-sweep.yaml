# The reset by key gives caution. Only a train that runs through gives clear.
version: 1
name: a reset needs a sweep
rig: ../../single-section.yaml
assume_empty: false
steps:
  - expect: block.disturbed
  - press: key
  - expect: {that: proceed_with_caution and not line_clear, for: 1min}
  - run: {train: en1991-d10, speed: 30km/h, stops: [{at: 100m}], leaves: west}
  - wait: trains
  - expect: block.caution
  - run: {train: en1991-d10, speed: 60km/h}
  - wait: trains
  - expect: line_clear
  - restart: controller
  - expect: block.disturbed and not line_clear
