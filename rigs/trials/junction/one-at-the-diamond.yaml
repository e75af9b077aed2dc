# The up train waits at j2 until the train for the branch has left the diamond.
version: 1
name: one train at a time on the diamond
rig: ../../junction.yaml
steps:
  - command: route to_branch
  - command: {do: route from_main, refused: true}
  - run: {train: goods, track: down, speed: 40km/h}
  - run: {train: railcar, track: up, heading: west, speed: 60km/h}
  - expect: {that: x.occupied and dp.clear, within: 2min}
  - command: {do: route from_main, refused: true}
  - expect: {that: x.clear, within: 1min}
  - command: route from_main
  - expect: not j2.proceed and p1.drive_normal
  - expect: {that: j2.proceed and p1.normal, within: 5s}
  - wait: trains
  - expect: u0.backward == 4 and b3.forward == 8
