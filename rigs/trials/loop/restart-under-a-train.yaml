# The controller forgets the route while a train stands on the points. It holds both tracks for that train.
version: 1
name: a restart under a train
rig: ../../loop.yaml
steps:
  - command: route west_loop
  - run: {train: up, speed: 60km/h, stops: [{at: 780m, for: 2min}]}
  - expect: {that: tw.occupied and aw.clear, within: 2min}
  - restart: controller
  - command: {do: route main_east, refused: true}
  - wait: 70s
  - expect: t1.held and t2.held
  - command: {do: route east_loop, refused: true}
  - wait: trains
  - expect: t2.occupied and not t1.held
  - command: route loop_east
  - expect: {that: ae.occupied, within: 1min}
  - wait: trains
