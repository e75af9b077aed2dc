# A fault can leave a train standing at a signal, and drivers do not look out for other trains.
# So `remove` lifts off any train that is left, before the next one is sent.
version: 1
name: the fail-safe direction
rig: ../../fail-safe/direction.yaml
assume_empty: false
steps:
  # Both keys give caution, and the first train sweeps both sides.
  - set: {input: enable, to: true}
  - press: key
  - set: {input: enable, to: false}
  - run: {train: railcar, speed: 60km/h}
  - wait: trains
  - expect: open_a and open_b
  - remove: railcar
  - wait: 20s

  # The road reopens behind a fast train, in each direction.
  - run: {train: goods, speed: 120km/h, heading: west}
  - expect: {that: line.reverse and not open_a, within: 4s}
  - expect: {that: open_a and open_b and west_side.occupied, within: 20s}
  - wait: trains
  - remove: goods
  - wait: 20s
  - run: {train: goods, speed: 120km/h, heading: east}
  - expect: {that: line.normal and not open_a, within: 4s}
  - expect: {that: open_a and open_b and east_side.occupied, within: 20s}
  - wait: trains
  - remove: goods

  # A slow train stands on the road. Then it clears the road, stops, and sets back over it.
  - run: {train: railcar, speed: 30km/h, stops: [{at: 660m, for: 20s}, {at: 690m, for: 20s}], leaves: west}
  - expect: {that: open_a and open_b and east_side.occupied, within: 3min}
  - expect: {that: west_kerb.backward == 12, within: 2min}
  - wait: trains
  - remove: railcar

  # The same from the east.
  - run: {train: railcar, speed: 60km/h, heading: west, stops: [{at: 610m, for: 20s}], leaves: east}
  - expect: {that: west_kerb.forward == 20, within: 3min}
  - wait: trains
  - expect: open_a and open_b and west_kerb.backward == 16
