# One train waits on the main line and one in the loop. Each leaves when the other is in.
version: 1
name: two trains cross
rig: ../../loop.yaml
steps:
  - run: {train: up, speed: 60km/h, heading: east}
  - run: {train: down, speed: 60km/h, heading: west}
  - command: route west_main
  - command: {do: route east_main, refused: true}
  - command: route east_loop
  - expect: {that: home_w.proceed and home_e.proceed and p2.reverse, within: 5s}
  - command: {do: route main_east, refused: true}
  - wait: trains
  - expect: t1.occupied and t2.occupied and not west_main.holding and not east_loop.holding
  - command: route main_east
  - command: route loop_west
  - expect: {that: ae.occupied and aw.occupied, within: 1min}
  - wait: trains
  - expect: {that: aw.clear and ae.clear and not aw.held and not ae.held, within: 1s}
