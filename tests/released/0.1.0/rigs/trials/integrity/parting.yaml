# Claims 1 and 2: only the last vehicle sends, and a parting silences it.
version: 1
name: a parted train raises the alarm
rig: ../../integrity.yaml
for_each:
  vehicle: [wagon1, wagon2]
steps:
  - press: t1
  - expect: {that: not cab.intact, for: 1s}
  - press: t2
  - expect: {that: brakes_off, within: 1s}
  - part: $vehicle
  - measure: {name: parting to alarm, to: cab.alarm, at_least: 300ms, at_most: 500ms}
  - command: {do: acknowledge cab, refused: true}
