# Two trains that are sent to one track from both ends never meet.
version: 1
name: two trains for one track are both held
rig: ../../station.yaml
steps:
  - run: {train: railcar, speed: 60km/h, heading: east}
  - run: {train: railcar, speed: 60km/h, heading: west}
  - wait: trains
  - expect: west_in.brake and east_in.brake and not on_t1
