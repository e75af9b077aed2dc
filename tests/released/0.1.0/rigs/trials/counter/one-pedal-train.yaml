# A whole train over one-pedal heads. Try `treadle campaign` on it.
version: 1
name: a train over single pedals
rig: ../../figure-1.yaml
steps:
  - run: {train: en1991-d10, speed: 60km/h}
  - expect: {that: block.occupied, within: 2s}
  - wait: trains
  - expect: block.clear
