# No counter is believed after a start. Four trains on sight sweep all nine sections.
version: 1
name: on-sight moves sweep the junction
rig: ../../junction.yaml
assume_empty: false
steps:
  - wait: 60s
  - command: {do: route to_main, refused: true}
  - press: reset_key
  - press: release_key
  - command: route to_main
  - command: route from_main
  - expect: j1.on_sight and j2.on_sight and not j1.proceed and not j2.proceed
  - run: {train: railcar, track: down, speed: 30km/h}
  - run: {train: goods, track: up, heading: west, speed: 30km/h}
  - wait: trains
  - command: route to_branch
  - command: route from_branch
  - expect: {that: j1.on_sight, within: 5s}
  - run: {train: goods, track: down, speed: 30km/h}
  - run: {train: railcar, track: up_branch, heading: west, speed: 30km/h}
  - wait: trains
  - expect: da.clear and dp.clear and dm.clear and db.clear and x.clear
  - expect: ua.clear and ba.clear and uj.clear and uw.clear
  - command: route to_branch
  - expect: j1.proceed and not j1.on_sight
