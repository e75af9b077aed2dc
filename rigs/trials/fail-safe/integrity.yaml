version: 1
name: fail-safe train integrity
rig: ../../fail-safe/integrity.yaml
assume_empty: false
steps:
  # A key in a middle vehicle gives no tone, and neither does a short touch in the last one.
  - press: {input: t1, for: 1.2s}
  - press: {input: t2, for: 1.2s}
  - press: t3
  - expect: {that: not cab.intact, for: 2s}
  - press: {input: t3, for: 1.2s}
  - expect: {that: cab.intact and not brakes_off_a, within: 2s}
  - press: ack
  - expect: brakes_off_a and brakes_off_b

  # The train parts as it runs, just as a key in a middle vehicle is released. It is braked.
  - run: {train: goods, speed: 15km/h, from: 340m}
  - press: {input: t2, for: 1.2s}
  - part: wagon3
  - expect: {that: cab.alarm and not brakes_off_a and not brakes_off_b, within: 500ms}
  - wait: trains
  - expect: on_line

  # The wagon is coupled again, so the vehicle ahead of it is no longer the tail.
  - press: ack
  - couple: wagon3
  - wait: 5s
  - expect: not wagon2.holding and not brakes_off_a
  - press: {input: t3, for: 1.2s}
  - expect: {that: cab.intact, within: 2s}
  - press: ack
  - wait: trains
  - expect: brakes_off_a and brakes_off_b and not on_line

  # A parting just behind the engine.
  - part: wagon1
  - expect: {that: not brakes_off_a and not brakes_off_b, within: 500ms}
