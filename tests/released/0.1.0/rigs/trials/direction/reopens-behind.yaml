# The road closes for the side a train comes from, not the side it leaves by.
version: 1
name: the road reopens behind the train
rig: ../../direction.yaml
for_each:
  - {heading: east, way: normal, beyond: east_side}
  - {heading: west, way: reverse, beyond: west_side}
steps:
  - run: {train: en1991-d10, speed: 90km/h, heading: $heading}
  - expect: {that: line.$way and not road_open, within: 5s}
  - expect: {that: road_open and $beyond.occupied, within: 30s}
  - wait: trains
  - expect: {that: not (line.normal or line.reverse or line.conflict), for: 1s}
