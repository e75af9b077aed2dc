# The route is set, but j3 clears only when the crossing has closed the road.
version: 1
name: the signal waits for the barrier
rig: ../../junction.yaml
steps:
  - press: release_key
  - expect: {that: not barrier_down, within: 15s}
  - command: route from_branch
  - expect: {that: from_branch.set and not j3.proceed, for: 1min}
  - fault: {dead: barrier_down}
  - run: {train: railcar, track: up_branch, heading: west, speed: 60km/h}
  - expect: {that: not j3.proceed, for: 2min}
  - expect: mill.warning and ba.occupied
  - mend: {dead: barrier_down}
  - expect: {that: j3.proceed, within: 1s}
  - wait: trains
  - expect: u0.backward == 4 and road_open
