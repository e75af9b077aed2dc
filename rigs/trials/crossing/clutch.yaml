# Claims 6 and 7: the clutch and the motor are watched apart. Either failure starts the warning.
version: 1
name: the clutch is watched apart from the motor
rig: ../../crossing.yaml
for_each:
  - {part: clutch, failed: clutch_current, sound: motor_turning}
  - {part: motor, failed: motor_turning, sound: clutch_current}
steps:
  - fault: {dead: $part}
  - run: {train: hslm-a1, speed: 120km/h}
  - expect: {that: mill.timing and $sound and not $failed, within: 4s}
  - measure: {name: timing to warning, from: mill.timing, to: mill.warning, at_most: 1.01s}
  - wait: trains
  - expect: {that: mill.drive_fault and not road_open, for: 10min}
  - press: tl
  - expect: road_open and not mill.drive_fault
