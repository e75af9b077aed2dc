# Claims 2 and 3: with the pedal fed from its own end, a short drops the signal as a break does.
version: 1
name: a damaged cable drops the signal
rig: ../../figure-1.yaml
for_each:
  fault: [broken, short]
steps:
  - fault: {$fault: entry}
  - expect: {that: not line_clear, within: 1ms}
  - run: {train: en1991-d10, speed: 60km/h}
  - expect: {that: not line_clear, for: 1min}
