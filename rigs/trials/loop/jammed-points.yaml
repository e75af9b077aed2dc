# The signal waits for the points. When they are mended, one key brings the station back.
version: 1
name: jammed points keep the signal at stop
rig: ../../loop.yaml
steps:
  - fault: {jammed: p1}
  - press: west_loop_key
  - run: {train: up, speed: 60km/h}
  - expect: {that: not home_w.proceed, for: 2min}
  - expect: p1.fault and aw.occupied
  - mend: {jammed: p1}
  - press: acknowledge_key
  - expect: {that: home_w.proceed, within: 5s}
  - expect: {that: t2.occupied, within: 1min}
  - wait: trains
