# A fault can leave a train standing at a signal, and drivers do not look out for other trains.
# So `remove` lifts off any train that is left, before the next one is sent.
version: 1
name: the fail-safe counter
rig: ../../fail-safe/counter.yaml
assume_empty: false
steps:
  # One key alone does nothing. Both give caution, and a fast train sweeps the section.
  - press: key
  - expect: {that: block.disturbed, for: 1s}
  - set: {input: enable, to: true}
  - press: key
  - set: {input: enable, to: false}
  - expect: {that: caution_a and caution_b, within: 1s}
  - run: {train: goods, speed: 120km/h}
  - wait: trains
  - expect: clear_a and clear_b and east.forward == 8
  - remove: goods

  # A train has passed the signal, and stands inside. The next one is held until it has left.
  - run: {train: railcar, speed: 80km/h, from: 998m, entry_speed: 30km/h, stops: [{at: 1280m, for: 1min}]}
  - wait: 5s
  - run: {train: goods, speed: 80km/h}
  - expect: {that: block.axles == 4 and not clear_a, for: 90s}
  - wait: trains
  - expect: block.clear and east.forward == 20
  - remove: goods

  # A train runs in from the east, and backs out.
  - run: {train: goods, speed: 30km/h, heading: west, from: 1400m, stops: [{at: 1200m, for: 5s}], leaves: east}
  - wait: trains
  - expect: block.clear and east.backward == 8
  - remove: goods

  # A train creeps westwards, and stands with only its last axle inside.
  - run: {train: railcar, speed: 5km/h, heading: west, from: 1320m, stops: [{at: 982.5m, for: 20s}, {at: 950m}], leaves: never}
  - wait: trains
  - expect: clear_a and clear_b and west.backward == 4
