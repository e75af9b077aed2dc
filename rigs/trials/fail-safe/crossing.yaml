version: 1
name: the fail-safe crossing
rig: ../../fail-safe/crossing.yaml
assume_empty: false
steps:
  # One key alone does nothing. Both end the warning, and the first train sweeps the island.
  - press: key
  - expect: {that: mill.warning and mill_b.warning, for: 1s}
  - set: {input: enable, to: true}
  - press: key
  - set: {input: enable, to: false}
  - run: {train: railcar, speed: 80km/h}
  - wait: trains
  - expect: {that: open_a and open_b, within: 10s}

  # A slow train that stands on the road.
  - run: {train: goods, speed: 25km/h, stops: [{at: 1844m, for: 30s}]}
  - wait: trains
  - expect: {that: open_a and open_b, within: 10s}

  # A long train at full speed. The road stays open while it is timed.
  - run: {train: articulated, speed: 120km/h}
  - expect: {that: open_a and open_b, for: 20s}
  - wait: trains
  - expect: {that: open_a and open_b, within: 10s}

  # A train that gains speed after it was timed.
  - run: {train: goods, speed: 120km/h, from: 90m, entry_speed: 20km/h}
  - wait: trains
  - expect: {that: open_a and open_b, within: 10s}

  # A train that sets back is stopped short of the road.
  - run: {train: railcar, speed: 60km/h, stops: [{at: 1900m, for: 20s}, {at: 1700m}], leaves: never}
  - wait: trains
  - expect: open_a and open_b and east.forward == 45 and east.backward == 0
