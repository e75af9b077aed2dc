# The first train waits at its starting signal, so the second can always stop short of it.
version: 1
name: a later train from the other end is held outside
rig: ../../station.yaml
for_each:
  delay: [20s, 30s, 45s, 60s, 2min]
steps:
  - run: {train: railcar, speed: 60km/h, heading: east}
  - wait: $delay
  - run: {train: railcar, speed: 60km/h, heading: west}
  - wait: trains
  - expect: on_t1 and on_east and east_in.brake
  # The second goes into the loop, and both can then leave.
  - wait: 30s
  - set: {input: lever2, to: true}
  - set: {input: lever1, to: true}
  - expect: {that: on_t1 and on_t2, within: 1min}
  - wait: 1min
  - set: {input: lever2, to: false}
  - wait: 1s
  - set: {input: line_clear_east, to: true}
  - set: {input: line_clear_west, to: true}
  - expect: {that: not (on_t1 or on_t2), within: 1min}
  - wait: trains
