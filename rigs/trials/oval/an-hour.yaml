# The express follows the goods, and both still go round after an hour.
version: 1
name: two trains for an hour
rig: ../../oval.yaml
assume_empty: false
timetable: true
steps:
  - wait: 1h
  - measure: {name: time in a block, from: b1.occupied, to: b1.clear, at_most: 40s, times: 10}
