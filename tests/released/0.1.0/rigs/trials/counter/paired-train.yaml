# A whole train over paired pedals, and back. Try `treadle campaign` on it.
version: 1
name: a train there and back
rig: ../../single-section.yaml
steps:
  - run: {train: en1991-d10, speed: 60km/h}
  - expect: {that: block.occupied, within: 4s}
  - wait: trains
  - expect: block.clear and east.forward == 32
  - run: {train: en1991-d10, speed: 60km/h, heading: west}
  - wait: trains
  - expect: block.clear and west.backward == 32
