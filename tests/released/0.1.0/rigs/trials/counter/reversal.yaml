# Claims 21 to 23: a slow wheel may stop on a head and turn back; a quick one cannot have.
version: 1
name: a wheel turns back on a head
rig: ../../single-section.yaml
steps:
  - run: {train: en1991-d10, speed: 20km/h, stops: [{at: 60.45m, for: 5s}], leaves: west}
  - expect: {that: wx and wy and block.axles == 2, within: 1min}
  - wait: trains
  - expect: block.clear
  - fault: {missed: wy}
  - run: {train: en1991-d10, speed: 60km/h}
  - expect: {that: block.disturbed, within: 4s}
  - wait: trains
