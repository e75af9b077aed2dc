# Claim 3: A and B are bridged until C is up. A vehicle coupled behind drops C.
version: 1
name: a new tail must be keyed
rig: ../../integrity.yaml
steps:
  - expect: {that: not (a2 or b2), for: 100ms}
  - press: t2
  - expect: {that: cab.intact and b2, within: 1s}
  - couple: wagon3
  - expect: {that: cab.alarm and not wagon2.holding, within: 1s}
  - press: t3
  - expect: {that: cab.intact, within: 1s}
  - press: ack
  - expect: brakes_off
  - fault: {lost: tone}
  - expect: {that: not brakes_off, within: 500ms}
