# A cancel keeps an automatic signal at stop until the next request.
version: 1
name: a cancel holds a train
rig: ../../oval.yaml
steps:
  - command: cancel into_b1
  - command: cancel into_b3
  - wait: 16s
  - run: {train: express, from: 0.8m, entry_speed: 0m/s, speed: 0.4m/s, deceleration: 0.2m/s2}
  - expect: {that: b3.clear and not s3.proceed, for: 2min}
  - expect: b2.occupied
  - command: route into_b3
  - expect: {that: b4.occupied and s3.proceed, within: 30s}
