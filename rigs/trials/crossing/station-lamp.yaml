# The station's lamp proves the line for one train. It goes out when that train's signal clears.
version: 1
name: the station's lamp goes out with the starting signal
rig: ../../crossing.yaml
steps:
  - press: ta1
  - expect: {that: station_lamp, within: 3s, for: 1min}
  - set: {input: a_starts, to: true}
  - expect: {that: not station_lamp and announced_lamp, within: 10ms}
  - set: {input: a_starts, to: false}
  - expect: {that: not station_lamp, for: 1min}
  - press: ta1
  - expect: {that: station_lamp, within: 3s}
