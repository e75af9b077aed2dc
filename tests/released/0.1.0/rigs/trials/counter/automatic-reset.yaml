# The automatic reset, and two sweeps.
version: 1
name: a miscount is reset by itself
rig: ../../automatic-reset.yaml
steps:
  - fault: {missed: ex}
  - fault: {missed: ey}
  - run: {train: en1991-d9, speed: 80km/h}
  - expect: {that: east.forward == 23, within: 1min}
  - measure: {name: quiet time, to: block.caution, at_least: 20s, at_most: 20.1s}
  - run: {train: en1991-d9, speed: 80km/h}
  - wait: trains
  - expect: block.caution
  - run: {train: en1991-d9, speed: 80km/h}
  - wait: trains
  - expect: block.clear
