# All five systems, by the timetable.
version: 1
name: an hour on the line
rig: ../../line.yaml
assume_empty: false
timetable: true
steps:
  - expect: {that: block.clear, within: 3min}
  - expect: {that: not (block.disturbed or mill.contact_fault or cab.alarm or travel.conflict), for: 1h}
  - expect: brea1_end.forward >= 144 and alba1_end.backward >= 96
