# The lever does nothing once a train is approaching, even before it has passed the signal.
version: 1
name: points are locked ahead of a train
rig: ../../points.yaml
for_each:
  after: [1s, 5s, 8.8s, 10s]
steps:
  - run: {train: en1991-d10, speed: 80km/h}
  - wait: $after
  - set: {input: lever, to: true}
  - wait: trains
  - expect: p1.normal and main_end.forward == 32
