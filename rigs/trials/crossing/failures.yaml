# A failed contact or drive still warns in time, and then only the sealed key opens the road.
version: 1
name: a failure warns in time
rig: ../../crossing.yaml
for_each:
  - {part: sk1, fault: contact_fault}
  - {part: sk2, fault: contact_fault}
  - {part: motor, fault: drive_fault}
  - {part: clutch, fault: drive_fault}
steps:
  - fault: {dead: $part}
  - run: {train: hslm-a1, speed: 120km/h}
  - wait: trains
  - expect: {that: not road_open and mill.$fault, for: 10min}
  - press: tl
  - expect: road_open and not mill.$fault
