# Free points are driven back. Locked ones stay as they are, until a person has looked.
version: 1
name: detection lost under lock cuts the drive
rig: ../../points-by-buttons.yaml
steps:
  - tamper: p1
  - expect: {that: to_normal, within: 10ms}
  - expect: {that: p1.normal, within: 2s}
  - run: {train: en1991-d10, speed: 40km/h}
  - wait: 1s
  - tamper: p1
  - expect: {that: p1.fault and not (to_normal or to_reverse or home), within: 10ms, for: 1min}
  - press: key
  - expect: {that: p1.normal and home, within: 2s}
  - wait: trains
  - expect: throat.clear and main_end.forward == 32
